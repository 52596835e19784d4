/* Three tasks feed the view: one makes a slicer, one plans the chosen layer, and one estimates the build
 * time. At most one of each kind runs. When the source changes they are cancelled, and each starts afresh as
 * it ends, so the main loop never waits for them. */
#include "gui/layers/layer-view.h"

#include "gui/layers/canvas.h"
#include "gui/names.h"
#include "gui/task.h"

#include <adwaita.h>
#include <glib/gi18n.h>

/* How many layers are planned to estimate the build time. Those of a model are all much alike. */
#define SAMPLED_LAYERS 60
#define SAMPLED_MODEL_LAYERS 4

/* What layers are made from: a finished build or a layered model, never both. */
typedef struct {
    BuildResult *result;
    LayeredModel *model;
    Settings settings;
} LayerSource;

/* The work of any of the three tasks. */
typedef struct {
    LayerSource source; /* for slicing */
    Slicer *slicer;     /* the result of slicing, and the input of the other two */
    size_t index;       /* for planning */
    LayerPlan *plan;
    double time_s;
    GError *error;
} LayerWork;

struct _EspalierLayerView {
    GtkBox parent_instance;
    EspalierDocument *document;
    LayerSource source; /* empty while there is nothing to show */
    Slicer *slicer;     /* of that source; NULL until it is made */
    Task *slicing, *planning, *estimating;

    EspalierLayerCanvas *canvas;
    GtkFlowBox *layer_legend;
    GtkAdjustment *layer_number;
    GtkLabel *layer_notice, *layer_warnings, *layer_total, *build_time, *layer_figures;
    GtkWidget *layer_controls, *layer_export;
    GtkStack *layer_export_stack;
    GtkProgressBar *layer_progress;
};

G_DEFINE_FINAL_TYPE(EspalierLayerView, espalier_layer_view, GTK_TYPE_BOX)

static void start_slicing(EspalierLayerView *self);
static void start_planning(EspalierLayerView *self);
static void start_estimating(EspalierLayerView *self);

static LayerSource source_copy(BuildResult *result, LayeredModel *model, const Settings *settings) {
    return (LayerSource){build_result_ref(result), layered_model_ref(model), *settings};
}

static void source_clear(LayerSource *source) {
    g_clear_pointer(&source->result, build_result_unref);
    g_clear_pointer(&source->model, layered_model_unref);
}

static bool source_is(const LayerSource *source, const BuildResult *result, const LayeredModel *model,
                      const Settings *settings) {
    return settings_equal(&source->settings, settings) && source->model == model && source->result == result;
}

static void layer_work_free(void *data) {
    LayerWork *work = data;
    source_clear(&work->source);
    slicer_unref(work->slicer);
    layer_plan_unref(work->plan);
    g_clear_error(&work->error);
    g_free(work);
}

/* Shows the notice in place of the layer, or hides it if it is NULL. */
static void show_notice(EspalierLayerView *self, const char *notice) {
    gtk_label_set_text(self->layer_notice, notice ? notice : "");
    gtk_widget_set_visible(GTK_WIDGET(self->layer_notice), notice != NULL);
    if (notice) {
        espalier_layer_canvas_show(self->canvas, NULL);
        gtk_label_set_text(self->layer_figures, "");
    }
}

size_t espalier_layer_view_get_index(EspalierLayerView *self) {
    return (size_t)gtk_adjustment_get_value(self->layer_number) - 1;
}

static void run_planning(void *data, Control *control G_GNUC_UNUSED) {
    LayerWork *work = data;
    work->plan = layer_plan_new(work->slicer, work->index, &work->error);
}

static void show_plan(EspalierLayerView *self, LayerPlan *plan) {
    espalier_layer_canvas_show(self->canvas, plan);
    const ScanTotals *totals = &plan->planned.toolpaths.tally;
    g_autofree char *figures =
        g_strdup_printf(ngettext("At %.3f mm: %zu region, %.0f mm scanned, %.0f mm jumped",
                                 "At %.3f mm: %zu regions, %.0f mm scanned, %.0f mm jumped", totals->regions),
                        plan->planned.layer.top_mm, totals->regions, totals->scan_mm, totals->jump_mm);
    gtk_label_set_text(self->layer_figures, figures);
}

static void finish_planning(void *owner, void *data, bool cancelled) {
    EspalierLayerView *self = owner;
    LayerWork *work = data;
    if (!cancelled) {
        show_notice(self, work->error ? work->error->message : NULL);
        if (work->plan)
            show_plan(self, work->plan);
    }
    if (cancelled || work->index != espalier_layer_view_get_index(self))
        start_planning(self);
}

static void start_planning(EspalierLayerView *self) {
    static const TaskKind kind = {run_planning, finish_planning, .free_work = layer_work_free};
    if (self->planning || !self->slicer)
        return;
    LayerWork work = {.slicer = slicer_ref(self->slicer), .index = espalier_layer_view_get_index(self)};
    task_start(&self->planning, &kind, g_memdup2(&work, sizeof work), self);
}

static void run_estimating(void *data, Control *control) {
    LayerWork *work = data;
    layers_estimate_time(work->slicer, work->slicer->model ? SAMPLED_MODEL_LAYERS : SAMPLED_LAYERS, control,
                         &work->time_s, &work->error);
}

static void finish_estimating(void *owner, void *data, bool cancelled) {
    EspalierLayerView *self = owner;
    const LayerWork *work = data;
    if (cancelled) {
        start_estimating(self);
        return;
    }
    long minutes = MAX(lround(work->time_s / 60), 1);
    g_autofree char *text =
        minutes < 60 ? g_strdup_printf(_("Build time about %ld min"), minutes)
                     : g_strdup_printf(_("Build time about %ld h %ld min"), minutes / 60, minutes % 60);
    gtk_label_set_text(self->build_time, work->error ? _("Build time unknown") : text);
}

static void start_estimating(EspalierLayerView *self) {
    static const TaskKind kind = {run_estimating, finish_estimating, .free_work = layer_work_free};
    if (self->estimating || !self->slicer)
        return;
    LayerWork work = {.slicer = slicer_ref(self->slicer)};
    task_start(&self->estimating, &kind, g_memdup2(&work, sizeof work), self);
}

static void show_warnings(EspalierLayerView *self) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint i = 0; self->slicer && i < self->slicer->warnings->len; i++)
        g_string_append_printf(text, "%s%s", i ? "\n" : "", (const char *)self->slicer->warnings->pdata[i]);
    gtk_label_set_text(self->layer_warnings, text->str);
    gtk_widget_set_visible(GTK_WIDGET(self->layer_warnings), text->len > 0);
}

/* Fits the controls to the slicer, which brings the chosen layer into its range. If there is no slicer, the
 * notice says why. */
static void show_slicer(EspalierLayerView *self, const char *notice) {
    gtk_widget_set_sensitive(self->layer_controls, self->slicer != NULL);
    gtk_widget_set_sensitive(self->layer_export, self->slicer != NULL);
    gtk_label_set_text(self->build_time, self->slicer ? _("Estimating the build time…") : "");
    show_notice(self, notice);
    show_warnings(self);
    if (!self->slicer)
        return;
    double count = (double)self->slicer->layer_count;
    double number = lesser(gtk_adjustment_get_value(self->layer_number), count);
    gtk_adjustment_configure(self->layer_number, number, 1, count, 1, ceil(count / 20), 0);
    g_autofree char *total = g_strdup_printf(_("of %zu"), self->slicer->layer_count);
    gtk_label_set_text(self->layer_total, total);
    start_planning(self);
    start_estimating(self);
}

static void run_slicing(void *data, Control *control G_GNUC_UNUSED) {
    LayerWork *work = data;
    const LayerSource *source = &work->source;
    work->slicer = source->model ? slicer_for_model(source->model, &source->settings, &work->error)
                                 : slicer_for_build(source->result, &source->settings, &work->error);
}

static void finish_slicing(void *owner, void *data, bool cancelled) {
    EspalierLayerView *self = owner;
    LayerWork *work = data;
    if (cancelled) {
        start_slicing(self);
        return;
    }
    self->slicer = g_steal_pointer(&work->slicer);
    show_slicer(self, work->error ? work->error->message : NULL);
}

static void start_slicing(EspalierLayerView *self) {
    static const TaskKind kind = {run_slicing, finish_slicing, .free_work = layer_work_free};
    const LayerSource *source = &self->source;
    if (self->slicing || (!source->result && !source->model))
        return;
    LayerWork work = {.source = source_copy(source->result, source->model, &source->settings)};
    task_start(&self->slicing, &kind, g_memdup2(&work, sizeof work), self);
}

static void drop_source(EspalierLayerView *self) {
    task_cancel(self->slicing);
    task_cancel(self->planning);
    task_cancel(self->estimating);
    source_clear(&self->source);
    g_clear_pointer(&self->slicer, slicer_unref);
}

static const char *reason_for_no_layers(Status status) {
    if (status.state == STATE_READING || status.state == STATE_RUNNING)
        return _("The layers follow once the supports are finished.");
    return status.state == STATE_REFUSED ? status.refusal : _("There is no part to slice.");
}

/* Makes the slicer afresh if the model, the result or the settings have changed. */
static void follow_source(EspalierLayerView *self) {
    if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
        return;
    Status status = espalier_document_get_status(self->document);
    LayeredModel *model = espalier_document_get_model(self->document);
    BuildResult *result = espalier_document_get_build_result(self->document);
    const Settings *settings = &espalier_document_get_request(self->document)->settings;
    if (status.state != STATE_DONE && status.state != STATE_LAYERED_MODEL) {
        drop_source(self);
        show_slicer(self, reason_for_no_layers(status));
    } else if (!source_is(&self->source, result, model, settings)) {
        drop_source(self);
        self->source = source_copy(result, model, settings);
        start_slicing(self);
    }
}

static void show_export(EspalierLayerView *self) {
    Status status = espalier_document_get_status(self->document);
    gtk_stack_set_visible_child_name(self->layer_export_stack, status.exports_layers ? "busy" : "ready");
    gtk_progress_bar_set_fraction(self->layer_progress, status.layers_fraction);
}

static void on_cancel(EspalierLayerView *self) {
    espalier_document_cancel_layers(self->document);
}

void espalier_layer_view_fit(EspalierLayerView *self) {
    espalier_layer_canvas_fit(self->canvas);
}

static void dispose(GObject *object) {
    EspalierLayerView *self = ESPALIER_LAYER_VIEW(object);
    drop_source(self);
    task_detach(&self->slicing);
    task_detach(&self->planning);
    task_detach(&self->estimating);
    g_clear_object(&self->document);
    G_OBJECT_CLASS(espalier_layer_view_parent_class)->dispose(object);
}

#define BIND(member) gtk_widget_class_bind_template_child(widget_class, EspalierLayerView, member)

static void espalier_layer_view_class_init(EspalierLayerViewClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    g_type_ensure(ESPALIER_TYPE_LAYER_CANVAS);
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_FOLDER "layers/layer-view.ui");
    BIND(canvas);
    BIND(layer_legend);
    BIND(layer_number);
    BIND(layer_notice);
    BIND(layer_warnings);
    BIND(layer_total);
    BIND(build_time);
    BIND(layer_figures);
    BIND(layer_controls);
    BIND(layer_export);
    BIND(layer_export_stack);
    BIND(layer_progress);
    gtk_widget_class_bind_template_callback(widget_class, start_planning);
    gtk_widget_class_bind_template_callback(widget_class, on_cancel);
    gtk_widget_class_bind_template_callback(widget_class, espalier_layer_view_fit);
}

static void espalier_layer_view_init(EspalierLayerView *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    espalier_layer_canvas_fill_legend(self->canvas, self->layer_legend);
}

EspalierLayerView *espalier_layer_view_new(EspalierDocument *document) {
    EspalierLayerView *self = g_object_new(ESPALIER_TYPE_LAYER_VIEW, NULL);
    self->document = g_object_ref(document);
    g_signal_connect_object(document, "changed", G_CALLBACK(follow_source), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "settings-changed", G_CALLBACK(follow_source), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "changed", G_CALLBACK(show_export), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "layers-progressed", G_CALLBACK(show_export), self, G_CONNECT_SWAPPED);
    g_signal_connect_after(self, "map", G_CALLBACK(follow_source), NULL);
    g_signal_connect(self, "unmap", G_CALLBACK(drop_source), NULL);
    return self;
}
