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

void navigation_hurry(Navigation *self) {
    g_clear_handle_id(&self->settle_source, g_source_remove);
    self->settle_source = g_timeout_add_full(G_PRIORITY_LOW, SETTLE_MS, on_settled, self, NULL);
    gtk_gl_area_queue_render(self->area);
}

bool navigation_is_moving(const Navigation *self) {
    return self->drag == DRAG_ORBITS || self->drag == DRAG_PANS || self->settle_source || glides(self);
}

void navigation_moved_by_hand(Navigation *self) {
    if (glides(self))
        adw_animation_pause(self->glide);
    self->fitted = false;
    if (self->drag == DRAG_NONE)
        navigation_hurry(self);
    moved(self);
}

void navigation_attach(Navigation *self, GtkGLArea *area, PointFinder find_point) {
    *self = (Navigation){
        .area = area, .find_point = find_point, .camera = camera_first_view((Box){{0, 0, 0}, {1, 1, 1}}, 1)};
    self->glide = adw_timed_animation_new(GTK_WIDGET(area), 0, 1, GLIDE_MS,
                                          adw_callback_animation_target_new(on_glide, self, NULL));
    navigation_add_gestures(self);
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

void navigation_set_subject(Navigation *self, Box subject, bool is_new_part) {
    if (is_new_part) {
        end_glide(self);
        camera_turn_to(&self->camera, VIEWPOINT_BELOW);
        self->fitted = true;
    }
    reframe(self, subject, self->camera.aspect, self->camera.orthographic);
    moved(self);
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
