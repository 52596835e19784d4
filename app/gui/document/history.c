#include "gui/document/history.h"

static void record_clear(RunRecord *record) {
    evolution_unref(record->evolution);
    for (Search search = 0; search < SEARCH_COUNT; search++)
        g_bytes_unref(record->volumes[search]);
    *record = (RunRecord){0};
}

static void set_bytes(GBytes **slot, GBytes *bytes) {
    GBytes *old = *slot;
    *slot = bytes ? g_bytes_ref(bytes) : NULL;
    g_bytes_unref(old);
}

void history_clear(History *self) {
    record_clear(&self->now);
    record_clear(&self->earlier);
    for (Search search = 0; search < SEARCH_COUNT; search++)
        timeline_unref(self->timelines[search]);
    g_bytes_unref(self->live_generations);
    *self = (History){0};
}

/* Call this before anything is dropped from the present record. */
static void keep_as_earlier(History *self) {
    if (!self->is_whole || run_history_steps(history_now(self)) == 0)
        return;
    record_clear(&self->earlier);
    self->earlier = (RunRecord){evolution_ref(self->now.evolution), self->now.section_mm2, {NULL}};
    for (Search search = 0; search < SEARCH_COUNT; search++)
        set_bytes(&self->earlier.volumes[search], self->now.volumes[search]);
    self->is_whole = false;
}

void history_follow_job(History *self, const Job *job) {
    Evolution *evolution = job ? job->evolution : NULL;
    if (self->now.evolution && evolution != self->now.evolution)
        keep_as_earlier(self);
    for (Search search = 0; search < SEARCH_COUNT; search++) {
        if (self->timelines[search] && !(job && timeline_fits(self->timelines[search], job))) {
            keep_as_earlier(self);
            g_clear_pointer(&self->timelines[search], timeline_unref);
        }
        if (!self->timelines[search])
            set_bytes(&self->now.volumes[search], NULL);
    }
    evolution_unref(self->now.evolution);
    self->now.evolution = evolution_ref(evolution);
    if (job)
        self->now.section_mm2 = M_PI * squared(job->settings.beam_diameter_mm / 2);
}

static void take_timeline(History *self, Timeline *timeline) {
    self->timelines[timeline->search] = timeline_ref(timeline);
    g_autoptr(GBytes) volumes =
        g_bytes_new(timeline->volumes_mm3.items, timeline->volumes_mm3.count * sizeof(double));
    set_bytes(&self->now.volumes[timeline->search], volumes);
}

void history_follow_run(History *self, const Snapshot *snapshot, size_t selected) {
    bool is_selected = snapshot->part_index == selected;
    set_bytes(&self->live_generations, is_selected ? snapshot->history : NULL);
    self->live_bound_mm = is_selected ? snapshot->lower_bound_mm : 0;
    const Scene *scene = snapshot->scenes.count ? snapshot->scenes.items[selected] : NULL;
    if (!scene)
        return;
    history_follow_job(self, scene->job);
    for (Search search = 0; search < SEARCH_COUNT; search++) {
        Timeline *timeline = snapshot->timelines[search];
        if (timeline && !self->timelines[search] && timeline_fits(timeline, scene->job))
            take_timeline(self, timeline);
    }
    Search live = scene->job->generated ? SEARCH_ANCHORING : SEARCH_REFINING;
    if (is_selected && snapshot->volumes && !self->timelines[live])
        set_bytes(&self->now.volumes[live], snapshot->volumes);
    self->is_whole |= snapshot->result != NULL;
}

static Rounds rounds_of(GBytes *volumes) {
    size_t size = 0;
    const double *mm3 = volumes ? g_bytes_get_data(volumes, &size) : NULL;
    return (Rounds){mm3, size / sizeof *mm3};
}

static RunHistory history_of(const RunRecord *record) {
    RunHistory history = {.section_mm2 = record->section_mm2,
                          .refinement = rounds_of(record->volumes[SEARCH_REFINING]),
                          .anchoring = rounds_of(record->volumes[SEARCH_ANCHORING])};
    if (record->evolution) {
        history.generations = record->evolution->history.items;
        history.count = record->evolution->history.count;
        history.lower_bound_mm = record->evolution->lower_bound_mm;
    }
    return history;
}

RunHistory history_now(const History *self) {
    RunHistory history = history_of(&self->now);
    if (self->now.evolution)
        return history;
    history.lower_bound_mm = self->live_bound_mm;
    if (self->live_generations) {
        history.generations = g_bytes_get_data(self->live_generations, NULL);
        history.count = g_bytes_get_size(self->live_generations) / sizeof(Generation);
    }
    return history;
}

RunHistory history_earlier(const History *self) {
    return history_of(&self->earlier);
}

static size_t frames_of(const History *self, Search search) {
    return self->timelines[search] ? self->timelines[search]->frames.count : 0;
}

size_t history_count_frames(const History *self) {
    return frames_of(self, SEARCH_PRUNING) + frames_of(self, SEARCH_REFINING) +
           frames_of(self, SEARCH_ANCHORING);
}

Moment history_moment(const History *self, size_t position) {
    g_assert(position < history_count_frames(self));
    RunHistory history = history_now(self);
    const size_t steps_before[SEARCH_COUNT] = {0, history.count, history.count + history.refinement.count};
    Search search = SEARCH_PRUNING;
    while (search < SEARCH_ANCHORING && position >= frames_of(self, search))
        position -= frames_of(self, search++);
    const TimelineFrame *frame = &self->timelines[search]->frames.items[position];
    return (Moment){search, frame, steps_before[search] + frame->step};
}

Scene *history_scene(const History *self, size_t position, const Scene *finished) {
    Moment moment = history_moment(self, position);
    const Timeline *timeline = self->timelines[moment.search];
    return timeline_scene(timeline, (size_t)(moment.frame - timeline->frames.items), finished);
}
