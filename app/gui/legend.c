#include "gui/legend.h"

#include "gui/names.h"
#include "render/palette.h"

#include <glib/gi18n.h>

#define SWATCH_PT 12

static const struct {
    Layer layer;
    const char *label;
    size_t colour_offset;
} keys[] = {
    {LAYER_CONTACTS, N_("Contacts"), offsetof(Palette, contact)},
    {LAYER_SUPPORTS, N_("Supports"), offsetof(Palette, support)},
    {LAYER_SEALED, N_("Sealed in"), offsetof(Palette, sealed)},
    {LAYER_LATTICE, N_("Lattice"), offsetof(Palette, lattice)},
    {LAYER_FAULTS, N_("Faults"), offsetof(Palette, fault)},
};

struct _EspalierLegend {
    GtkBox parent_instance;
    GtkDrawingArea *ramp;
    GtkLabel *steepest;
    GtkWidget *entries[G_N_ELEMENTS(keys)];
};

G_DEFINE_FINAL_TYPE(EspalierLegend, espalier_legend, GTK_TYPE_BOX)

static Palette current_palette(void) {
    return palette_for_style(adw_style_manager_get_dark(adw_style_manager_get_default()));
}

static void draw_ramp(GtkDrawingArea *area G_GNUC_UNUSED, cairo_t *cairo, int width, int height G_GNUC_UNUSED,
                      void *data G_GNUC_UNUSED) {
    Colour level = current_palette().level_overhang;
    Colour steep = current_palette().steep_overhang;
    cairo_pattern_t *ramp = cairo_pattern_create_linear(0, 0, width, 0);
    cairo_pattern_add_color_stop_rgb(ramp, 0, level.red, level.green, level.blue);
    cairo_pattern_add_color_stop_rgb(ramp, 1, steep.red, steep.green, steep.blue);
    cairo_set_source(cairo, ramp);
    cairo_paint(cairo);
    cairo_pattern_destroy(ramp);
}

static void draw_swatch(GtkDrawingArea *area G_GNUC_UNUSED, cairo_t *cairo, int width G_GNUC_UNUSED,
                        int height G_GNUC_UNUSED, void *colour_offset) {
    Palette palette = current_palette();
    const Colour *colour = (const Colour *)((const char *)&palette + *(const size_t *)colour_offset);
    cairo_set_source_rgb(cairo, colour->red, colour->green, colour->blue);
    cairo_paint(cairo);
}

static GtkWidget *new_entry(size_t key) {
    GtkWidget *swatch =
        g_object_new(GTK_TYPE_DRAWING_AREA, "content-width", SWATCH_PT, "content-height", SWATCH_PT, "valign",
                     GTK_ALIGN_CENTER, "overflow", GTK_OVERFLOW_HIDDEN, NULL);
    gtk_widget_add_css_class(swatch, "swatch");
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(swatch), draw_swatch, (void *)&keys[key].colour_offset,
                                   NULL);
    GtkWidget *entry = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
    gtk_box_append(GTK_BOX(entry), swatch);
    gtk_box_append(GTK_BOX(entry), gtk_label_new(_(keys[key].label)));
    return entry;
}

static void on_changed(EspalierLegend *self, EspalierDocument *document) {
    const Scene *scene = espalier_document_get_scene(document);
    gtk_widget_set_visible(GTK_WIDGET(self), scene != NULL);
    if (!scene)
        return;
    g_autofree char *angle = g_strdup_printf("%g°", scene->job->settings.angle_deg);
    gtk_label_set_text(self->steepest, angle);
    for (size_t key = 0; key < G_N_ELEMENTS(keys); key++)
        gtk_widget_set_visible(self->entries[key], scene->layers[keys[key].layer] != NULL);
}

void espalier_legend_follow(EspalierLegend *self, EspalierDocument *document) {
    g_signal_connect_object(document, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
}

static void espalier_legend_class_init(EspalierLegendClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_FOLDER "legend.ui");
    gtk_widget_class_bind_template_child(widget_class, EspalierLegend, ramp);
    gtk_widget_class_bind_template_child(widget_class, EspalierLegend, steepest);
}

static void espalier_legend_init(EspalierLegend *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_drawing_area_set_draw_func(self->ramp, draw_ramp, NULL, NULL);
    /* The ramp comes last, so that it stays put as the entries come and go above it. */
    for (size_t key = 0; key < G_N_ELEMENTS(keys); key++) {
        self->entries[key] = new_entry(key);
        gtk_box_prepend(GTK_BOX(self), self->entries[key]);
    }
}
