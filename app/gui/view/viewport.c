#include "gui/view/viewport.h"

#include "gui/view/distance-map.h"
#include "render/pending-edits.h"
#include "render/simulated.h"

/* How far the pointer may be from a beam or a contact and still pick it. */
#define BEAM_SLACK_PT 2.0
#define CONTACT_SLACK_PT 7.0

struct _EspalierViewport {
    GtkGLArea parent_instance;
    Renderer *renderer;
    Scene *scene;
    Scene *pickable; /* the latest scene whose job has a solid, which one in mid-run may lack */
    Surroundings *surroundings;
    Vec3 shift; /* of the coordinates that the camera is in; see surroundings.h */
    bool awaits_new_build, frames_plate;
    bool running;
    Edits *edits;
    PendingEdits pending;
    DistanceMap distances;
    SimulatedArrays simulated;
    ViewOptions options;
    Navigation navigation;
    int height_px;
    FrameStats stats;
};

G_DEFINE_FINAL_TYPE(EspalierViewport, espalier_viewport, GTK_TYPE_GL_AREA)

Palette espalier_viewport_palette(void) {
    return palette_for_style(adw_style_manager_get_dark(adw_style_manager_get_default()));
}

static void realize(GtkWidget *widget) {
    GtkGLArea *area = GTK_GL_AREA(widget);
    GTK_WIDGET_CLASS(espalier_viewport_parent_class)->realize(widget);
    gtk_gl_area_make_current(area);
    if (gtk_gl_area_get_error(area))
        return;
    g_autoptr(GError) error = NULL;
    ESPALIER_VIEWPORT(widget)->renderer = renderer_new(&error);
    if (error)
        gtk_gl_area_set_error(area, error);
}

static void unrealize(GtkWidget *widget) {
    gtk_gl_area_make_current(GTK_GL_AREA(widget));
    g_clear_pointer(&ESPALIER_VIEWPORT(widget)->renderer, renderer_free);
    GTK_WIDGET_CLASS(espalier_viewport_parent_class)->unrealize(widget);
}

static void size_allocate(GtkWidget *widget, int width_pt, int height_pt, int baseline) {
    GTK_WIDGET_CLASS(espalier_viewport_parent_class)->size_allocate(widget, width_pt, height_pt, baseline);
    navigation_set_aspect(&ESPALIER_VIEWPORT(widget)->navigation,
                          (double)MAX(width_pt, 1) / MAX(height_pt, 1));
}

static void resize(GtkGLArea *area, int width_px, int height_px) {
    EspalierViewport *self = ESPALIER_VIEWPORT(area);
    self->stats.width_px = width_px;
    self->height_px = height_px;
}

static Detail needed_detail(const EspalierViewport *self) {
    if (navigation_is_moving(&self->navigation))
        return DETAIL_MOVING;
    return self->running ? DETAIL_PASSING : DETAIL_FULL;
}

static gboolean render(GtkGLArea *area, GdkGLContext *context G_GNUC_UNUSED) {
    EspalierViewport *self = ESPALIER_VIEWPORT(area);
    Frame frame = {
        .scene = self->scene,
        .surroundings = self->surroundings,
        .marks_selection = true,
        .extras[ARRAY_PENDING_PAINT] = self->pending.paint,
        .extras[ARRAY_CONTACTS] = self->pending.contacts,
        .extras[ARRAY_DISTANCES] = self->distances.fine,
        .extras[ARRAY_COARSE_DISTANCES] = self->distances.coarse,
        .extras[ARRAY_SIMULATED_PART] = self->simulated.surface,
        .extras[ARRAY_SIMULATED_BEAMS] = self->simulated.rods,
        .camera = self->navigation.camera,
        .options = self->options,
        .palette = espalier_viewport_palette(),
        .width_px = self->stats.width_px,
        .height_px = self->height_px,
        .scale = gtk_widget_get_scale_factor(GTK_WIDGET(area)),
        .detail = needed_detail(self),
    };
    self->stats.triangles = renderer_draw(self->renderer, &frame);
    self->stats.frames++;
    return TRUE;
}

static void announce(void *data) {
    gtk_gl_area_queue_render(data);
    g_signal_emit_by_name(data, "changed");
}

static void update_distances(EspalierViewport *self) {
    bool wanted = self->scene && self->options.overhang_colours == OVERHANGS_BY_DISTANCE;
    distance_map_ask(&self->distances, wanted ? self->scene->job : NULL, announce, self);
}

bool espalier_viewport_shows_simulation(EspalierViewport *self) {
    return self->scene && self->scene->open_faces && self->options.simulated.field != SIMULATED_NOTHING;
}

static void update_simulated(EspalierViewport *self) {
    simulated_arrays_clear(&self->simulated);
    if (espalier_viewport_shows_simulation(self))
        self->simulated = simulated_arrays(self->scene->job->simulation, self->scene->open_faces,
                                           &self->scene->job->settings, self->options.simulated);
}

static const Job *surface_job(const EspalierViewport *self) {
    return self->pickable ? self->pickable->job : NULL;
}

static bool update_pending(EspalierViewport *self) {
    if (self->scene)
        return pending_edits_update(&self->pending, self->edits, self->scene, surface_job(self));
    pending_edits_clear(&self->pending);
    return false;
}

static void show_scene(EspalierViewport *self, Scene *scene) {
    if (!scene || scene->job->solid || (self->pickable && !scene_same_place(scene, self->pickable))) {
        scene_unref(self->pickable);
        self->pickable = scene && scene->job->solid ? scene_ref(scene) : NULL;
    }
    scene_unref(self->scene);
    self->scene = scene_ref(scene);
    update_pending(self);
    update_distances(self);
    update_simulated(self);
}

static Box subject_of(const EspalierViewport *self) {
    const Surroundings *around = self->surroundings;
    return self->frames_plate ? boxes_united(around->parts, around->plate) : around->parts;
}

static void show_surroundings(EspalierViewport *self, Surroundings *around) {
    surroundings_unref(self->surroundings);
    self->surroundings = surroundings_ref(around);
    if (!around)
        return;
    Vec3 change = vec_sub(self->shift, around->shift);
    self->shift = around->shift;
    navigation_shift(&self->navigation, change);
    self->options.section.position_mm += along_axis(change, self->options.section.axis);
    if (!self->awaits_new_build) {
        navigation_set_subject(&self->navigation, subject_of(self));
        return;
    }
    self->awaits_new_build = self->options.section.cuts = false;
    navigation_set_new_subject(&self->navigation, subject_of(self),
                               around->part_count > 1 ? VIEWPOINT_CORNER : VIEWPOINT_BELOW);
}

static void on_opened(EspalierViewport *self) {
    self->awaits_new_build = true;
}

static void on_changed(EspalierViewport *self, EspalierDocument *document) {
    Scene *scene = espalier_document_get_scene(document);
    bool running = espalier_document_get_status(document).state == STATE_RUNNING;
    if (self->running && !running)
        gtk_gl_area_queue_render(GTK_GL_AREA(self));
    self->running = running;
    Surroundings *around = espalier_document_get_surroundings(document);
    if (scene == self->scene && (!scene || surroundings_equal(around, self->surroundings)))
        return;
    if (scene != self->scene)
        show_scene(self, scene);
    show_surroundings(self, around);
    announce(self);
}

void espalier_viewport_show_edits(EspalierViewport *self, Edits *edits) {
    edits_ref(edits);
    edits_unref(self->edits);
    self->edits = edits;
    if (update_pending(self))
        navigation_draw_quickly(&self->navigation);
}

static void on_edits_changed(EspalierViewport *self, EspalierDocument *document) {
    espalier_viewport_show_edits(self, espalier_document_get_edits(document));
}

void espalier_viewport_follow(EspalierViewport *self, EspalierDocument *document) {
    g_signal_connect_object(document, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "opened", G_CALLBACK(on_opened), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "edits-changed", G_CALLBACK(on_edits_changed), self, G_CONNECT_SWAPPED);
}

const ViewOptions *espalier_viewport_get_options(EspalierViewport *self) {
    return &self->options;
}

void espalier_viewport_set_options(EspalierViewport *self, const ViewOptions *options) {
    self->options = *options;
    update_distances(self);
    update_simulated(self);
    announce(self);
}

Navigation *espalier_viewport_get_navigation(EspalierViewport *self) {
    return &self->navigation;
}

FrameStats espalier_viewport_get_stats(EspalierViewport *self) {
    return self->stats;
}

const Scene *espalier_viewport_get_scene(EspalierViewport *self) {
    return self->scene;
}

const Surroundings *espalier_viewport_get_surroundings(EspalierViewport *self) {
    return self->surroundings;
}

void espalier_viewport_set_frames_plate(EspalierViewport *self, bool frames_plate) {
    self->frames_plate = frames_plate;
    if (self->surroundings)
        navigation_set_subject(&self->navigation, subject_of(self));
}

bool espalier_viewport_shows_distances(EspalierViewport *self) {
    return self->distances.fine != NULL;
}

static double screen_per_pt(EspalierViewport *self) {
    return 2.0 / MAX(gtk_widget_get_height(GTK_WIDGET(self)), 1);
}

static SceneHit hit_own(EspalierViewport *self, double x_pt, double y_pt) {
    if (!self->scene)
        return (SceneHit){.kind = HIT_NOTHING};
    const Camera *camera = &self->navigation.camera;
    return pick_in_scene(self->scene, &self->options, navigation_ray(&self->navigation, x_pt, y_pt),
                         BEAM_SLACK_PT * screen_per_pt(self) / camera_scale_at(camera, camera->target));
}

SceneHit espalier_viewport_hit_test(EspalierViewport *self, double x_pt, double y_pt) {
    Vec3 at;
    return espalier_viewport_pick_neighbour(self, x_pt, y_pt, &at) ? (SceneHit){.kind = HIT_NOTHING}
                                                                   : hit_own(self, x_pt, y_pt);
}

bool espalier_viewport_pick(EspalierViewport *self, double x_pt, double y_pt, Pick *pick) {
    Vec3 at;
    return self->pickable && !espalier_viewport_pick_neighbour(self, x_pt, y_pt, &at) &&
           pick_surface(surface_job(self), &self->options.section,
                        navigation_ray(&self->navigation, x_pt, y_pt), pick);
}

const Neighbour *espalier_viewport_pick_neighbour(EspalierViewport *self, double x_pt, double y_pt,
                                                  Vec3 *at) {
    if (!self->surroundings || !self->options.shown[SHOW_PART])
        return NULL;
    Ray ray = navigation_ray(&self->navigation, x_pt, y_pt);
    const Neighbour *neighbour = surroundings_pick(self->surroundings, &self->options.section, ray, at);
    SceneHit own = neighbour ? hit_own(self, x_pt, y_pt) : (SceneHit){.kind = HIT_NOTHING};
    return own.kind != HIT_NOTHING && vec_dot(vec_sub(own.at, *at), ray.direction) < 0 ? NULL : neighbour;
}

const Rod *espalier_viewport_pick_contact(EspalierViewport *self, double x_pt, double y_pt) {
    if (!self->pickable)
        return NULL;
    GBytes *by_hand = self->pending.contacts;
    Vec3 screen = navigation_to_screen(&self->navigation, x_pt, y_pt);
    return pick_contact(by_hand ? by_hand : self->scene->arrays[ARRAY_CONTACTS], surface_job(self),
                        &self->options, &self->navigation.camera, screen.x, screen.y,
                        CONTACT_SLACK_PT * screen_per_pt(self));
}

static bool find_point(void *self, double x_pt, double y_pt, Vec3 *point) {
    SceneHit hit = espalier_viewport_hit_test(self, x_pt, y_pt);
    *point = hit.at;
    return hit.kind != HIT_NOTHING || espalier_viewport_pick_neighbour(self, x_pt, y_pt, point);
}

static void dispose(GObject *object) {
    EspalierViewport *self = ESPALIER_VIEWPORT(object);
    navigation_clear(&self->navigation);
    distance_map_clear(&self->distances);
    simulated_arrays_clear(&self->simulated);
    pending_edits_clear(&self->pending);
    g_clear_pointer(&self->edits, edits_unref);
    g_clear_pointer(&self->pickable, scene_unref);
    g_clear_pointer(&self->scene, scene_unref);
    g_clear_pointer(&self->surroundings, surroundings_unref);
    G_OBJECT_CLASS(espalier_viewport_parent_class)->dispose(object);
}

static void espalier_viewport_class_init(EspalierViewportClass *class) {
    G_OBJECT_CLASS(class)->dispose = dispose;
    GTK_WIDGET_CLASS(class)->realize = realize;
    GTK_WIDGET_CLASS(class)->unrealize = unrealize;
    GTK_WIDGET_CLASS(class)->size_allocate = size_allocate;
    GTK_GL_AREA_CLASS(class)->resize = resize;
    GTK_GL_AREA_CLASS(class)->render = render;
    GType type = G_TYPE_FROM_CLASS(class);
    g_signal_new("changed", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    g_signal_new("moved", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    g_signal_new("clicked", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2, G_TYPE_DOUBLE,
                 G_TYPE_DOUBLE);
}

static void espalier_viewport_init(EspalierViewport *self) {
    GtkGLArea *area = GTK_GL_AREA(self);
    self->options = view_options_default();
    gtk_gl_area_set_has_depth_buffer(area, TRUE);
    gtk_gl_area_set_has_stencil_buffer(area, TRUE);
    gtk_gl_area_set_auto_render(area, FALSE);
    navigation_attach(&self->navigation, area, find_point);
    g_signal_connect_object(adw_style_manager_get_default(), "notify::dark", G_CALLBACK(announce), self,
                            G_CONNECT_SWAPPED);
}
