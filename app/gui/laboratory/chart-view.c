#include "gui/laboratory/chart-view.h"

#include "chart/layout.h"

struct _EspalierChartView {
    GtkDrawingArea parent_instance;
    Chart *chart;
    ChartMap map; /* as it was last drawn */
};

G_DEFINE_FINAL_TYPE(EspalierChartView, espalier_chart_view, GTK_TYPE_DRAWING_AREA)

/* Implements the chart's drawing interface with Cairo and Pango. */
typedef struct {
    Pen pen;
    cairo_t *cairo;
    PangoLayout *layout;
    PangoFontDescription *font;
    bool on_dark;
} CairoPen;

static cairo_t *begin_path(Pen *pen, Ink ink) {
    CairoPen *self = (CairoPen *)pen;
    unsigned colour = ink_colour(ink, self->on_dark);
    cairo_set_source_rgb(self->cairo, (colour >> 16) / 255.0, (colour >> 8 & 255) / 255.0,
                         (colour & 255) / 255.0);
    cairo_new_path(self->cairo);
    return self->cairo;
}

static void draw_line(Pen *pen, const Xy *points, size_t count, Ink ink, double width_px, bool dashed) {
    cairo_t *cairo = begin_path(pen, ink);
    for (size_t i = 0; i < count; i++)
        cairo_line_to(cairo, points[i].x, points[i].y);
    cairo_set_line_width(cairo, width_px);
    cairo_set_dash(cairo, (double[]){5, 4}, dashed ? 2 : 0, 0);
    cairo_stroke(cairo);
}

static void draw_circle(Pen *pen, Xy centre, double radius_px, Ink ink, bool filled) {
    cairo_t *cairo = begin_path(pen, ink);
    cairo_arc(cairo, centre.x, centre.y, radius_px, 0, 2 * G_PI);
    cairo_set_line_width(cairo, 1.75);
    cairo_set_dash(cairo, NULL, 0, 0);
    (filled ? cairo_fill : cairo_stroke)(cairo);
}

/* Puts the text into the layout, and returns its size in pixels. */
static Xy typeset(CairoPen *self, const char *text, bool bold) {
    pango_font_description_set_weight(self->font, bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
    pango_layout_set_font_description(self->layout, self->font);
    pango_layout_set_text(self->layout, text, -1);
    int width_px, height_px;
    pango_layout_get_pixel_size(self->layout, &width_px, &height_px);
    return (Xy){width_px, height_px};
}

static void draw_text(Pen *pen, Xy at, const char *text, TextStyle lettering) {
    CairoPen *self = (CairoPen *)pen;
    cairo_t *cairo = begin_path(pen, INK_TEXT);
    Xy size = typeset(self, text, lettering.bold);
    cairo_save(cairo);
    cairo_translate(cairo, at.x, at.y);
    cairo_rotate(cairo, lettering.slanted ? -G_PI / 4 : 0);
    cairo_move_to(cairo, -lettering.anchor * size.x, -size.y / 2);
    /* Hinted glyphs would wobble along a slanted line. */
    if (lettering.slanted) {
        pango_cairo_layout_path(cairo, self->layout);
        cairo_fill(cairo);
    } else {
        pango_cairo_show_layout(cairo, self->layout);
    }
    cairo_restore(cairo);
}

static double text_width_px(Pen *pen, const char *text) {
    return typeset((CairoPen *)pen, text, false).x;
}

static void draw(GtkDrawingArea *area, cairo_t *cairo, int width_px, int height_px,
                 void *data G_GNUC_UNUSED) {
    const Chart *chart = ESPALIER_CHART_VIEW(area)->chart;
    if (!chart)
        return;
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(GTK_WIDGET(area), NULL);
    CairoPen pen = {{draw_line, draw_circle, draw_text, text_width_px},
                    cairo,
                    layout,
                    pango_font_description_new(),
                    adw_style_manager_get_dark(adw_style_manager_get_default())};
    pango_font_description_set_absolute_size(pen.font, CHART_FONT_PX * PANGO_SCALE);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
    ESPALIER_CHART_VIEW(area)->map = chart_draw(chart, &pen.pen, width_px, height_px);
    pango_font_description_free(pen.font);
}

void espalier_chart_view_set_chart(EspalierChartView *self, Chart *chart) {
    chart_free(self->chart);
    self->chart = chart;
    gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_LABEL, chart->title, -1);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

const Chart *espalier_chart_view_get_chart(EspalierChartView *self) {
    return self->chart;
}

Xy espalier_chart_view_locate(EspalierChartView *self, Xy point) {
    return chart_map_to_px(self->map, point);
}

static void finalize(GObject *object) {
    chart_free(ESPALIER_CHART_VIEW(object)->chart);
    G_OBJECT_CLASS(espalier_chart_view_parent_class)->finalize(object);
}

static void espalier_chart_view_class_init(EspalierChartViewClass *class) {
    G_OBJECT_CLASS(class)->finalize = finalize;
    gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(class), GTK_ACCESSIBLE_ROLE_IMG);
}

static void espalier_chart_view_init(EspalierChartView *self) {
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self), draw, NULL, NULL);
    g_signal_connect_object(adw_style_manager_get_default(), "notify::dark",
                            G_CALLBACK(gtk_widget_queue_draw), self, G_CONNECT_SWAPPED);
}
