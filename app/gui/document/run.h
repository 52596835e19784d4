/* Runs one job as a task, and turns its progress into snapshots that the window can draw. */
#pragma once

#include "gui/document/pace.h"
#include "gui/document/timeline.h"
#include "gui/task.h"

typedef struct {
    Stage stage;
    double fraction; /* of the stage */
    unsigned generation;
    GBytes *history; /* an array of Generation, while the GA runs */
    double lower_bound_mm;
    Timeline *timeline; /* set once this run has pruned a lattice */
    Scene *scene;       /* holds the job so far; NULL until the part is placed */
} Snapshot;

/* Both are called on the main loop, and borrow their arguments. */
typedef struct {
    /* Gets the newest snapshot only, and none once the task is cancelled. */
    void (*on_snapshot)(void *owner, const Snapshot *snapshot);
    /* Unless the run was cancelled, either the error is set or the snapshot's scene holds the result. */
    void (*on_end)(void *owner, const Snapshot *last, const GError *error, bool cancelled);
} RunListener;

/* `shown` is the scene on screen, or NULL. New scenes share its vertex arrays where they can. */
void run_start(Task **slot, const JobRequest *request, Scene *shown, Pacing pacing, RunListener listener,
               void *owner);
