/* The previews of one pruning, kept for replay within a budget of memory. */
#pragma once

#include "base/list.h"
#include "render/scene.h"

typedef struct {
    unsigned generation;
    unsigned serial; /* counts every frame that was added, the dropped ones too */
    Preview preview;
} TimelineFrame;

/* Filled on one thread, and never changed once shared. */
typedef struct Timeline {
    LIST(TimelineFrame) frames;
    size_t bytes, budget_bytes;
    unsigned offered;
} Timeline;

DECLARE_SHARED(Timeline, timeline)

Timeline *timeline_new(size_t budget_bytes);

/* Shares the preview, which must have both members. Over the budget, frames are dropped where they lie
 * closest together; the first and the newest are the last to go. */
void timeline_add(Timeline *self, unsigned generation, Preview preview);

/* Adds the job's pruned lattice as the last frame, since late generations have no preview. */
void timeline_finish(Timeline *self, const Job *job);

/* The scene of the finished job as it looked at one frame. */
Scene *timeline_scene(const Timeline *self, size_t index, const Scene *finished);
