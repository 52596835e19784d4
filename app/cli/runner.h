/* Takes a command from its files, which are parts or projects, and its job options to a finished build. */
#pragma once

#include "console.h"
#include "options.h"
#include "pipeline/build_run.h"
#include "pipeline/orient/orient.h"

/* Starts zeroed, and must not be moved, since its control points into it. */
typedef struct {
    BuildRequest request;
    Control *control;      /* pass this to all long work: it has --threads, shows progress and obeys Ctrl+C */
    ProgressLine progress; /* clear this after long work, before any other output */
    bool is_project;       /* the first file is one */
    bool has_saved_result, is_strict;
    bool needs_simulation;    /* set it to make runner_run simulate the build, and fail without figures */
    Orientation *orientation; /* only with --orient, and for a lone part */
    BuildResult *result;
} Runner;

void runner_clear(Runner *runner);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Runner, runner_clear)

/* A list of one file, as the functions here take them. It lasts until the end of the block. */
#define ONE_FILE(path) ((char *[]){(char *)(path), NULL})

/* Refuses an output that cannot be written, is named twice or is one of the inputs. NULL outputs are skipped.
 */
bool runner_check_outputs(char *const *files, const JobOptions *options, char *const *outputs, int count,
                          GError **error);

/* Reads the files, fills in all but the result, and warns of any trouble with the parts. The options override
 * the settings, which are those of the first file. With --orient, each part gets its best pose. */
bool runner_open(Runner *runner, char *const *files, const JobOptions *options, GError **error);

/* The same for a study of one part. A file's bodies are joined, and a project of several parts is refused.
 * Release `request` with job_request_clear. */
bool runner_open_part(Runner *runner, const char *path, const JobOptions *options, JobRequest *request,
                      GError **error);

/* Runs the request, reusing a project's result if that still fits, and prints the warnings and faults. */
bool runner_run(Runner *runner, GError **error);

/* The exit status for a finished build whose outputs have been written. */
Status runner_status(const Runner *runner);
