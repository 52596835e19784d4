/* The window's one way to do slow work off the main loop. A task runs on a pooled thread and reports back on
 * the main loop. The application does not exit while a task exists.
 *
 * A task's owner keeps it in a Task pointer, the slot, which is NULL whenever there is no task. Call these
 * functions on the main thread, except where noted. */
#pragma once

#include "base/control.h"

#include <stdint.h>

typedef struct Task Task;

/* `work` holds a task's inputs and results. Only the task's thread may touch it until `run` has returned. */
typedef struct {
    /* On the task's thread. */
    void (*run)(void *work, Control *control);
    /* On the main loop, with the slot already empty, so it may start another task there. It may steal the
     * work's members, and free the owner. */
    void (*finish)(void *owner, void *work, bool cancelled);
    GDestroyNotify free_work;

    /* Optional, on the main loop: the newest fraction that the engine has reported. */
    void (*show_fraction)(void *owner, double fraction);
    /* Optional, on the task's thread: each of the engine's reports, until the task is cancelled. */
    void (*observe)(void *work, const Progress *progress, Task *task);
} TaskKind;

/* The slot must be empty. The task takes over `work`. */
void task_start(Task **slot, const TaskKind *kind, void *work, void *owner);

/* These two pass the request on to the engine; `finish` is still called. They do nothing for NULL. */
void task_stop(Task *task);
void task_cancel(Task *task);

/* False for NULL. */
bool task_cancelled(const Task *task);

/* On the task's thread: sleeps, but wakes early if the task is stopped or cancelled. */
void task_pause(Task *task, int64_t pause_us);

/* Cancels the slot's task, if any, and blocks until its thread is done. The owner hears no more of it. */
void task_end(Task **slot);

/* Leaves the slot's task, if any, to run to its end and free itself. The owner hears no more of it. */
void task_detach(Task **slot);
