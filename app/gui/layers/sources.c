/* From a model's file or the document's result to a slicer. */
#include "gui/layers/private.h"
#include "io/layered_model_json.h"

#include <glib/gi18n.h>

typedef struct {
    GFile *file;
    LayeredModel *model;
    GError *error;
} Reading;

typedef struct {
    Source source;
    Slicer *slicer;
    GError *error;
} Slicing;

bool espalier_layer_view_takes(GFile *file) {
    const char *path = g_file_peek_path(file);
    g_autofree char *name = files_display_name(file);
    return path ? layered_model_recognize(path) : g_str_has_suffix(name, ".json");
}

static void *prepare_reading(void *owner) {
    EspalierLayerView *self = owner;
    return g_memdup2(&(Reading){.file = g_object_ref(self->next_model_file)}, sizeof(Reading));
}

static void run_reading(void *work, G_GNUC_UNUSED Control *control) {
    Reading *reading = work;
    const char *path = g_file_peek_path(reading->file);
    g_autofree char *name = files_display_name(reading->file);
    g_autoptr(GBytes) bytes = path ? NULL : g_file_load_bytes(reading->file, NULL, NULL, &reading->error);
    if (path)
        reading->model = layered_model_read(path, &reading->error);
    else if (bytes)
        reading->model = layered_model_parse(name, bytes, &reading->error);
    else
        g_prefix_error(&reading->error, _("Cannot read %s: "), name);
}

static void finish_reading(void *owner, void *work) {
    EspalierLayerView *self = owner;
    Reading *reading = work;
    g_clear_object(&self->next_model_file);
    if (!reading->model) {
        layer_view_drop_export(self, reading->error->message);
        g_signal_emit_by_name(self, "failed", reading->error->message);
    } else {
        layered_model_unref(self->model);
        self->model = layered_model_ref(reading->model);
        g_set_object(&self->model_file, reading->file);
        g_signal_emit_by_name(self, "model-opened", reading->file);
    }
    layer_view_follow_source(self);
}

static void free_reading(void *work) {
    Reading *reading = work;
    g_object_unref(reading->file);
    layered_model_unref(reading->model);
    g_clear_error(&reading->error);
    g_free(reading);
}

void espalier_layer_view_open(EspalierLayerView *self, GFile *file) {
    g_set_object(&self->next_model_file, file);
    chore_restart(&self->reading);
}

GFile *espalier_layer_view_get_model(EspalierLayerView *self) {
    return self->model_file;
}

static Source source_copy(const Job *job, LayeredModel *model, const Settings *settings) {
    return (Source){job ? job_copy(job) : NULL, layered_model_ref(model), *settings};
}

static void source_clear(Source *source) {
    g_clear_pointer(&source->job, job_free);
    g_clear_pointer(&source->model, layered_model_unref);
}

static bool source_is(const Source *source, const Job *job, const LayeredModel *model,
                      const Settings *settings) {
    return settings_equal(&source->settings, settings) && source->model == model &&
           (source->job ? source->job->supports : NULL) == (job ? job->supports : NULL);
}

static void *prepare_slicing(void *owner) {
    const Source *source = &((EspalierLayerView *)owner)->source;
    return g_memdup2(&(Slicing){.source = source_copy(source->job, source->model, &source->settings)},
                     sizeof(Slicing));
}

static void run_slicing(void *work, G_GNUC_UNUSED Control *control) {
    Slicing *slicing = work;
    const Source *source = &slicing->source;
    slicing->slicer = source->model ? slicer_for_model(source->model, &source->settings, &slicing->error)
                                    : slicer_for_job(source->job, &source->settings, &slicing->error);
}

static void finish_slicing(void *owner, void *work) {
    EspalierLayerView *self = owner;
    Slicing *slicing = work;
    self->slicer = slicer_ref(slicing->slicer);
    layer_view_show_slicer(self, slicing->error ? slicing->error->message : NULL);
    if (slicing->error)
        layer_view_drop_export(self, slicing->error->message);
    layer_view_resume_export(self);
}

static void free_slicing(void *work) {
    Slicing *slicing = work;
    source_clear(&slicing->source);
    slicer_unref(slicing->slicer);
    g_clear_error(&slicing->error);
    g_free(slicing);
}

void layer_view_drop_source(EspalierLayerView *self) {
    chore_cancel(&self->slicing);
    chore_cancel(&self->planning);
    chore_cancel(&self->estimating);
    source_clear(&self->source);
    g_clear_pointer(&self->slicer, slicer_unref);
}

static void wait_for_result(EspalierLayerView *self) {
    Status status = espalier_document_get_status(self->document);
    bool is_coming = status.state == STATE_READING || status.state == STATE_RUNNING;
    const char *reason = status.state == STATE_REFUSED ? status.refusal : _("There is no part to slice.");
    layer_view_drop_source(self);
    layer_view_show_slicer(self, is_coming ? _("The layers follow once the supports are finished.") : reason);
    if (!is_coming)
        layer_view_drop_export(self, reason);
}

void layer_view_follow_source(EspalierLayerView *self) {
    bool export_waits = self->export_file && !self->exporting.is_running;
    if (self->next_model_file || !gtk_widget_get_root(GTK_WIDGET(self)))
        return;
    if (!gtk_widget_get_mapped(GTK_WIDGET(self)) && !export_waits) {
        layer_view_drop_source(self);
        return;
    }
    /* A part that is being read will take the place of the model, or of the result. */
    bool is_reading = espalier_document_get_status(self->document).state == STATE_READING;
    const Job *job = self->model ? NULL : espalier_document_get_result(self->document);
    const Settings *settings = espalier_document_get_settings(self->document);
    if (is_reading || (!job && !self->model)) {
        wait_for_result(self);
    } else if (!source_is(&self->source, job, self->model, settings) || (export_waits && !self->slicer)) {
        layer_view_drop_source(self);
        self->source = source_copy(job, self->model, settings);
        chore_request(&self->slicing);
    } else {
        layer_view_resume_export(self);
    }
}

static void forget_model(EspalierLayerView *self) {
    g_clear_pointer(&self->model, layered_model_unref);
    g_clear_object(&self->model_file);
    layer_view_follow_source(self);
}

/* A slicer that was made for an export, out of sight, has shown nothing yet. */
static void on_map(EspalierLayerView *self) {
    layer_view_drop_source(self);
    layer_view_follow_source(self);
}

static void on_unmap(EspalierLayerView *self) {
    if (!self->export_file)
        layer_view_drop_source(self);
}

void layer_view_init_sources(EspalierLayerView *self) {
    static const ChoreKind reading = {prepare_reading, run_reading, finish_reading, free_reading};
    static const ChoreKind slicing = {prepare_slicing, run_slicing, finish_slicing, free_slicing};
    self->reading = (Chore){.kind = &reading, .owner = self};
    self->slicing = (Chore){.kind = &slicing, .owner = self};
    GCallback follow = G_CALLBACK(layer_view_follow_source);
    g_signal_connect_object(self->document, "opened", G_CALLBACK(forget_model), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->document, "changed", follow, self, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->document, "settings-changed", follow, self, G_CONNECT_SWAPPED);
    g_signal_connect_after(self, "map", G_CALLBACK(on_map), NULL);
    g_signal_connect(self, "unmap", G_CALLBACK(on_unmap), NULL);
}
