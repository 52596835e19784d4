#include "gui/document/drafting.h"

#include "pipeline/draft.h"
#include "pipeline/pipeline.h"

typedef struct {
    JobRequest request;
    Scene *shown, *draft;
    DraftDone done;
} Drafting;

/* A refusal is left for the full run to report. */
static void run_draft(void *work, Control *control) {
    Drafting *self = work;
    JobRequest request = draft_request(&self->request);
    g_autoptr(Job) job = pipeline_run(&request, control, NULL);
    self->draft = job ? scene_new(job, (Preview){0}, self->shown) : NULL;
}

static void finish(void *owner, void *work, bool cancelled) {
    const Drafting *self = work;
    self->done(owner, cancelled ? NULL : self->draft);
}

static void drafting_free(void *work) {
    Drafting *self = work;
    job_request_clear(&self->request);
    scene_unref(self->shown);
    scene_unref(self->draft);
    g_free(self);
}

void drafting_start(Task **slot, const JobRequest *request, Scene *shown, DraftDone done, void *owner) {
    static const TaskKind kind = {.run = run_draft, .finish = finish, .free_work = drafting_free};
    Drafting work = {job_request_copy(request), scene_ref(shown), NULL, done};
    task_start(slot, &kind, g_memdup2(&work, sizeof work), owner);
}
