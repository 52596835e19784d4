#include "gui/viewport.h"

#include "gui/navigation.h"
#include "render/renderer.h"

struct _EspalierViewport {
    GtkGLArea parent_instance;
    Renderer *renderer;
    Scene *scene;
    bool running;
    int width_px, height_px;
    Navigation navigation;
};

G_DEFINE_FINAL_TYPE(EspalierViewport, espalier_viewport, GTK_TYPE_GL_AREA)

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

static void resize(GtkGLArea *area, int width_px, int height_px) {
    EspalierViewport *self = ESPALIER_VIEWPORT(area);
    self->width_px = width_px;
    self->height_px = height_px;
    navigation_set_aspect(&self->navigation, (double)width_px / height_px);
}

static gboolean render(GtkGLArea *area, GdkGLContext *context G_GNUC_UNUSED) {
    EspalierViewport *self = ESPALIER_VIEWPORT(area);
    Frame frame = {
        .scene = self->scene,
        .camera = self->navigation.camera,
        .palette = palette_for_style(adw_style_manager_get_dark(adw_style_manager_get_default())),
        .width_px = self->width_px,
        .height_px = self->height_px,
        .scale = gtk_widget_get_scale_factor(GTK_WIDGET(area)),
        .hurried = self->running || self->navigation.dragging,
    };
    renderer_draw(self->renderer, &frame);
    return TRUE;
}

static void on_changed(EspalierViewport *self, EspalierDocument *document) {
    Scene *scene = espalier_document_get_scene(document);
    bool running = espalier_document_get_status(document).state == STATE_RUNNING;
    if (scene == self->scene && (running || !self->running))
        return;
    if (scene)
        navigation_set_subject(&self->navigation, scene->bounds, !self->scene);
    scene_unref(self->scene);
    self->scene = scene_ref(scene);
    self->running = running;
    gtk_gl_area_queue_render(GTK_GL_AREA(self));
}

void espalier_viewport_follow(EspalierViewport *self, EspalierDocument *document) {
    g_signal_connect_object(document, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
}

void espalier_viewport_fit(EspalierViewport *self) {
    navigation_fit(&self->navigation);
}

static void finalize(GObject *object) {
    scene_unref(ESPALIER_VIEWPORT(object)->scene);
    G_OBJECT_CLASS(espalier_viewport_parent_class)->finalize(object);
}

static void espalier_viewport_class_init(EspalierViewportClass *class) {
    G_OBJECT_CLASS(class)->finalize = finalize;
    GTK_WIDGET_CLASS(class)->realize = realize;
    GTK_WIDGET_CLASS(class)->unrealize = unrealize;
    GTK_GL_AREA_CLASS(class)->resize = resize;
    GTK_GL_AREA_CLASS(class)->render = render;
}

static void espalier_viewport_init(EspalierViewport *self) {
    GtkGLArea *area = GTK_GL_AREA(self);
    gtk_gl_area_set_has_depth_buffer(area, TRUE);
    gtk_gl_area_set_auto_render(area, FALSE);
    navigation_attach(&self->navigation, area);
    g_signal_connect_object(adw_style_manager_get_default(), "notify::dark",
                            G_CALLBACK(gtk_gl_area_queue_render), self, G_CONNECT_SWAPPED);
}
