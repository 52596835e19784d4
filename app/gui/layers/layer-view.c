#include "gui/layers/pens.h"
#include "gui/layers/private.h"
#include "gui/names.h"

#include <adwaita.h>
#include <glib/gi18n.h>

/* Of the build, for its time. A model's layers are all much alike. */
#define SAMPLED_LAYERS 60
#define SAMPLED_MODEL_LAYERS 4

G_DEFINE_FINAL_TYPE(EspalierLayerView, espalier_layer_view, GTK_TYPE_BOX)

/* The work of planning a layer, or of estimating the build's time. */
typedef struct {
    Slicer *slicer;
    size_t index;
    Sheet *sheet;
    double time_s;
    GError *error;
} Question;

static void *prepare_question(void *owner) {
    EspalierLayerView *self = owner;
    if (!self->slicer || !gtk_widget_get_mapped(owner))
        return NULL;
    Question question = {.slicer = slicer_ref(self->slicer),
                         .index = (size_t)gtk_adjustment_get_value(self->layer_number) - 1};
    return g_memdup2(&question, sizeof question);
}

static void free_question(void *work) {
    Question *question = work;
    slicer_unref(question->slicer);
    sheet_unref(question->sheet);
    g_clear_error(&question->error);
    g_free(question);
}

static void show_notice(EspalierLayerView *self, const char *notice) {
    gtk_label_set_text(self->layer_notice, notice ? notice : "");
    gtk_widget_set_visible(GTK_WIDGET(self->layer_notice), notice != NULL);
    if (notice) {
        espalier_layer_canvas_show(self->canvas, NULL);
        gtk_label_set_text(self->layer_figures, "");
    }
}

static void run_planning(void *work, G_GNUC_UNUSED Control *control) {
    Question *question = work;
    question->sheet = sheet_plan(question->slicer, question->index, &question->error);
}

static void finish_planning(void *owner, void *work) {
    EspalierLayerView *self = owner;
    Question *question = work;
    show_notice(self, question->error ? question->error->message : NULL);
    if (!question->sheet)
        return;
    espalier_layer_canvas_show(self->canvas, question->sheet);
    const ScanTotals *tally = &question->sheet->planned.toolpaths.tally;
    g_autofree char *figures = g_strdup_printf(
        ngettext("At %.3f mm: %zu region, %.0f mm scanned, %.0f mm jumped",
                 "At %.3f mm: %zu regions, %.0f mm scanned, %.0f mm jumped", tally->regions),
        question->sheet->planned.layer.top_mm, tally->regions, tally->scan_mm, tally->jump_mm);
    gtk_label_set_text(self->layer_figures, figures);
}

static void run_estimating(void *work, Control *control) {
    Question *question = work;
    layers_estimate_time(question->slicer, question->slicer->model ? SAMPLED_MODEL_LAYERS : SAMPLED_LAYERS,
                         control, &question->time_s, &question->error);
}

static void finish_estimating(void *owner, void *work) {
    EspalierLayerView *self = owner;
    Question *question = work;
    long minutes = MAX(lround(question->time_s / 60), 1);
    g_autofree char *text =
        minutes < 60 ? g_strdup_printf(_("Build time about %ld min"), minutes)
                     : g_strdup_printf(_("Build time about %ld h %ld min"), minutes / 60, minutes % 60);
    gtk_label_set_text(self->build_time, question->error ? _("Build time unknown") : text);
}

static void on_layer_chosen(EspalierLayerView *self) {
    chore_request(&self->planning);
}

void layer_view_show_slicer(EspalierLayerView *self, const char *notice) {
    gtk_widget_set_sensitive(self->layer_controls, self->slicer != NULL);
    gtk_widget_set_sensitive(self->layer_export, self->slicer != NULL);
    gtk_label_set_text(self->build_time, self->slicer ? _("Estimating the build time…") : "");
    show_notice(self, notice);
    if (!self->slicer)
        return;
    double count = (double)self->slicer->layer_count;
    double number = lesser(gtk_adjustment_get_value(self->layer_number), count);
    gtk_adjustment_configure(self->layer_number, number, 1, count, 1, ceil(count / 20), 0);
    g_autofree char *total = g_strdup_printf(_("of %zu"), self->slicer->layer_count);
    gtk_label_set_text(self->layer_total, total);
    chore_request(&self->planning);
    chore_request(&self->estimating);
}

void espalier_layer_view_fit(EspalierLayerView *self) {
    espalier_layer_canvas_fit(self->canvas);
}

static void on_cancel(EspalierLayerView *self) {
    layer_view_drop_export(self, NULL);
}

static void on_export(GtkWidget *widget, G_GNUC_UNUSED const char *action, GVariant *name) {
    for (LayerFormat format = 0; format < LAYER_FORMAT_COUNT; format++)
        if (g_str_equal(layer_format_name(format), g_variant_get_string(name, NULL)))
            layer_view_choose_export(ESPALIER_LAYER_VIEW(widget), format);
}

static void dispose(GObject *object) {
    EspalierLayerView *self = ESPALIER_LAYER_VIEW(object);
    layer_view_drop_source(self);
    g_clear_pointer(&self->model, layered_model_unref);
    g_clear_pointer(&self->export_progress, mailbox_free);
    g_clear_object(&self->next_model_file);
    g_clear_object(&self->model_file);
    g_clear_object(&self->export_file);
    g_clear_object(&self->chooser);
    g_clear_object(&self->document);
    G_OBJECT_CLASS(espalier_layer_view_parent_class)->dispose(object);
}

#define BIND(member) gtk_widget_class_bind_template_child(widget_class, EspalierLayerView, member)

static void espalier_layer_view_class_init(EspalierLayerViewClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    GType type = G_TYPE_FROM_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    g_signal_new("model-opened", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1, G_TYPE_FILE);
    g_signal_new("exported", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2, G_TYPE_STRING,
                 G_TYPE_UINT);
    g_signal_new("failed", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
    gtk_widget_class_install_action(widget_class, "layers.export", "s", on_export);

    g_type_ensure(ESPALIER_TYPE_LAYER_CANVAS);
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_FOLDER "layers/layer-view.ui");
    BIND(canvas);
    BIND(layer_legend);
    BIND(layer_number);
    BIND(layer_notice);
    BIND(layer_total);
    BIND(build_time);
    BIND(layer_figures);
    BIND(layer_controls);
    BIND(layer_export);
    BIND(layer_export_stack);
    BIND(layer_progress);
    gtk_widget_class_bind_template_callback(widget_class, on_layer_chosen);
    gtk_widget_class_bind_template_callback(widget_class, on_cancel);
    gtk_widget_class_bind_template_callback(widget_class, espalier_layer_view_fit);
}

static void espalier_layer_view_init(EspalierLayerView *self) {
    static const ChoreKind planning = {prepare_question, run_planning, finish_planning, free_question};
    static const ChoreKind estimating = {prepare_question, run_estimating, finish_estimating, free_question};
    self->planning = (Chore){.kind = &planning, .owner = self};
    self->estimating = (Chore){.kind = &estimating, .owner = self};
    gtk_widget_init_template(GTK_WIDGET(self));
    layer_legend_fill(self->layer_legend, self->canvas);
    layer_view_init_exporting(self);
}

EspalierLayerView *espalier_layer_view_new(EspalierDocument *document) {
    EspalierLayerView *self = g_object_new(ESPALIER_TYPE_LAYER_VIEW, NULL);
    self->document = g_object_ref(document);
    layer_view_init_sources(self);
    return self;
}
