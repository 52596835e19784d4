#include "gui/layers/canvas.h"

#include "gui/task.h"

#include <adwaita.h>
#include <glib/gi18n.h>

#define LAYER_ZOOM_STEP 1.3
#define MAX_PIXELS_PER_MM 1500
#define PAN_STEP_PIXELS 60

struct _EspalierLayerCanvas {
    GtkWidget parent_instance;
    LayerPlan *plan;
    Box bounds;
    bool is_fitted;            /* the zoom follows the widget's size until the user pans or zooms */
    Framing framing, pictured; /* what is wanted, and what the picture shows */
    GdkTexture *picture;
    Task *painting;
    bool is_stale;         /* something has changed since the last painting began */
    Vec2 pointer, dragged; /* in pixels */
    double pinched;
};

G_DEFINE_FINAL_TYPE(EspalierLayerCanvas, espalier_layer_canvas, GTK_TYPE_WIDGET)

typedef struct {
    LayerPlan *plan;
    Framing framing;
    GdkTexture *picture;
} Painting;

static void start_painting(EspalierLayerCanvas *self);

static void run_painting(void *work, G_GNUC_UNUSED Control *control) {
    Painting *painting = work;
    painting->picture = layer_plan_paint(painting->plan, painting->framing);
}

static void finish_painting(void *owner, void *work, bool cancelled) {
    EspalierLayerCanvas *self = owner;
    Painting *painting = work;
    if (!cancelled) {
        g_set_object(&self->picture, painting->picture);
        self->pictured = painting->framing;
        gtk_widget_queue_draw(owner);
    }
    if (self->is_stale)
        start_painting(self);
}

static void free_painting(void *work) {
    Painting *painting = work;
    layer_plan_unref(painting->plan);
    g_clear_object(&painting->picture);
    g_free(painting);
}

/* One painting runs at a time. Changes made meanwhile are caught up with when it ends. */
static void start_painting(EspalierLayerCanvas *self) {
    static const TaskKind kind = {run_painting, finish_painting, .free_work = free_painting};
    if (self->painting || !self->plan || self->framing.width <= 0 || self->framing.height <= 0)
        return;
    Painting painting = {layer_plan_ref(self->plan), self->framing, NULL};
    self->is_stale = false;
    task_start(&self->painting, &kind, g_memdup2(&painting, sizeof painting), self);
}

static double fitting_pixels_per_mm(const EspalierLayerCanvas *self) {
    Vec3 size = box_size(box_grown(self->bounds, 0.5));
    return 0.92 * lesser(MAX(self->framing.width, 1) / size.x, MAX(self->framing.height, 1) / size.y);
}

static void repaint(EspalierLayerCanvas *self) {
    Framing *framing = &self->framing;
    framing->scale_factor = gtk_widget_get_scale_factor(GTK_WIDGET(self));
    framing->is_dark = adw_style_manager_get_dark(adw_style_manager_get_default());
    if (self->is_fitted) {
        Vec3 centre = vec_mix(self->bounds.low, self->bounds.high, 0.5);
        framing->centre = (Vec2){centre.x, centre.y};
        framing->pixels_per_mm = fitting_pixels_per_mm(self);
    }
    self->is_stale = true;
    start_painting(self);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

void espalier_layer_canvas_fit(EspalierLayerCanvas *self) {
    self->is_fitted = true;
    repaint(self);
}

void espalier_layer_canvas_show(EspalierLayerCanvas *self, LayerPlan *plan) {
    layer_plan_unref(self->plan);
    self->plan = layer_plan_ref(plan);
    if (plan) {
        /* New supports for the same part change the bounds only a little, and then the zoom is kept. */
        Box bounds = plan->slicer->bounds;
        double change =
            plan_distance(bounds.low, self->bounds.low) + plan_distance(bounds.high, self->bounds.high);
        self->is_fitted |= change > 0.2 * plan_distance(bounds.low, bounds.high);
        self->bounds = bounds;
    } else {
        task_cancel(self->painting);
        g_clear_object(&self->picture);
    }
    repaint(self);
}

GdkTexture *espalier_layer_canvas_get_picture(EspalierLayerCanvas *self) {
    return self->painting ? NULL : self->picture;
}

/* Converts a step on the screen into a step in the layer. */
static Vec2 to_mm(const Framing *framing, Vec2 pixels) {
    return (Vec2){pixels.x / framing->pixels_per_mm, -pixels.y / framing->pixels_per_mm};
}

static void pan(EspalierLayerCanvas *self, Vec2 pixels) {
    Vec2 centre = vec2_sub(self->framing.centre, to_mm(&self->framing, pixels));
    self->framing.centre = (Vec2){clamped(centre.x, self->bounds.low.x, self->bounds.high.x),
                                  clamped(centre.y, self->bounds.low.y, self->bounds.high.y)};
    self->is_fitted = false;
    repaint(self);
}

static Vec2 middle_of(const Framing *framing) {
    return (Vec2){framing->width / 2.0, framing->height / 2.0};
}

static void zoom(EspalierLayerCanvas *self, double factor, Vec2 about) {
    double before = self->framing.pixels_per_mm;
    self->framing.pixels_per_mm =
        clamped(before * factor, fitting_pixels_per_mm(self) / 2, MAX_PIXELS_PER_MM);
    pan(self,
        vec2_scale(vec2_sub(about, middle_of(&self->framing)), 1 - self->framing.pixels_per_mm / before));
}

static void on_motion(EspalierLayerCanvas *self, double x, double y) {
    self->pointer = (Vec2){x, y};
}

static gboolean on_scroll(EspalierLayerCanvas *self, G_GNUC_UNUSED double across, double down) {
    zoom(self, pow(LAYER_ZOOM_STEP, -down), self->pointer);
    return TRUE;
}

static void on_gesture_begin(EspalierLayerCanvas *self) {
    self->dragged = (Vec2){0, 0};
    self->pinched = 1;
    gtk_widget_grab_focus(GTK_WIDGET(self));
}

static void on_drag(EspalierLayerCanvas *self, double x, double y) {
    pan(self, vec2_sub((Vec2){x, y}, self->dragged));
    self->dragged = (Vec2){x, y};
}

static void on_pinch(EspalierLayerCanvas *self, double scale) {
    zoom(self, scale / self->pinched, middle_of(&self->framing));
    self->pinched = scale;
}

static gboolean on_key(EspalierLayerCanvas *self, unsigned key) {
    int across = (key == GDK_KEY_Left) - (key == GDK_KEY_Right),
        down = (key == GDK_KEY_Up) - (key == GDK_KEY_Down);
    int closer = (key == GDK_KEY_plus || key == GDK_KEY_equal || key == GDK_KEY_KP_Add) -
                 (key == GDK_KEY_minus || key == GDK_KEY_KP_Subtract);
    if (across || down)
        pan(self, vec2_scale((Vec2){across, down}, PAN_STEP_PIXELS));
    else if (closer)
        zoom(self, pow(LAYER_ZOOM_STEP, closer), middle_of(&self->framing));
    return across || down || closer;
}

static void size_allocate(GtkWidget *widget, int width, int height, G_GNUC_UNUSED int baseline) {
    EspalierLayerCanvas *self = ESPALIER_LAYER_CANVAS(widget);
    if (width == self->framing.width && height == self->framing.height)
        return;
    self->framing.width = width;
    self->framing.height = height;
    repaint(self);
}

/* Moves and scales the picture from the framing that it was painted for to the present one. */
static void snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
    EspalierLayerCanvas *self = ESPALIER_LAYER_CANVAS(widget);
    if (!self->picture)
        return;
    const Framing *now = &self->framing, *then = &self->pictured;
    Vec2 moved = vec2_scale(vec2_sub(then->centre, now->centre), now->pixels_per_mm);
    Vec2 half = vec2_scale(middle_of(then), now->pixels_per_mm / then->pixels_per_mm);
    Vec2 corner = vec2_sub(vec2_add(middle_of(now), (Vec2){moved.x, -moved.y}), half);
    gtk_snapshot_append_texture(
        snapshot, self->picture,
        &GRAPHENE_RECT_INIT((float)corner.x, (float)corner.y, (float)(2 * half.x), (float)(2 * half.y)));
}

static void finalize(GObject *object) {
    EspalierLayerCanvas *self = ESPALIER_LAYER_CANVAS(object);
    task_detach(&self->painting);
    layer_plan_unref(self->plan);
    g_clear_object(&self->picture);
    G_OBJECT_CLASS(espalier_layer_canvas_parent_class)->finalize(object);
}

static void espalier_layer_canvas_class_init(EspalierLayerCanvasClass *class) {
    G_OBJECT_CLASS(class)->finalize = finalize;
    GTK_WIDGET_CLASS(class)->size_allocate = size_allocate;
    GTK_WIDGET_CLASS(class)->snapshot = snapshot;
    gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(class), GTK_ACCESSIBLE_ROLE_IMG);
}

static void *add_controller(EspalierLayerCanvas *self, void *controller, const char *signal,
                            GCallback handler) {
    g_signal_connect_swapped(controller, signal, handler, self);
    gtk_widget_add_controller(GTK_WIDGET(self), controller);
    return controller;
}

static void espalier_layer_canvas_init(EspalierLayerCanvas *self) {
    espalier_layer_canvas_fit(self);
    gtk_widget_set_focusable(GTK_WIDGET(self), TRUE);
    gtk_widget_set_overflow(GTK_WIDGET(self), GTK_OVERFLOW_HIDDEN);

    add_controller(self, gtk_event_controller_motion_new(), "motion", G_CALLBACK(on_motion));
    add_controller(self, gtk_event_controller_key_new(), "key-pressed", G_CALLBACK(on_key));
    add_controller(self, gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL), "scroll",
                   G_CALLBACK(on_scroll));
    void *drag = add_controller(self, gtk_gesture_drag_new(), "drag-update", G_CALLBACK(on_drag));
    void *pinch = add_controller(self, gtk_gesture_zoom_new(), "scale-changed", G_CALLBACK(on_pinch));
    gtk_gesture_single_set_button(drag, 0);
    g_signal_connect_swapped(drag, "begin", G_CALLBACK(on_gesture_begin), self);
    g_signal_connect_swapped(pinch, "begin", G_CALLBACK(on_gesture_begin), self);
    g_signal_connect_swapped(self, "notify::scale-factor", G_CALLBACK(repaint), self);
    g_signal_connect_object(adw_style_manager_get_default(), "notify::dark", G_CALLBACK(repaint), self,
                            G_CONNECT_SWAPPED);
}

/* The legend. */

static const struct {
    const char *label, *tooltip;
} legend_entries[LINE_KIND_COUNT] = {
    [PATH_CONTOUR] = {N_("Contours"), N_("The first path round each outline")},
    [PATH_EXTRA_CONTOUR] = {N_("Extra"), N_("The extra contours inside the first")},
    [PATH_MIDDLE] = {N_("Thin"), N_("Single lines along what is too thin for a contour")},
    [PATH_HATCHES] = {N_("Hatches"), N_("The lines that fill each region")},
    [LINE_JUMPS] = {N_("Jumps"), N_("Moves with the laser off; zoom in for the short ones")},
};

static void draw_swatch(G_GNUC_UNUSED GtkDrawingArea *area, cairo_t *cairo, int width, int height,
                        void *kind) {
    GdkRGBA colour =
        line_kind_colour(GPOINTER_TO_INT(kind), adw_style_manager_get_dark(adw_style_manager_get_default()));
    gdk_cairo_set_source_rgba(cairo, &colour);
    cairo_rectangle(cairo, 0, 0, width, height);
    cairo_fill(cairo);
}

static void on_toggled(GtkCheckButton *button, EspalierLayerCanvas *self) {
    unsigned bit = 1U << GPOINTER_TO_INT(g_object_get_data(G_OBJECT(button), "kind"));
    if (gtk_check_button_get_active(button))
        self->framing.hidden_kinds &= ~bit;
    else
        self->framing.hidden_kinds |= bit;
    repaint(self);
}

void espalier_layer_canvas_fill_legend(EspalierLayerCanvas *self, GtkFlowBox *legend) {
    for (LineKind kind = 0; kind < LINE_KIND_COUNT; kind++) {
        GtkWidget *swatch = g_object_new(GTK_TYPE_DRAWING_AREA, "content-height", 3, NULL);
        gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(swatch), draw_swatch, GINT_TO_POINTER(kind), NULL);
        g_signal_connect_object(adw_style_manager_get_default(), "notify::dark",
                                G_CALLBACK(gtk_widget_queue_draw), swatch, G_CONNECT_SWAPPED);
        GtkWidget *content = gtk_box_new(GTK_ORIENTATION_VERTICAL, 1);
        gtk_box_append(GTK_BOX(content), gtk_label_new(_(legend_entries[kind].label)));
        gtk_box_append(GTK_BOX(content), swatch);

        GtkWidget *button =
            g_object_new(GTK_TYPE_CHECK_BUTTON, "active", TRUE, "halign", GTK_ALIGN_CENTER, "child", content,
                         "tooltip-text", _(legend_entries[kind].tooltip), NULL);
        gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                       _(legend_entries[kind].label), -1);
        g_object_set_data(G_OBJECT(button), "kind", GINT_TO_POINTER(kind));
        g_signal_connect_object(button, "toggled", G_CALLBACK(on_toggled), self, 0);
        gtk_flow_box_append(legend, button);
        gtk_widget_set_focusable(gtk_widget_get_parent(button), FALSE);
    }
}
