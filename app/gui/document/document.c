#include "gui/document/private.h"

#include "io/preset.h"

G_DEFINE_FINAL_TYPE(EspalierDocument, espalier_document, G_TYPE_OBJECT)

void document_changed(EspalierDocument *self) {
    g_signal_emit_by_name(self, "changed");
}

void espalier_document_fail(EspalierDocument *self, const char *message) {
    g_signal_emit_by_name(self, "failed", message);
}

void espalier_document_remark(EspalierDocument *self, const char *message) {
    g_signal_emit_by_name(self, "remarked", message);
}

void espalier_document_close(EspalierDocument *self) {
    self->run_wanted = false;
    g_clear_handle_id(&self->start_source, g_source_remove);
    g_clear_pointer(&self->runner, worker_free);
    document_drop_errands(self);
}

static void finalize(GObject *object) {
    EspalierDocument *self = ESPALIER_DOCUMENT(object);
    espalier_document_close(self);
    scene_unref(self->scene);
    document_forget_history(self);
    document_forget_steps(self);
    g_free(self->refusal);
    job_request_clear(&self->present);
    job_request_clear(&self->saved);
    g_clear_object(&self->project);
    g_clear_object(&self->source);
    G_OBJECT_CLASS(espalier_document_parent_class)->finalize(object);
}

static void espalier_document_class_init(EspalierDocumentClass *class) {
    G_OBJECT_CLASS(class)->finalize = finalize;
    GType type = G_TYPE_FROM_CLASS(class);
    const char *const plain[] = {"changed", "settings-changed", "edits-changed", "opened"};
    for (size_t i = 0; i < G_N_ELEMENTS(plain); i++)
        g_signal_new(plain[i], type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    g_signal_new("exported", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2, G_TYPE_STRING,
                 G_TYPE_UINT);
    const struct {
        const char *name;
        GType argument;
    } unary[] = {{"read", G_TYPE_FILE},
                 {"saved", G_TYPE_FILE},
                 {"failed", G_TYPE_STRING},
                 {"remarked", G_TYPE_STRING}};
    for (size_t i = 0; i < G_N_ELEMENTS(unary); i++)
        g_signal_new(unary[i].name, type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                     unary[i].argument);
}

static void espalier_document_init(EspalierDocument *self) {
    self->present.settings = self->baseline = settings_defaults();
}

EspalierDocument *espalier_document_new(void) {
    return g_object_new(ESPALIER_TYPE_DOCUMENT, NULL);
}

void espalier_document_set_value(EspalierDocument *self, const SettingInfo *info, double value) {
    Settings settings = self->present.settings;
    g_autoptr(GError) error = NULL;
    if (settings_set(&settings, info, value, &error))
        espalier_document_set_settings(self, &settings);
    else
        espalier_document_fail(self, error->message);
}

bool espalier_document_load_preset(EspalierDocument *self, const char *name_or_path) {
    Settings settings = self->present.settings;
    g_autoptr(GError) error = NULL;
    if (!preset_load(name_or_path, &settings, &error)) {
        espalier_document_fail(self, error->message);
        return false;
    }
    espalier_document_set_settings(self, &settings);
    return true;
}

void espalier_document_set_baseline(EspalierDocument *self, const Settings *baseline) {
    if (settings_equal(&self->baseline, baseline))
        return;
    self->baseline = *baseline;
    g_signal_emit_by_name(self, "settings-changed");
}

const Settings *espalier_document_get_baseline(EspalierDocument *self) {
    return &self->baseline;
}

void espalier_document_set_animated(EspalierDocument *self, bool animated) {
    self->animated = animated;
}

Status espalier_document_get_status(EspalierDocument *self) {
    Status status = {.export_waits = document_export_waits(self),
                     .can_undo = self->undo_steps.length > 0,
                     .can_redo = self->redo_steps.length > 0,
                     .modified = job_request_target(&self->present).part &&
                                 !orders_agree(&self->present, &self->saved)};
    if (document_reading(self)) {
        status.state = STATE_READING;
        status.stage = STAGE_READ;
        status.fraction = self->fraction_read;
    } else if (document_running(self)) {
        status.state = STATE_RUNNING;
        status.stage = self->position.stage;
        status.fraction = self->position.fraction;
        status.generation = self->position.generation;
        status.stopping = self->tempo == TEMPO_STOPPED;
    } else if (job_request_target(&self->present).part) {
        status.state = self->finished ? STATE_DONE : STATE_REFUSED;
        status.stage = STAGE_DONE;
        status.refusal = self->refusal;
    }
    return status;
}

const Settings *espalier_document_get_settings(EspalierDocument *self) {
    return &self->present.settings;
}

bool espalier_document_is_bare_part(EspalierDocument *self) {
    const Edits *edits = job_request_target(&self->present).edits;
    return self->source_is_mesh && !self->project && edits_same_surface(edits, NULL) &&
           !edits_contacts(edits);
}

char *espalier_document_get_name(EspalierDocument *self) {
    return self->project ? files_display_name(self->project)
                         : g_strdup(job_request_target(&self->present).part->name);
}

Edits *espalier_document_get_edits(EspalierDocument *self) {
    return job_request_target(&self->present).edits;
}

JobRequest espalier_document_get_request(EspalierDocument *self) {
    JobRequest request = self->present;
    if (!request.earlier && self->scene)
        request.earlier = self->scene->job;
    return request;
}

const Part *espalier_document_get_part(EspalierDocument *self) {
    return job_request_target(&self->present).part;
}

GFile *espalier_document_get_source(EspalierDocument *self) {
    return self->source;
}

GFile *espalier_document_get_project(EspalierDocument *self) {
    return self->project;
}

Scene *espalier_document_get_scene(EspalierDocument *self) {
    return self->replay ? self->replay : self->scene;
}

const Job *espalier_document_get_result(EspalierDocument *self) {
    return self->finished ? self->scene->job : NULL;
}
