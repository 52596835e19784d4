/* The GA's course in this run and the one before, and the replay of its pruning. */
#include "gui/document/private.h"

#include "generate/lattice/evolve.h"

void document_follow_evolution(EspalierDocument *self, Evolution *evolution) {
    if (evolution == self->evolution)
        return;
    if (self->evolution && self->evolution->history.count) {
        evolution_unref(self->earlier_evolution);
        self->earlier_evolution = g_steal_pointer(&self->evolution);
    }
    evolution_unref(self->evolution);
    self->evolution = evolution_ref(evolution);
    g_clear_pointer(&self->timeline, timeline_unref);
}

void document_follow_search(EspalierDocument *self, const Snapshot *snapshot) {
    g_bytes_unref(self->live_history);
    self->live_history = snapshot->history ? g_bytes_ref(snapshot->history) : NULL;
    self->live_bound_mm = snapshot->lower_bound_mm;
    if (snapshot->scene)
        document_follow_evolution(self, snapshot->scene->job->evolution);
    if (snapshot->timeline && !self->timeline)
        self->timeline = timeline_ref(snapshot->timeline);
}

void document_forget_history(EspalierDocument *self) {
    document_follow_search(self, &(Snapshot){0});
    document_follow_evolution(self, NULL);
    g_clear_pointer(&self->earlier_evolution, evolution_unref);
    g_clear_pointer(&self->replay, scene_unref);
}

static Course course_of(const Evolution *evolution) {
    return evolution ? (Course){evolution->history.items, evolution->history.count, evolution->lower_bound_mm}
                     : (Course){0};
}

Course espalier_document_get_course(EspalierDocument *self) {
    if (self->evolution)
        return course_of(self->evolution);
    if (!self->live_history)
        return (Course){.lower_bound_mm = self->live_bound_mm};
    return (Course){g_bytes_get_data(self->live_history, NULL),
                    g_bytes_get_size(self->live_history) / sizeof(Generation), self->live_bound_mm};
}

Course espalier_document_get_earlier_course(EspalierDocument *self) {
    return course_of(self->earlier_evolution);
}

Replay espalier_document_get_replay(EspalierDocument *self) {
    size_t count = self->finished && self->timeline ? self->timeline->stills.count : 0;
    if (!self->replay || count == 0)
        return (Replay){.count = count, .position = count};
    return (Replay){count, self->replay_position,
                    self->timeline->stills.items[self->replay_position].generation};
}

void espalier_document_seek(EspalierDocument *self, size_t position) {
    Replay replay = espalier_document_get_replay(self);
    if (MIN(position, replay.count) == replay.position)
        return;
    scene_unref(self->replay);
    self->replay = position < replay.count ? timeline_scene(self->timeline, position, self->scene) : NULL;
    self->replay_position = position;
    document_changed(self);
}
