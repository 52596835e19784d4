#include "gui/document/run.h"

#include "gui/mailbox.h"
#include "pipeline/layout.h"

#define SNAPSHOT_INTERVAL_US 60000
#define TIMELINE_BYTES (32 << 20) /* for each search */

typedef struct {
    /* Used on the main thread: */
    RunListener listener;
    void *owner;
    const Task *task;

    Mailbox *snapshots;

    /* Used on the task's thread, until the run ends: */
    BuildRequest request;
    Pacing pacing;
    Pace pace;
    Preview preview;
    bool preview_is_new;
    Timeline *recording; /* it goes among the timelines when its search ends */
    Timeline *timelines[SEARCH_COUNT];
    Scenes scenes;  /* the newest */
    const Job *job; /* that the latest report was of; only compared */
    Stage posted_stage;
    int64_t posted_at_us;
    Snapshot last;
    GError *error;
} JobRun;

static void snapshot_clear(Snapshot *snapshot) {
    scenes_clear(&snapshot->scenes);
    build_result_unref(snapshot->result);
    g_bytes_unref(snapshot->history);
    g_bytes_unref(snapshot->volumes);
    for (Search search = 0; search < SEARCH_COUNT; search++)
        timeline_unref(snapshot->timelines[search]);
}

static void snapshot_free(void *snapshot) {
    snapshot_clear(snapshot);
    g_free(snapshot);
}

static void deliver(void *snapshot, void *data) {
    const JobRun *self = data;
    if (!task_cancelled(self->task))
        self->listener.on_snapshot(self->owner, snapshot);
}

static void update_scene(JobRun *self, size_t index, const Job *job) {
    if (!job || !job->placed)
        return;
    scenes_set(&self->scenes, index, scene_new(job, self->preview, self->scenes.items[index]));
    self->preview_is_new = false;
}

static void forget_preview(JobRun *self) {
    g_clear_pointer(&self->preview.forest, forest_unref);
    g_clear_pointer(&self->preview.alive, g_bytes_unref);
    g_clear_pointer(&self->preview.supports, supports_unref);
}

/* Not every report has a preview, so the latest one stays on show until the next search begins. A
 * paced run drops it when the pruning begins too, to show the whole lattice first. */
static void keep_preview(JobRun *self, const Progress *progress) {
    bool search_begins =
        (progress->stage == STAGE_EVOLVE && self->pacing == PACING_PAUSES) || progress->stage == STAGE_REFINE;
    if ((progress->stage != self->posted_stage && search_begins) || progress->job != self->job)
        forget_preview(self);
    self->job = progress->job;
    self->preview_is_new |= progress->forest || progress->alive || progress->supports;
    if (progress->supports) {
        supports_unref(self->preview.supports);
        self->preview.supports = supports_ref(progress->supports);
    }
    if (progress->forest) {
        forest_unref(self->preview.forest);
        self->preview.forest = forest_ref(progress->forest);
    }
    if (progress->alive) {
        g_bytes_unref(self->preview.alive);
        self->preview.alive = g_bytes_ref(progress->alive);
    }
}

static void record_timeline(JobRun *self, const Progress *progress) {
    if (!progress->job)
        return;
    if (self->recording && search_output(self->recording->search, progress->job)) {
        Timeline **slot = &self->timelines[self->recording->search];
        timeline_finish(self->recording, progress->job);
        timeline_unref(*slot);
        *slot = g_steal_pointer(&self->recording);
    }
    Search search = search_of_stage(progress->stage);
    bool has_preview = progress->forest || progress->alive || progress->supports;
    /* The pruning's first report has no preview, and stands for the whole lattice. */
    if (search == SEARCH_COUNT || !(has_preview || (search == SEARCH_PRUNING && !self->recording)))
        return;
    if (!self->recording)
        self->recording = timeline_new(search, TIMELINE_BYTES);
    g_autoptr(Supports) refined =
        search == SEARCH_REFINING
            ? forest_supports(progress->forest, progress->job->settings.beam_diameter_mm / 2)
            : NULL;
    timeline_add(self->recording, progress->generation,
                 refined ? (Preview){.supports = refined}
                         : (Preview){progress->forest, progress->alive, progress->supports});
}

static void add_timelines(const JobRun *self, Snapshot *snapshot) {
    for (Search search = 0; search < SEARCH_COUNT; search++)
        snapshot->timelines[search] = timeline_ref(self->timelines[search]);
    const Timeline *live = self->recording;
    if (live && live->volumes_mm3.count > 0)
        snapshot->volumes = g_bytes_new(live->volumes_mm3.items, live->volumes_mm3.count * sizeof(double));
}

static GBytes *history_of(const Progress *progress) {
    return progress->history ? g_bytes_new(progress->history, progress->generation * sizeof(Generation))
                             : NULL;
}

static void post_snapshot(JobRun *self, const Progress *progress) {
    /* A report without a new preview needs no new scene, and so causes no new frame. */
    bool picture_changed = self->preview_is_new || progress->stage != self->posted_stage;
    if (picture_changed)
        update_scene(self, progress->part_index, progress->job);
    Snapshot snapshot = {.part_index = progress->part_index,
                         .stage = progress->stage,
                         .fraction = progress->fraction,
                         .generation = progress->generation,
                         .history = history_of(progress),
                         .lower_bound_mm = progress->lower_bound_mm,
                         .scenes = scenes_copy(&self->scenes)};
    add_timelines(self, &snapshot);
    mailbox_post(self->snapshots, g_memdup2(&snapshot, sizeof snapshot));
    self->posted_stage = progress->stage;
    self->posted_at_us = g_get_monotonic_time();
}

static void observe(void *work, const Progress *progress, Task *task) {
    JobRun *self = work;
    bool first_forest = progress->forest && !self->preview.forest;
    keep_preview(self, progress);
    bool is_watched = progress->part_index == self->request.selected;
    if (is_watched)
        record_timeline(self, progress);
    int64_t pause_us =
        self->pacing == PACING_PAUSES && is_watched ? pace_next_pause_us(&self->pace, progress->stage) : 0;
    bool due = g_get_monotonic_time() - self->posted_at_us >= SNAPSHOT_INTERVAL_US;
    if (due || first_forest || pause_us > 0 || progress->stage != self->posted_stage)
        post_snapshot(self, progress);
    if (pause_us > 0)
        task_pause(task, pause_us);
}

static bool is_in_place(const Scene *scene, const JobRequest *request) {
    BuildPart part = job_request_target(request);
    Pose pose = edits_pose(part.edits);
    return scene && job_part(scene->job) == part.part && pose_equal(&scene->job->placement.pose, &pose) &&
           scene->job->settings.lift_mm == request->settings.lift_mm;
}

/* On a plate, every part is shown at once, though its job may have long to wait. */
static void show_waiting_parts(JobRun *self, const Control *control) {
    g_auto(Layout) layout = layout_make(&self->request.build, &self->request.settings);
    for (size_t i = 0; i < self->scenes.count && !control_cancelled(control); i++) {
        g_auto(JobRequest) alone = layout_request_alone(&layout, i);
        size_t alike = i;
        for (size_t k = 0; k < self->scenes.count && !is_in_place(self->scenes.items[alike], &alone); k++)
            alike = k;
        Scene *scene = self->scenes.items[alike];
        scenes_set(&self->scenes, i,
                   is_in_place(scene, &alone) ? scene_ref(scene)
                                              : scene_before_run(&alone, self->scenes.items[i]));
    }
    Snapshot snapshot = {self->request.selected, STAGE_PLACE, .scenes = scenes_copy(&self->scenes)};
    mailbox_post(self->snapshots, g_memdup2(&snapshot, sizeof snapshot));
}

static void run_job(void *work, Control *control) {
    JobRun *self = work;
    control->wants_previews = true;
    if (self->pacing == PACING_STOPPED)
        control_request(control, REQUEST_STOP);
    if (self->scenes.count > 1)
        show_waiting_parts(self, control);
    self->last = (Snapshot){.stage = STAGE_DONE, .result = build_run(&self->request, control, &self->error)};
    forget_preview(self);
    add_timelines(self, &self->last);
    if (self->last.result && !control_cancelled(control))
        self->last.scenes = scenes_of_result(self->last.result, &self->scenes);
}

static void finish(void *owner, void *work, bool cancelled) {
    const JobRun *self = work;
    self->listener.on_end(owner, &self->last, self->error, cancelled);
}

static void job_run_free(void *work) {
    JobRun *self = work;
    mailbox_free(self->snapshots);
    build_request_clear(&self->request);
    scenes_clear(&self->scenes);
    timeline_unref(self->recording);
    for (Search search = 0; search < SEARCH_COUNT; search++)
        timeline_unref(self->timelines[search]);
    snapshot_clear(&self->last);
    g_clear_error(&self->error);
    g_free(self);
}

void run_start(Task **slot, const BuildRequest *request, const Scenes *shown, Pacing pacing,
               RunListener listener, void *owner) {
    static const TaskKind kind = {run_job, finish, job_run_free, .observe = observe};
    JobRun *self = g_new(JobRun, 1);
    *self = (JobRun){listener, owner, .request = build_request_copy(request), .pacing = pacing,
                     .scenes = scenes_copy(shown)};
    self->snapshots = mailbox_new(deliver, self, snapshot_free);
    task_start(slot, &kind, self, owner);
    self->task = *slot;
}
