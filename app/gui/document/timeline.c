#include "gui/document/timeline.h"

#include "generate/lattice/evolve.h"

#include <string.h>

static const Stage search_stages[SEARCH_COUNT] = {STAGE_EVOLVE, STAGE_REFINE, STAGE_ANCHOR};

Search search_of_stage(Stage stage) {
    Search search = SEARCH_PRUNING;
    while (search < SEARCH_COUNT && search_stages[search] != stage)
        search++;
    return search;
}

const void *search_output(Search search, const Job *job) {
    const void *const outputs[SEARCH_COUNT] = {job->evolution, job->generated, job->supports};
    return outputs[search];
}

static size_t size_of(Preview preview) {
    return sizeof(TimelineFrame) + (preview.forest ? preview.forest->capacity * sizeof(TreeNode) : 0) +
           (preview.alive ? g_bytes_get_size(preview.alive) : 0) +
           (preview.supports ? preview.supports->nodes.capacity * sizeof(Node) +
                                   preview.supports->beams.capacity * sizeof(Beam)
                             : 0);
}

static double beams_volume_mm3(const Supports *supports) {
    double volume_mm3 = 0;
    for (const Beam *beam = supports->beams.items; beam < supports->beams.items + supports->beams.count;
         beam++)
        volume_mm3 += M_PI * squared(beam->radius_mm) *
                      vec_distance(supports_top(supports, beam)->at, supports_bottom(supports, beam)->at);
    return volume_mm3;
}

static void drop(Timeline *self, size_t index) {
    TimelineFrame *frame = &self->frames.items[index];
    self->bytes -= size_of(frame->preview);
    forest_unref(frame->preview.forest);
    g_bytes_unref(frame->preview.alive);
    supports_unref(frame->preview.supports);
    memmove(frame, frame + 1, (--self->frames.count - index) * sizeof *frame);
}

static void timeline_clear(Timeline *self) {
    while (self->frames.count)
        drop(self, self->frames.count - 1);
    g_free(self->frames.items);
    g_free(self->volumes_mm3.items);
    job_free(self->job);
}

DEFINE_SHARED(Timeline, timeline, timeline_clear)

Timeline *timeline_new(Search search, size_t budget_bytes) {
    Timeline *self = g_atomic_rc_box_new0(Timeline);
    self->search = search;
    self->budget_bytes = budget_bytes;
    return self;
}

/* The frame whose removal leaves the narrowest gap. It is the first only if fewer than three are left. */
static size_t least_missed(const Timeline *self) {
    size_t chosen = 0;
    unsigned narrowest = G_MAXUINT;
    for (size_t i = 1; i + 1 < self->frames.count; i++) {
        unsigned hole = self->frames.items[i + 1].serial - self->frames.items[i - 1].serial;
        if (hole <= narrowest) {
            narrowest = hole;
            chosen = i;
        }
    }
    return chosen;
}

void timeline_add(Timeline *self, unsigned generation, Preview preview) {
    if (self->search != SEARCH_PRUNING) {
        g_assert(preview.supports);
        LIST_ADD(&self->volumes_mm3, beams_volume_mm3(preview.supports));
    }
    TimelineFrame frame = {self->search == SEARCH_PRUNING ? generation : (unsigned)self->volumes_mm3.count,
                           self->offered++,
                           {forest_ref(preview.forest), preview.alive ? g_bytes_ref(preview.alive) : NULL,
                            supports_ref(preview.supports)}};
    LIST_ADD(&self->frames, frame);
    self->bytes += size_of(preview);
    while (self->bytes > self->budget_bytes)
        drop(self, least_missed(self));
}

void timeline_finish(Timeline *self, const Job *job) {
    g_assert(search_output(self->search, job));
    self->job = job_copy(job);
    const TimelineFrame *newest = self->frames.count ? &self->frames.items[self->frames.count - 1] : NULL;
    if (self->search == SEARCH_ANCHORING)
        timeline_add(self, 0, (Preview){.supports = job->supports});
    if (self->search != SEARCH_PRUNING || !newest || !job->lattice_beams ||
        (newest->preview.forest && newest->step == job->evolution->history.count))
        return;
    size_t beams = g_bytes_get_size(job->lattice_beams) / (6 * sizeof(float));
    g_autoptr(GBytes) all_pruned = g_bytes_new_take(g_malloc0(beams), beams);
    timeline_add(self, (unsigned)job->evolution->history.count,
                 (Preview){job->evolution->forest, all_pruned, NULL});
}

Scene *timeline_scene(const Timeline *self, size_t index, const Scene *finished) {
    static const Stage first_missing[SEARCH_COUNT] = {STAGE_STRAIGHTEN, STAGE_REFINE, STAGE_MESH};
    g_assert(index < self->frames.count);
    g_autoptr(Job) job = job_copy(finished->job);
    job_forget_from(job, first_missing[self->search]);
    return scene_new(job, self->frames.items[index].preview, finished);
}
