#include "gui/view/compass.h"

#define KNOB_RADIUS_PT 9.0

enum {
    KNOB_COUNT = 6
};

/* The end of an axis. */
typedef struct {
    int axis;
    bool is_positive;
    Vec3 spot; /* in the area's points; z runs toward the eye */
} Knob;

static int farthest_first(const void *one, const void *other) {
    const Knob *a = one, *b = other;
    return (a->spot.z > b->spot.z) - (a->spot.z < b->spot.z);
}

static void place_knobs(GtkWidget *area, EspalierViewport *viewport, Knob *knobs) {
    Axes axes = camera_axes(&espalier_viewport_get_navigation(viewport)->camera);
    double middle = gtk_widget_get_width(area) / 2.0, arm = middle - KNOB_RADIUS_PT - 1;
    for (int i = 0; i < KNOB_COUNT; i++) {
        Vec3 end = vec_scale(axis_direction(i / 2), i % 2 ? arm : -arm);
        knobs[i] = (Knob){
            i / 2,
            i % 2,
            {middle + vec_dot(end, axes.right), middle - vec_dot(end, axes.up), vec_dot(end, axes.back)}};
    }
    qsort(knobs, KNOB_COUNT, sizeof *knobs, farthest_first);
}

static void draw_letter(GtkWidget *area, cairo_t *cairo, const Knob *knob) {
    static const char *const letters[] = {"X", "Y", "Z"};
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(area, letters[knob->axis]);
    PangoRectangle ink;
    pango_layout_get_pixel_extents(layout, &ink, NULL);
    cairo_set_source_rgb(cairo, 1, 1, 1);
    cairo_move_to(cairo, knob->spot.x - ink.x - ink.width / 2.0, knob->spot.y - ink.y - ink.height / 2.0);
    pango_cairo_show_layout(cairo, layout);
    cairo_new_path(cairo);
}

static void draw(GtkDrawingArea *area, cairo_t *cairo, int width, int height, void *viewport) {
    static const Colour colours[] = {{0.80F, 0.25F, 0.20F}, {0.12F, 0.56F, 0.36F}, {0.18F, 0.44F, 0.84F}};
    Knob knobs[KNOB_COUNT];
    place_knobs(GTK_WIDGET(area), viewport, knobs);
    for (const Knob *knob = knobs; knob < knobs + KNOB_COUNT; knob++) {
        Colour colour = colours[knob->axis];
        cairo_set_source_rgba(cairo, colour.red, colour.green, colour.blue, knob->is_positive ? 1 : 0.4);
        if (knob->is_positive) {
            cairo_move_to(cairo, width / 2.0, height / 2.0);
            cairo_line_to(cairo, knob->spot.x, knob->spot.y);
            cairo_stroke(cairo);
        }
        cairo_arc(cairo, knob->spot.x, knob->spot.y, KNOB_RADIUS_PT * (knob->is_positive ? 1 : 0.7), 0,
                  2 * M_PI);
        cairo_fill(cairo);
        if (knob->is_positive)
            draw_letter(GTK_WIDGET(area), cairo, knob);
    }
}

static void on_pressed(GtkGestureClick *click, int presses G_GNUC_UNUSED, double x_pt, double y_pt,
                       EspalierViewport *viewport) {
    static const Viewpoint viewpoints[3][2] = {{VIEWPOINT_LEFT, VIEWPOINT_RIGHT},
                                               {VIEWPOINT_FRONT, VIEWPOINT_BACK},
                                               {VIEWPOINT_BOTTOM, VIEWPOINT_TOP}};
    GtkWidget *area = gtk_event_controller_get_widget(GTK_EVENT_CONTROLLER(click));
    double middle = gtk_widget_get_width(area) / 2.0;
    Knob knobs[KNOB_COUNT];
    place_knobs(area, viewport, knobs);
    for (int i = KNOB_COUNT - 1; i >= 0; i--) {
        if (plan_distance(knobs[i].spot, (Vec3){x_pt, y_pt, 0}) > KNOB_RADIUS_PT + 1)
            continue;
        /* A knob that already faces the eye hides the opposite knob, so a click on it means that one. */
        bool faces_eye = plan_distance(knobs[i].spot, (Vec3){middle, middle, 0}) < 0.5;
        navigation_look_from(espalier_viewport_get_navigation(viewport),
                             viewpoints[knobs[i].axis][knobs[i].is_positive != faces_eye]);
        return;
    }
}

void compass_attach(GtkDrawingArea *area, EspalierViewport *viewport) {
    gtk_drawing_area_set_draw_func(area, draw, g_object_ref(viewport), g_object_unref);
    g_signal_connect_object(viewport, "moved", G_CALLBACK(gtk_widget_queue_draw), area, G_CONNECT_SWAPPED);
    GtkGesture *click = gtk_gesture_click_new();
    g_signal_connect_object(click, "pressed", G_CALLBACK(on_pressed), viewport, 0);
    gtk_widget_add_controller(GTK_WIDGET(area), GTK_EVENT_CONTROLLER(click));
}
