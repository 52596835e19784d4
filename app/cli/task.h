/* From a command's FILE, a part or a project, and its job options to a finished job. */
#pragma once

#include "console.h"
#include "options.h"
#include "pipeline/orient/orient.h"

/* Starts zeroed, and must not move. */
typedef struct {
    JobRequest request;
    Control *control; /* has --threads, shows progress and is cancelled by Ctrl+C: pass it to all long work */
    ProgressLine progress; /* clear it after such work, before other output */
    bool is_project;
    Orientation *orientation; /* with --orient */
    Job *job;
} Task;

void task_clear(Task *task);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Task, task_clear)

/* Refuses an output that cannot be written, is named twice or is one of the inputs. NULL ones are skipped. */
bool task_check_outputs(const char *path, const JobOptions *options, char *const *outputs, int count,
                        GError **error);

/* Fills in all but the job, and warns of what is wrong with the part. Options override a project's
 * settings; with --orient the order has the best pose, and its job as `earlier`. */
bool task_open(Task *task, const char *path, const JobOptions *options, GError **error);

/* Runs the order, or takes a project's result if that still fits, and says its warnings and faults. */
bool task_run(Task *task, GError **error);

/* The status to end with once the outputs are written. */
Status task_status(const Task *task);
