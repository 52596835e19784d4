#include "gui/document/timeline.h"

#include "generate/lattice/evolve.h"

#include <string.h>

static size_t size_of(Preview preview) {
    return sizeof(Still) + preview.forest->capacity * sizeof(TreeNode) + g_bytes_get_size(preview.alive);
}

static void drop(Timeline *self, size_t index) {
    Still *still = &self->stills.items[index];
    self->bytes -= size_of(still->preview);
    forest_unref(still->preview.forest);
    g_bytes_unref(still->preview.alive);
    memmove(still, still + 1, (--self->stills.count - index) * sizeof *still);
}

static void timeline_clear(Timeline *self) {
    while (self->stills.count)
        drop(self, self->stills.count - 1);
    g_free(self->stills.items);
}

DEFINE_SHARED(Timeline, timeline, timeline_clear)

Timeline *timeline_new(size_t budget_bytes) {
    Timeline *self = g_atomic_rc_box_new0(Timeline);
    self->budget_bytes = budget_bytes;
    return self;
}

static size_t least_missed(const Timeline *self) {
    size_t chosen = 0;
    unsigned narrowest = G_MAXUINT;
    for (size_t i = 1; i + 1 < self->stills.count; i++) {
        unsigned hole = self->stills.items[i + 1].serial - self->stills.items[i - 1].serial;
        if (hole <= narrowest) {
            narrowest = hole;
            chosen = i;
        }
    }
    return chosen;
}

void timeline_add(Timeline *self, unsigned generation, Preview preview) {
    Still still = {generation, self->offered++, {forest_ref(preview.forest), g_bytes_ref(preview.alive)}};
    LIST_ADD(&self->stills, still);
    self->bytes += size_of(preview);
    while (self->bytes > self->budget_bytes)
        drop(self, least_missed(self));
}

void timeline_finish(Timeline *self, const Job *job) {
    const Still *newest = self->stills.count ? &self->stills.items[self->stills.count - 1] : NULL;
    if (!newest || newest->generation == job->evolution->history.count)
        return;
    size_t beams = g_bytes_get_size(newest->preview.alive);
    g_autoptr(GBytes) all_pruned = g_bytes_new_take(g_malloc0(beams), beams);
    timeline_add(self, (unsigned)job->evolution->history.count,
                 (Preview){job->evolution->forest, all_pruned});
}

Scene *timeline_scene(const Timeline *self, size_t index, const Scene *finished) {
    g_autoptr(Job) job = job_copy(finished->job);
    job_forget_from(job, STAGE_STRAIGHTEN);
    return scene_new(job, self->stills.items[index].preview, finished);
}
