/* The previews of one search, kept for replay within a budget of memory, and the volume at each. */
#pragma once

#include "base/list.h"
#include "render/scene.h"

typedef enum {
    SEARCH_PRUNING,
    SEARCH_REFINING,
    SEARCH_ANCHORING,
    SEARCH_COUNT, /* also stands for a stage that is none of these */
} Search;

Search search_of_stage(Stage stage);

/* What the search has made in this job, or NULL. It serves only to tell two runs apart. */
const void *search_output(Search search, const Job *job);

typedef struct {
    unsigned step;   /* the generation or the round, from 1; 0 for what comes before the first generation */
    unsigned serial; /* counts every frame that was added, the dropped ones too */
    Preview preview;
} TimelineFrame;

/* Filled on one thread, and never changed once shared. */
typedef struct Timeline {
    Search search;
    LIST(TimelineFrame) frames;
    LIST(double) volumes_mm3; /* for each round; the pruning has its history instead */
    size_t bytes, budget_bytes;
    unsigned offered;
    Job *job; /* once it is finished: the job as the search left it */
} Timeline;

DECLARE_SHARED(Timeline, timeline)

Timeline *timeline_new(Search search, size_t budget_bytes);

/* Shares the preview. Only the pruning has generations. Over the budget, frames are dropped where they lie
 * closest together; the first and the newest are the last to go. */
void timeline_add(Timeline *self, unsigned generation, Preview preview);

/* The job must have the search's output. A pruned lattice becomes the last frame, since late generations have
 * no preview, and so do the anchored supports that were kept. */
void timeline_finish(Timeline *self, const Job *job);

/* Whether a finished timeline shows how this job came about. */
static inline bool timeline_fits(const Timeline *self, const Job *job) {
    return search_output(self->search, self->job) == search_output(self->search, job);
}

/* The scene of the finished job as it looked at one frame. */
Scene *timeline_scene(const Timeline *self, size_t index, const Scene *finished);
