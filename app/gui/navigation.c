#include "gui/navigation.h"

#define ORBIT_RAD_PER_PT 0.008
#define ZOOM_PER_NOTCH 1.2
#define TOUCHPAD_PT_PER_NOTCH 20.0
#define KEY_STEP_PT 24.0

static void moved(Navigation *self) {
    self->fitted = false;
    gtk_gl_area_queue_render(self->area);
}

static double screen_x(const Navigation *self, double x_pt) {
    return 2 * x_pt / MAX(gtk_widget_get_width(GTK_WIDGET(self->area)), 1);
}

static double screen_y(const Navigation *self, double y_pt) {
    return -2 * y_pt / MAX(gtk_widget_get_height(GTK_WIDGET(self->area)), 1);
}

static void drag_by(Navigation *self, double x_pt, double y_pt, bool pans) {
    if (pans)
        camera_pan(&self->camera, screen_x(self, x_pt), screen_y(self, y_pt));
    else
        camera_orbit(&self->camera, -x_pt * ORBIT_RAD_PER_PT, y_pt * ORBIT_RAD_PER_PT);
    moved(self);
}

static void zoom_at(Navigation *self, double magnification, double x_pt, double y_pt) {
    camera_zoom(&self->camera, magnification, screen_x(self, x_pt) - 1, screen_y(self, y_pt) + 1);
    moved(self);
}

static void on_drag_begin(Navigation *self) {
    self->dragged_x = self->dragged_y = 0;
    gtk_widget_grab_focus(GTK_WIDGET(self->area));
}

static void on_drag_update(Navigation *self, double x_pt, double y_pt, GtkGestureSingle *gesture) {
    GdkModifierType held = gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(gesture));
    bool pans = gtk_gesture_single_get_current_button(gesture) != GDK_BUTTON_PRIMARY || held & GDK_SHIFT_MASK;
    self->dragging = true;
    drag_by(self, x_pt - self->dragged_x, y_pt - self->dragged_y, pans);
    self->dragged_x = x_pt;
    self->dragged_y = y_pt;
}

static void on_drag_end(Navigation *self) {
    if (self->dragging)
        gtk_gl_area_queue_render(self->area);
    self->dragging = false;
}

static void on_motion(Navigation *self, double x_pt, double y_pt) {
    self->pointer_x = x_pt;
    self->pointer_y = y_pt;
}

static gboolean on_scroll(Navigation *self, double across G_GNUC_UNUSED, double down,
                          GtkEventControllerScroll *scroll) {
    bool by_wheel = gtk_event_controller_scroll_get_unit(scroll) == GDK_SCROLL_UNIT_WHEEL;
    double notches = by_wheel ? down : down / TOUCHPAD_PT_PER_NOTCH;
    zoom_at(self, pow(ZOOM_PER_NOTCH, -notches), self->pointer_x, self->pointer_y);
    return TRUE;
}

static void on_pinch_begin(Navigation *self) {
    self->pinched = 1;
}

static void on_pinch(Navigation *self, double scale, GtkGesture *gesture) {
    double x_pt = 0;
    double y_pt = 0;
    if (scale <= 0 || !gtk_gesture_get_bounding_box_center(gesture, &x_pt, &y_pt))
        return;
    zoom_at(self, scale / self->pinched, x_pt, y_pt);
    self->pinched = scale;
}

static gboolean on_key(Navigation *self, guint key, guint code G_GNUC_UNUSED, GdkModifierType held) {
    int right = (key == GDK_KEY_Right) - (key == GDK_KEY_Left);
    int down = (key == GDK_KEY_Down) - (key == GDK_KEY_Up);
    int closer = (key == GDK_KEY_plus || key == GDK_KEY_equal || key == GDK_KEY_KP_Add) -
                 (key == GDK_KEY_minus || key == GDK_KEY_KP_Subtract);
    if (right || down) {
        drag_by(self, right * KEY_STEP_PT, down * KEY_STEP_PT, held & GDK_SHIFT_MASK);
    } else if (closer) {
        camera_zoom(&self->camera, pow(ZOOM_PER_NOTCH, closer), 0, 0);
        moved(self);
    }
    return right || down || closer;
}

static void *add_controller(Navigation *self, void *controller, const char *signal, GCallback handler) {
    g_signal_connect_swapped(controller, signal, handler, self);
    gtk_widget_add_controller(GTK_WIDGET(self->area), controller);
    return controller;
}

void navigation_attach(Navigation *self, GtkGLArea *area) {
    *self = (Navigation){.area = area, .camera = camera_first_view((Box){{0, 0, 0}, {1, 1, 1}}, 1)};
    gtk_widget_set_focusable(GTK_WIDGET(area), TRUE);

    void *drag = add_controller(self, gtk_gesture_drag_new(), "drag-update", G_CALLBACK(on_drag_update));
    gtk_gesture_single_set_button(drag, 0);
    g_signal_connect_swapped(drag, "drag-begin", G_CALLBACK(on_drag_begin), self);
    g_signal_connect_swapped(drag, "drag-end", G_CALLBACK(on_drag_end), self);

    void *pinch = add_controller(self, gtk_gesture_zoom_new(), "scale-changed", G_CALLBACK(on_pinch));
    g_signal_connect_swapped(pinch, "begin", G_CALLBACK(on_pinch_begin), self);

    void *motion = add_controller(self, gtk_event_controller_motion_new(), "motion", G_CALLBACK(on_motion));
    g_signal_connect_swapped(motion, "enter", G_CALLBACK(on_motion), self);

    add_controller(self, gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL), "scroll",
                   G_CALLBACK(on_scroll));
    add_controller(self, gtk_event_controller_key_new(), "key-pressed", G_CALLBACK(on_key));
}

void navigation_set_subject(Navigation *self, Box subject, bool is_new_part) {
    if (is_new_part) {
        self->camera = camera_first_view(subject, self->camera.aspect);
        self->fitted = true;
    }
    self->camera.subject = subject;
    if (self->fitted)
        camera_fit(&self->camera);
}

void navigation_set_aspect(Navigation *self, double aspect) {
    self->camera.aspect = aspect;
    if (self->fitted)
        camera_fit(&self->camera);
}

void navigation_fit(Navigation *self) {
    camera_fit(&self->camera);
    self->fitted = true;
    gtk_gl_area_queue_render(self->area);
}
