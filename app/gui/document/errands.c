/* Opening, saving and exporting wait in one queue, so "open a, export x, open b" puts a into x. */
#include "gui/document/private.h"

#include <glib/gi18n.h>

typedef enum {
    ERRAND_OPEN,
    ERRAND_EXPORT,
    ERRAND_SAVE,
} ErrandKind;

struct Errand {
    ErrandKind kind;
    GFile *file;
    GFile *original; /* that a recovered copy stands for */
    GFile *source;   /* the document's, when it asked for a save */
    Target target;
    JobRequest request; /* what is written */
    bool is_quiet;      /* a save that only adds the result */
};

static void errand_free(void *data) {
    Errand *errand = data;
    g_object_unref(errand->file);
    g_clear_object(&errand->original);
    g_clear_object(&errand->source);
    job_request_clear(&errand->request);
    g_free(errand);
}

static void mark_saved(EspalierDocument *self, const JobRequest *request) {
    job_request_clear(&self->saved);
    self->saved = request_with_result(request, NULL);
}

static void end_open(EspalierDocument *self, const Errand *errand, const Project *project) {
    JobRequest next = job_request_copy(&project->request);
    if (project->is_bare_part)
        next.settings = self->present.settings;
    /* Recovered work is unsaved, and has no project until the user says where. */
    GFile *source = errand->original ? errand->original : errand->file;
    GFile *project_file = project->is_bare_part || errand->original ? NULL : errand->file;
    g_set_object(&self->source, source);
    g_set_object(&self->project, project_file);
    self->source_is_mesh = project->is_bare_part;
    self->result_is_unsaved = false;
    mark_saved(self, errand->original ? &(JobRequest){0} : &next);
    document_forget_steps(self);
    document_adopt(self, next);
    g_signal_emit_by_name(self, "read", errand->file);
}

static void end_export(EspalierDocument *self, const Errand *errand) {
    Output output = errand->target.output;
    size_t faults =
        output == OUTPUT_PART || output == OUTPUT_HISTORY ? 0 : errand->request.earlier->verdict->count;
    g_autofree char *name = files_display_name(errand->file);
    g_signal_emit_by_name(self, "exported", name, (unsigned)faults);
}

static void end_save(EspalierDocument *self, const Errand *errand) {
    /* Another part may have been read while the errand waited. */
    if (errand->source == self->source) {
        g_set_object(&self->project, errand->file);
        mark_saved(self, &errand->request);
        self->result_is_unsaved = !errand->request.earlier;
    }
    if (!errand->is_quiet)
        g_signal_emit_by_name(self, "saved", errand->file);
}

static void end_errand(EspalierDocument *self, const Snapshot *last) {
    bool given_up = worker_cancelled(self->filer);
    Errand *errand = g_steal_pointer(&self->errand);
    g_clear_pointer(&self->filer, worker_free);
    if (given_up) {
        /* The user no longer cares how it went. */
    } else if (last->error) {
        espalier_document_fail(self, last->error->message);
    } else if (errand->kind == ERRAND_OPEN) {
        end_open(self, errand, last->project);
    } else if (errand->kind == ERRAND_EXPORT) {
        end_export(self, errand);
    } else {
        end_save(self, errand);
    }
    errand_free(errand);
    document_serve_errands(self);
}

static void receive(const Snapshot *snapshot, void *data) {
    g_autoptr(EspalierDocument) self = g_object_ref(data); /* the window may close on "saved" */
    self->fraction_read = snapshot->fraction;
    if (snapshot->last)
        end_errand(self, snapshot);
    document_changed(self);
}

/* Why the errand cannot be served, or NULL. */
static char *obstacle_to(EspalierDocument *self, const Errand *errand) {
    g_autofree char *name = files_display_name(errand->file);
    bool is_export = errand->kind == ERRAND_EXPORT;
    if (errand->kind == ERRAND_OPEN)
        return NULL;
    if (is_export && !self->finished)
        return g_strdup(job_request_target(&self->present).part
                            ? _("Nothing was exported: there is no result for these settings.")
                            : _("Nothing was exported: no part is open."));
    if ((is_export || self->source_is_mesh) && files_same(errand->file, self->source))
        return g_strdup_printf(
            _("%s is the file that the part came from, so it was not replaced. Choose another name."), name);
    if (is_export && files_same(errand->file, self->project))
        return g_strdup_printf(_("%s is this project, so it was not replaced. Choose another name."), name);
    return NULL;
}

static void start_errand(EspalierDocument *self, Errand *errand) {
    Listener listener = {receive, self};
    g_autofree char *obstacle = obstacle_to(self, errand);
    if (obstacle) {
        errand_free(errand);
        espalier_document_fail(self, obstacle);
        return;
    }
    if (errand->kind == ERRAND_EXPORT)
        errand->request = request_with_result(&self->present, self->scene->job);
    self->errand = errand;
    self->filer = errand->kind == ERRAND_OPEN
                      ? worker_read(errand->file, listener)
                      : worker_write(&errand->request, errand->target, errand->file, listener);
}

/* Ahead of the queue, and of the work as it is now: no job is worth the wait. */
static void queue_save(EspalierDocument *self, GFile *file, bool is_quiet) {
    Errand errand = {.kind = ERRAND_SAVE,
                     .file = g_object_ref(file),
                     .source = g_object_ref(self->source),
                     .target = {.output = OUTPUT_PROJECT},
                     .request = request_with_result(&self->present, espalier_document_get_result(self)),
                     .is_quiet = is_quiet};
    int place = 0;
    for (GList *link = self->errands.head; link && ((Errand *)link->data)->kind == ERRAND_SAVE;
         link = link->next)
        place++;
    g_queue_push_nth(&self->errands, g_memdup2(&errand, sizeof errand), place);
    self->result_is_unsaved = false;
}

static bool next_is(const EspalierDocument *self, ErrandKind kind) {
    return self->errands.head && ((const Errand *)self->errands.head->data)->kind == kind;
}

void document_serve_errands(EspalierDocument *self) {
    if (self->result_is_unsaved && self->finished && !self->filer &&
        orders_agree(&self->present, &self->saved))
        queue_save(self, self->project, true);
    while (!self->filer && self->errands.head && !(document_export_waits(self) && document_running(self)))
        start_errand(self, g_queue_pop_head(&self->errands));
    /* A part that another is about to replace is not worth reading. */
    if (document_reading(self) && next_is(self, ERRAND_OPEN))
        worker_request(self->filer, REQUEST_CANCEL);
}

void document_drop_errands(EspalierDocument *self) {
    g_clear_pointer(&self->filer, worker_free);
    g_clear_pointer(&self->errand, errand_free);
    g_queue_clear_full(&self->errands, errand_free);
    self->result_is_unsaved = false;
}

bool document_reading(const EspalierDocument *self) {
    return self->errand && self->errand->kind == ERRAND_OPEN;
}

bool document_export_waits(const EspalierDocument *self) {
    return next_is(self, ERRAND_EXPORT);
}

static void add_errand(EspalierDocument *self, Errand errand) {
    g_object_ref(errand.file);
    g_queue_push_tail(&self->errands, g_memdup2(&errand, sizeof errand));
    document_serve_errands(self);
    document_changed(self);
}

void espalier_document_open(EspalierDocument *self, GFile *file) {
    add_errand(self, (Errand){.kind = ERRAND_OPEN, .file = file});
}

void espalier_document_clear(EspalierDocument *self) {
    if (self->errand || self->errands.head)
        return;
    espalier_document_close(self);
    self->finished = false;
    g_clear_object(&self->source);
    g_clear_object(&self->project);
    job_request_clear(&self->saved);
    document_forget_steps(self);
    document_adopt(self, (JobRequest){.settings = self->present.settings});
}

void espalier_document_recover(EspalierDocument *self, GFile *copy, GFile *original) {
    add_errand(self, (Errand){.kind = ERRAND_OPEN, .file = copy, .original = g_object_ref(original)});
}

void espalier_document_export(EspalierDocument *self, GFile *file, Target target) {
    add_errand(self, (Errand){.kind = ERRAND_EXPORT, .file = file, .target = target});
}

void espalier_document_save(EspalierDocument *self, GFile *file) {
    g_return_if_fail(job_request_target(&self->present).part);
    queue_save(self, file, false);
    document_serve_errands(self);
    document_changed(self);
}
