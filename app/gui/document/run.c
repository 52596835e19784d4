/* One job runs at a time. A change cancels it, and the next starts once it has wound down, so a dragged
 * slider never piles up threads. */
#include "gui/document/private.h"

#include "gui/document/wording.h"

static void show(EspalierDocument *self, Scene *scene) {
    scene_unref(self->scene);
    self->scene = scene;
}

static void schedule_start(EspalierDocument *self);

static void end_run(EspalierDocument *self, const Snapshot *last) {
    bool superseded = worker_cancelled(self->runner);
    g_clear_pointer(&self->runner, worker_free);
    if (superseded) {
        schedule_start(self);
        return;
    }
    job_free((Job *)g_steal_pointer(&self->present.earlier));
    if (last->error) {
        /* What is on screen belongs to other settings or is only a preview: keep the bare part. */
        if (self->scene)
            show(self, scene_without_supports(self->scene));
        document_follow_evolution(self, NULL);
        g_free(self->refusal);
        self->refusal = wording_with_labels(last->error->message);
        espalier_document_fail(self, self->refusal);
    } else {
        show(self, scene_ref(last->scene));
        self->finished = true;
    }
    document_serve_errands(self);
}

static void receive(const Snapshot *snapshot, void *data) {
    EspalierDocument *self = data;
    document_follow_search(self, snapshot);
    if (snapshot->last) {
        end_run(self, snapshot);
    } else {
        self->position = (Position){snapshot->stage, snapshot->fraction, snapshot->generation};
        if (snapshot->scene)
            show(self, scene_ref(snapshot->scene));
    }
    document_changed(self);
}

static gboolean start_run(void *data) {
    EspalierDocument *self = data;
    JobRequest request = espalier_document_get_request(self);
    if (self->from_scratch)
        request.earlier = NULL;
    self->runner = worker_run(&request, self->scene, self->tempo, (Listener){receive, self});
    self->run_wanted = false;
    self->start_source = 0;
    return G_SOURCE_REMOVE;
}

/* From the main loop, so that several changes made together cause one run. */
static void schedule_start(EspalierDocument *self) {
    if (!self->start_source)
        self->start_source = g_idle_add_full(G_PRIORITY_DEFAULT, start_run, self, NULL);
}

bool document_running(const EspalierDocument *self) {
    return self->runner || self->run_wanted;
}

void document_restart(EspalierDocument *self, Tempo tempo, bool from_scratch) {
    self->finished = false;
    g_clear_pointer(&self->replay, scene_unref);
    self->run_wanted = true;
    self->from_scratch = from_scratch;
    self->tempo = tempo == TEMPO_PACED && !self->animated ? TEMPO_PLAIN : tempo;
    self->position = (Position){.stage = STAGE_PLACE};
    if (self->runner)
        worker_request(self->runner, REQUEST_CANCEL);
    else
        schedule_start(self);
    document_changed(self);
}

void espalier_document_stop(EspalierDocument *self) {
    if (document_reading(self)) {
        worker_request(self->filer, REQUEST_CANCEL);
    } else if (document_running(self)) {
        self->tempo = TEMPO_STOPPED;
        if (self->runner)
            worker_request(self->runner, REQUEST_STOP);
        document_changed(self);
    }
}

void espalier_document_run_again(EspalierDocument *self) {
    g_return_if_fail(job_request_target(&self->present).part);
    const Job *result = espalier_document_get_result(self);
    document_restart(self, TEMPO_PACED, result && (result->stopped_in == STAGE_DONE || result->restored));
}
