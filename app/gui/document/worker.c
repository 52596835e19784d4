#include "gui/document/worker.h"

#include "gui/document/pace.h"
#include "gui/mailbox.h"

#define SNAPSHOT_INTERVAL_US 60000
#define IDLE_THREADS 8
#define TIMELINE_BYTES (64 << 20)

struct Worker {
    void (*work)(Worker *self);
    Control control;
    Mailbox *mailbox;
    Listener listener;
    GMutex lock;
    GCond requested, ended;
    bool has_ended;

    /* The task. Once started, only the thread touches these. */
    GFile *file;
    Target target;
    JobRequest request;
    bool paced;
    Pace pace;
    Preview preview;
    bool preview_is_new;
    Timeline *recording, *timeline; /* the one becomes the other when the pruning ends */
    Scene *scene;
    Stage posted_stage;
    int64_t posted_at_us;
};

static void snapshot_free(void *data) {
    Snapshot *snapshot = data;
    scene_unref(snapshot->scene);
    g_bytes_unref(snapshot->history);
    timeline_unref(snapshot->timeline);
    g_clear_pointer(&snapshot->project, project_free);
    g_clear_error(&snapshot->error);
    g_free(snapshot);
}

static void deliver(void *letter, void *data) {
    const Snapshot *snapshot = letter;
    Worker *self = data;
    if (snapshot->last || !worker_cancelled(self))
        self->listener.receive(snapshot, self->listener.data);
}

static void post(Worker *self, Snapshot snapshot) {
    snapshot.timeline = timeline_ref(self->timeline);
    mailbox_post(self->mailbox, g_memdup2(&snapshot, sizeof snapshot));
    self->posted_stage = snapshot.stage;
    self->posted_at_us = g_get_monotonic_time();
}

static Scene *next_scene(Worker *self, const Job *job) {
    if (!job || !job->placed)
        return NULL;
    Scene *scene = scene_new(job, self->preview, self->scene);
    scene_unref(self->scene);
    self->scene = scene;
    self->preview_is_new = false;
    return scene_ref(scene);
}

static void forget_preview(Worker *self) {
    g_clear_pointer(&self->preview.forest, forest_unref);
    g_clear_pointer(&self->preview.alive, g_bytes_unref);
}

/* Not every report has previews, so the latest stay on show until the next search begins. A paced run
 * thus shows the whole lattice, bare, before it is pruned. */
static void keep_preview(Worker *self, const Progress *progress) {
    bool search_begins = (progress->stage == STAGE_EVOLVE && self->paced) || progress->stage == STAGE_REFINE;
    if (progress->stage != self->posted_stage && search_begins)
        forget_preview(self);
    self->preview_is_new |= progress->forest || progress->alive;
    if (progress->forest) {
        forest_unref(self->preview.forest);
        self->preview.forest = forest_ref(progress->forest);
    }
    if (progress->alive) {
        g_bytes_unref(self->preview.alive);
        self->preview.alive = g_bytes_ref(progress->alive);
    }
}

static void record(Worker *self, const Progress *progress) {
    if (progress->stage == STAGE_EVOLVE && progress->forest && progress->alive) {
        if (!self->recording)
            self->recording = timeline_new(TIMELINE_BYTES);
        timeline_add(self->recording, progress->generation, (Preview){progress->forest, progress->alive});
    } else if (self->recording && progress->job->evolution) {
        timeline_finish(self->recording, progress->job);
        self->timeline = g_steal_pointer(&self->recording);
    }
}

static GBytes *history_of(const Progress *progress) {
    return progress->history ? g_bytes_new(progress->history, progress->generation * sizeof(Generation))
                             : NULL;
}

static void linger(Worker *self, int64_t pause_us) {
    int64_t until_us = g_get_monotonic_time() + pause_us;
    g_mutex_lock(&self->lock);
    while (!control_stopped(&self->control) && g_cond_wait_until(&self->requested, &self->lock, until_us)) {
    }
    g_mutex_unlock(&self->lock);
}

static void on_progress(const Progress *progress, void *data) {
    Worker *self = data;
    if (worker_cancelled(self))
        return;
    if (self->file) { /* checking a project's result is still part of reading it */
        post(self, (Snapshot){.fraction = progress->fraction});
        return;
    }
    bool first_forest = progress->forest && !self->preview.forest;
    keep_preview(self, progress);
    record(self, progress);
    int64_t pause_us = self->paced ? pace_next_pause_us(&self->pace, progress->stage) : 0;
    bool due = g_get_monotonic_time() - self->posted_at_us >= SNAPSHOT_INTERVAL_US;
    if (!due && !first_forest && pause_us == 0 && progress->stage == self->posted_stage)
        return;
    /* Bare progress needs no new scene, and so no new frame. */
    bool picture_changed = self->preview_is_new || progress->stage != self->posted_stage;
    post(self,
         (Snapshot){.stage = progress->stage,
                    .fraction = progress->fraction,
                    .generation = progress->generation,
                    .history = history_of(progress),
                    .lower_bound_mm = progress->lower_bound_mm,
                    .scene = picture_changed ? next_scene(self, progress->job) : scene_ref(self->scene)});
    if (pause_us > 0)
        linger(self, pause_us);
}

static void read_part(Worker *self) {
    Snapshot last = {.last = true};
    last.project = files_read(self->file, &self->control, &last.error);
    post(self, last);
}

static void run_job(Worker *self) {
    Snapshot last = {.last = true, .stage = STAGE_DONE};
    g_autoptr(Job) job = pipeline_run(&self->request, &self->control, &last.error);
    forget_preview(self);
    if (!worker_cancelled(self))
        last.scene = next_scene(self, job);
    post(self, last);
}

static void write_job(Worker *self) {
    Snapshot last = {.last = true};
    files_write(&self->request, self->target, self->file, &last.error);
    post(self, last);
}

static Worker *worker_new(Listener listener) {
    Worker *self = g_new0(Worker, 1);
    self->listener = listener;
    self->mailbox = mailbox_new(deliver, self, snapshot_free);
    self->control.wants_previews = true;
    self->control.on_progress = on_progress;
    self->control.data = self;
    g_mutex_init(&self->lock);
    g_cond_init(&self->requested);
    g_cond_init(&self->ended);
    return self;
}

static void serve(void *worker, void *data G_GNUC_UNUSED) {
    Worker *self = worker;
    self->work(self);
    g_mutex_lock(&self->lock);
    self->has_ended = true;
    g_cond_signal(&self->ended);
    g_mutex_unlock(&self->lock);
}

/* Threads are used again, since Embree never frees what it keeps for each thread that has called it. */
static Worker *start(Worker *self, void (*work)(Worker *self)) {
    static GThreadPool *pool; /* of the main thread */
    if (!pool) {
        pool = g_thread_pool_new(serve, NULL, -1, FALSE, NULL);
        g_thread_pool_set_max_unused_threads(IDLE_THREADS);
        g_thread_pool_set_max_idle_time(0);
    }
    self->work = work;
    g_thread_pool_push(pool, self, NULL);
    return self;
}

Worker *worker_read(GFile *file, Listener listener) {
    Worker *self = worker_new(listener);
    self->file = g_object_ref(file);
    return start(self, read_part);
}

Worker *worker_run(const JobRequest *request, Scene *shown, Tempo tempo, Listener listener) {
    Worker *self = worker_new(listener);
    self->request = job_request_copy(request);
    self->scene = scene_ref(shown);
    self->paced = tempo == TEMPO_PACED;
    if (tempo == TEMPO_STOPPED)
        control_request(&self->control, REQUEST_STOP);
    return start(self, run_job);
}

Worker *worker_write(const JobRequest *request, Target target, GFile *file, Listener listener) {
    Worker *self = worker_new(listener);
    self->request = job_request_copy(request);
    self->target = target;
    self->file = g_object_ref(file);
    return start(self, write_job);
}

void worker_request(Worker *self, ControlRequest interruption) {
    g_mutex_lock(&self->lock);
    control_request(&self->control, interruption);
    g_cond_signal(&self->requested);
    g_mutex_unlock(&self->lock);
}

bool worker_cancelled(const Worker *self) {
    return control_cancelled(&self->control);
}

void worker_free(Worker *self) {
    worker_request(self, REQUEST_CANCEL);
    g_mutex_lock(&self->lock);
    while (!self->has_ended)
        g_cond_wait(&self->ended, &self->lock);
    g_mutex_unlock(&self->lock);
    mailbox_free(self->mailbox);
    g_clear_object(&self->file);
    job_request_clear(&self->request);
    scene_unref(self->scene);
    timeline_unref(self->recording);
    timeline_unref(self->timeline);
    g_mutex_clear(&self->lock);
    g_cond_clear(&self->requested);
    g_cond_clear(&self->ended);
    g_free(self);
}
