/* Runs a build as a task, and turns its progress into snapshots that the window can draw. */
#pragma once

#include "gui/document/pace.h"
#include "gui/document/timeline.h"
#include "gui/task.h"
#include "render/surroundings.h"

typedef struct {
    size_t part_index; /* the part whose job is running */
    Stage stage;
    double fraction; /* of the stage */
    unsigned generation;
    GBytes *history; /* an array of Generation, while the GA runs */
    double lower_bound_mm;
    GBytes *volumes; /* an array of double, in mm³, for the rounds so far of a later search */
    Timeline
        *timelines[SEARCH_COUNT]; /* each set once this run has finished that search of the selected part */
    Scenes scenes;                /* each holds its part's job so far */
    BuildResult *result;          /* in the last snapshot only */
} Snapshot;

/* Both are called on the main loop, and borrow their arguments. */
typedef struct {
    /* Gets the newest snapshot only, and none once the task is cancelled. */
    void (*on_snapshot)(void *owner, const Snapshot *snapshot);
    /* Unless the run was cancelled, either the error is set or the snapshot has the result. */
    void (*on_end)(void *owner, const Snapshot *last, const GError *error, bool cancelled);
} RunListener;

/* `shown` has the scenes on screen. New scenes share their vertex arrays where they can. */
void run_start(Task **slot, const BuildRequest *request, const Scenes *shown, Pacing pacing,
               RunListener listener, void *owner);
