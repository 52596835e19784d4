/* Takes a command from its FILE, which is a part or a project, and its job options to a finished job. */
#pragma once

#include "console.h"
#include "options.h"
#include "pipeline/orient/orient.h"

/* Starts zeroed, and must not be moved, since its control points into it. */
typedef struct {
    JobRequest request;
    Control *control;      /* pass this to all long work: it has --threads, shows progress and obeys Ctrl+C */
    ProgressLine progress; /* clear this after long work, before any other output */
    bool is_project, has_saved_result, is_strict;
    bool needs_simulation;    /* set it to make runner_run simulate the build, and fail without figures */
    Orientation *orientation; /* only with --orient */
    Job *job;
} Runner;

void runner_clear(Runner *runner);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Runner, runner_clear)

/* Refuses an output that cannot be written, is named twice or is one of the inputs. NULL outputs are skipped.
 */
bool runner_check_outputs(const char *path, const JobOptions *options, char *const *outputs, int count,
                          GError **error);

/* Reads the file, fills in all but the job, and warns of any trouble with the part. The options override a
 * project's settings. With --orient, the request gets the best pose, and that pose's job as `earlier`. */
bool runner_open(Runner *runner, const char *path, const JobOptions *options, GError **error);

/* Runs the request, reusing a project's result if that still fits, and prints the warnings and faults. */
bool runner_run(Runner *runner, GError **error);

/* The exit status for a finished job whose outputs have been written. */
Status runner_status(const Runner *runner);
