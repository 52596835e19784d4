#include "gui/view/navigation.h"

#define GLIDE_MS 280
#define SETTLE_MS 200

static void moved(Navigation *self) {
    gtk_gl_area_queue_render(self->area);
    g_signal_emit_by_name(self->area, "moved");
}

static bool glides(const Navigation *self) {
    return self->glide && adw_animation_get_state(self->glide) == ADW_ANIMATION_PLAYING;
}

static void on_glide(double share, void *data) {
    Navigation *self = data;
    self->camera = camera_between(&self->glide_from, &self->glide_to, share);
    moved(self);
}

static void end_glide(Navigation *self) {
    if (glides(self))
        adw_animation_skip(self->glide);
}

static gboolean on_settled(void *data) {
    Navigation *self = data;
    self->settle_source = 0;
    moved(self);
    return G_SOURCE_REMOVE;
}

void navigation_draw_quickly(Navigation *self) {
    g_clear_handle_id(&self->settle_source, g_source_remove);
    self->settle_source = g_timeout_add_full(G_PRIORITY_LOW, SETTLE_MS, on_settled, self, NULL);
    gtk_gl_area_queue_render(self->area);
}

bool navigation_is_moving(const Navigation *self) {
    return self->drag == DRAG_ORBITS || self->drag == DRAG_PANS || self->settle_source || glides(self);
}

static void moved_by_user(Navigation *self) {
    if (glides(self))
        adw_animation_pause(self->glide);
    self->fitted = false;
    if (self->drag == DRAG_NONE)
        navigation_draw_quickly(self);
    moved(self);
}

/* Pointer, touch and keys. */

#define ORBIT_RAD_PER_PT 0.008
#define ZOOM_PER_NOTCH 1.2
#define TOUCHPAD_PT_PER_NOTCH 20.0
#define KEY_STEP_PT 24.0
#define CLICK_SLACK_PT 3.0

static GdkModifierType held_in(void *controller) {
    return gtk_event_controller_get_current_event_state(controller);
}

/* Returns the point under the pointer, and sets the camera to keep it there during a pan or a zoom. Over the
 * backdrop, returns the camera's target. */
static Vec3 grip_at(Navigation *self, double x_pt, double y_pt) {
    Vec3 point;
    if (!self->find_point(self->area, x_pt, y_pt, &point))
        return self->camera.target;
    camera_grip(&self->camera, point);
    return point;
}

static void drag_by(Navigation *self, double x_pt, double y_pt, bool pans) {
    Vec3 across = vec_sub(navigation_to_screen(self, x_pt, y_pt), navigation_to_screen(self, 0, 0));
    if (pans)
        camera_pan(&self->camera, across.x, across.y);
    else
        camera_orbit(&self->camera, self->pivot, -x_pt * ORBIT_RAD_PER_PT, y_pt * ORBIT_RAD_PER_PT);
    moved_by_user(self);
}

static void zoom_at(Navigation *self, double magnification, double x_pt, double y_pt) {
    Vec3 screen = navigation_to_screen(self, x_pt, y_pt);
    grip_at(self, x_pt, y_pt);
    camera_zoom(&self->camera, magnification, screen.x, screen.y);
    moved_by_user(self);
}

static bool is_primary(GtkGestureSingle *gesture) {
    return gtk_gesture_single_get_current_button(gesture) == GDK_BUTTON_PRIMARY;
}

static void on_drag_begin(Navigation *self, double x_pt, double y_pt, GtkGestureSingle *gesture) {
    gtk_widget_grab_focus(GTK_WIDGET(self->area));
    self->dragged_x = self->dragged_y = 0;
    self->pressed = self->pointer = (Pointer){x_pt, y_pt, held_in(gesture)};
    bool taken = is_primary(gesture) && self->tool.press && self->tool.press(self->pressed, self->tool.data);
    self->drag = taken ? DRAG_FOR_TOOL : DRAG_UNDECIDED;
}

static Pointer dragged_to(const Navigation *self, double x_pt, double y_pt, GtkGestureSingle *gesture) {
    return (Pointer){self->pressed.x_pt + x_pt, self->pressed.y_pt + y_pt, held_in(gesture)};
}

static void on_drag_update(Navigation *self, double x_pt, double y_pt, GtkGestureSingle *gesture) {
    self->pointer = dragged_to(self, x_pt, y_pt, gesture);
    if (self->drag == DRAG_FOR_TOOL && self->tool.drag)
        self->tool.drag(self->pointer, self->tool.data);
    if (self->drag == DRAG_UNDECIDED && hypot(x_pt, y_pt) > CLICK_SLACK_PT) {
        GdkModifierType held = self->pressed.held;
        bool pans = is_primary(gesture) ? held & GDK_SHIFT_MASK : !(held & GDK_CONTROL_MASK);
        self->drag = pans ? DRAG_PANS : DRAG_ORBITS;
        self->pivot = grip_at(self, self->pressed.x_pt, self->pressed.y_pt);
    }
    if (self->drag != DRAG_ORBITS && self->drag != DRAG_PANS)
        return;
    drag_by(self, x_pt - self->dragged_x, y_pt - self->dragged_y, self->drag == DRAG_PANS);
    self->dragged_x = x_pt;
    self->dragged_y = y_pt;
}

static void on_drag_end(Navigation *self, double x_pt, double y_pt, GtkGestureSingle *gesture) {
    Drag drag = self->drag;
    self->drag = DRAG_NONE;
    if (drag == DRAG_FOR_TOOL && self->tool.release) {
        self->tool.release(dragged_to(self, x_pt, y_pt, gesture), self->tool.data);
    } else if (drag == DRAG_UNDECIDED && is_primary(gesture)) {
        g_signal_emit_by_name(self->area, "clicked", self->pressed.x_pt, self->pressed.y_pt);
    } else if (drag == DRAG_ORBITS || drag == DRAG_PANS) {
        gtk_gl_area_queue_render(self->area);
        g_signal_emit_by_name(self->area, "moved");
    }
}

static void on_motion(Navigation *self, double x_pt, double y_pt) {
    self->pointer.x_pt = x_pt;
    self->pointer.y_pt = y_pt;
}

static gboolean on_scroll(Navigation *self, double across G_GNUC_UNUSED, double down,
                          GtkEventControllerScroll *scroll) {
    if (self->tool.press && held_in(scroll) & (GDK_CONTROL_MASK | GDK_ALT_MASK))
        return FALSE; /* leave it to the tool, as for resizing a brush */
    bool by_wheel = gtk_event_controller_scroll_get_unit(scroll) == GDK_SCROLL_UNIT_WHEEL;
    double notches = by_wheel ? down : down / TOUCHPAD_PT_PER_NOTCH;
    zoom_at(self, pow(ZOOM_PER_NOTCH, -notches), self->pointer.x_pt, self->pointer.y_pt);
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
        self->pivot = self->camera.target;
        drag_by(self, right * KEY_STEP_PT, down * KEY_STEP_PT, held & GDK_SHIFT_MASK);
    } else if (closer) {
        camera_zoom(&self->camera, pow(ZOOM_PER_NOTCH, closer), 0, 0);
        moved_by_user(self);
    }
    return right || down || closer;
}

static void *add_controller(Navigation *self, void *controller, const char *signal, GCallback handler) {
    g_signal_connect_swapped(controller, signal, handler, self);
    gtk_widget_add_controller(GTK_WIDGET(self->area), controller);
    return controller;
}

static void add_gestures(Navigation *self) {
    gtk_widget_set_focusable(GTK_WIDGET(self->area), TRUE);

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

/* Moves that the program asks for. */

void navigation_attach(Navigation *self, GtkGLArea *area, PointFinder find_point) {
    *self = (Navigation){
        .area = area, .find_point = find_point, .camera = camera_first_view((Box){{0, 0, 0}, {1, 1, 1}}, 1)};
    self->glide = adw_timed_animation_new(GTK_WIDGET(area), 0, 1, GLIDE_MS,
                                          adw_callback_animation_target_new(on_glide, self, NULL));
    add_gestures(self);
}

void navigation_clear(Navigation *self) {
    self->tool = (ViewTool){0};
    g_clear_handle_id(&self->settle_source, g_source_remove);
    g_clear_object(&self->glide);
}

/* Changes the framing of the camera, and also of the end of any glide under way, which would otherwise undo
 * the change. */
static void reframe(Navigation *self, Box subject, double aspect, bool orthographic) {
    Camera *const cameras[] = {&self->camera, &self->glide_to};
    for (int i = 0; i < 1 + glides(self); i++) {
        cameras[i]->subject = subject;
        cameras[i]->aspect = aspect;
        cameras[i]->orthographic = orthographic;
    }
    if (self->fitted)
        camera_fit(cameras[glides(self)]);
}

void navigation_set_subject(Navigation *self, Box subject) {
    reframe(self, subject, self->camera.aspect, self->camera.orthographic);
    moved(self);
}

void navigation_set_new_subject(Navigation *self, Box subject, Viewpoint viewpoint) {
    end_glide(self);
    camera_turn_to(&self->camera, viewpoint);
    self->fitted = true;
    navigation_set_subject(self, subject);
}

void navigation_shift(Navigation *self, Vec3 shift) {
    Vec3 *points[] = {&self->camera.target, &self->glide_from.target, &self->glide_to.target, &self->pivot};
    for (size_t i = 0; i < G_N_ELEMENTS(points); i++)
        *points[i] = vec_add(*points[i], shift);
}

void navigation_set_aspect(Navigation *self, double aspect) {
    reframe(self, self->camera.subject, aspect, self->camera.orthographic);
}

void navigation_set_orthographic(Navigation *self, bool orthographic) {
    reframe(self, self->camera.subject, self->camera.aspect, orthographic);
    moved(self);
    g_signal_emit_by_name(self->area, "changed");
}

void navigation_set_tool(Navigation *self, const ViewTool *tool) {
    ViewTool earlier = self->tool;
    self->tool = tool ? *tool : (ViewTool){0};
    if (self->drag != DRAG_FOR_TOOL)
        return;
    self->drag = DRAG_NONE;
    if (earlier.release)
        earlier.release(self->pointer, earlier.data);
}

void navigation_go_to(Navigation *self, const Camera *camera) {
    g_clear_handle_id(&self->settle_source, g_source_remove);
    self->glide_to = *camera;
    self->glide_from = self->camera;
    self->fitted = false;
    adw_animation_play(self->glide);
}

static void glide_to_fit(Navigation *self, Camera camera) {
    camera_fit(&camera);
    navigation_go_to(self, &camera);
    self->fitted = true;
}

void navigation_fit(Navigation *self) {
    glide_to_fit(self, glides(self) ? self->glide_to : self->camera);
}

void navigation_look_from(Navigation *self, Viewpoint viewpoint) {
    Camera camera = self->camera;
    camera_turn_to(&camera, viewpoint);
    glide_to_fit(self, camera);
}

Ray navigation_ray(const Navigation *self, double x_pt, double y_pt) {
    Vec3 screen = navigation_to_screen(self, x_pt, y_pt);
    return camera_ray(&self->camera, screen.x, screen.y);
}

Vec3 navigation_to_screen(const Navigation *self, double x_pt, double y_pt) {
    GtkWidget *area = GTK_WIDGET(self->area);
    return (Vec3){2 * x_pt / MAX(gtk_widget_get_width(area), 1) - 1,
                  1 - 2 * y_pt / MAX(gtk_widget_get_height(area), 1), 0};
}

bool navigation_locate(const Navigation *self, Vec3 at, double *x_pt, double *y_pt) {
    double x, y;
    bool in_front = camera_project(&self->camera, at, &x, &y);
    *x_pt = (x + 1) / 2 * gtk_widget_get_width(GTK_WIDGET(self->area));
    *y_pt = (1 - y) / 2 * gtk_widget_get_height(GTK_WIDGET(self->area));
    return in_front;
}
