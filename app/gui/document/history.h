/* What the searches did for the selected part, in this run and in the one before: the figures for the plot,
 * and the frames for the replay. */
#pragma once

#include "chart/plots.h"
#include "gui/document/run.h"

typedef struct {
    Evolution *evolution;
    double section_mm2;
    GBytes *volumes[SEARCH_COUNT]; /* arrays of double; the pruning has none */
} RunRecord;

/* It starts zeroed. */
typedef struct {
    RunRecord now, earlier;
    bool is_whole; /* `now` is of a finished run, and so worth keeping as the earlier one */
    Timeline *timelines[SEARCH_COUNT];
    GBytes *live_generations; /* until there is an evolution */
    double live_bound_mm;
} History;

void history_clear(History *self);

/* Drops what is not of this job, which may be NULL. */
void history_follow_job(History *self, const Job *job);

/* The same for the selected part's job in a snapshot, and takes what the snapshot adds. */
void history_follow_run(History *self, const Snapshot *snapshot, size_t selected);

RunHistory history_now(const History *self);
RunHistory history_earlier(const History *self);

/* The frames of all searches are counted in one row. */
size_t history_count_frames(const History *self);

typedef struct {
    Search search;
    const TimelineFrame *frame;
    size_t plotted_step; /* see plots_history */
} Moment;

Moment history_moment(const History *self, size_t position);
Scene *history_scene(const History *self, size_t position, const Scene *finished);
