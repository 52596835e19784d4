#include "gui/view/compass.h"
#include "gui/view/style.h"
#include "gui/view/view-private.h"

#include <glib/gi18n.h>

/* A visit to a finding shows a sphere round it. The radius is the greater of these multiples of the part's
 * diagonal and of the place's. */
#define CONTEXT_SHARE_OF_PART 0.1
#define CONTEXT_IN_PLACES 1.4

G_DEFINE_FINAL_TYPE(EspalierView, espalier_view, ADW_TYPE_BIN)

static Navigation *navigation_of(EspalierView *self) {
    return espalier_viewport_get_navigation(self->viewport);
}

void espalier_view_follow(EspalierView *self, EspalierDocument *document) {
    espalier_viewport_follow(self->viewport, document);
}

void espalier_view_fit(EspalierView *self) {
    navigation_fit(navigation_of(self));
}

void espalier_view_reveal(EspalierView *self, Show show) {
    Look look = *espalier_viewport_get_look(self->viewport);
    if (look.shown[show])
        return;
    look.shown[show] = true;
    espalier_viewport_set_look(self->viewport, &look);
}

void espalier_view_visit(EspalierView *self, const Place *place) {
    const Scene *scene = espalier_viewport_get_scene(self->viewport);
    if (!scene || !scene->job->solid)
        return;
    Look look = *espalier_viewport_get_look(self->viewport);
    Camera camera = navigation_of(self)->camera;
    look.section.cuts &= section_keeps(&look.section, place->at);
    if (look.shown[SHOW_PART] && !look.see_through)
        look.see_through = !pick_clear_view(scene->job, &look.section, place->at, &camera);
    espalier_viewport_set_look(self->viewport, &look);

    double radius_mm = greater(CONTEXT_IN_PLACES * vec_length(box_size(place->bounds)),
                               CONTEXT_SHARE_OF_PART * vec_length(box_size(scene->bounds)));
    camera_frame(&camera, place->at, radius_mm);
    navigation_go_to(navigation_of(self), &camera);
    espalier_marks_point_out(self->marks, place->at);
}

bool espalier_view_pick(EspalierView *self, double x_pt, double y_pt, Pick *pick) {
    return espalier_viewport_pick(self->viewport, x_pt, y_pt, pick);
}

bool espalier_view_pick_contact(EspalierView *self, double x_pt, double y_pt, size_t *index) {
    const Rod *contact = espalier_viewport_pick_contact(self->viewport, x_pt, y_pt);
    if (contact)
        *index = contact->item;
    return contact != NULL;
}

bool espalier_view_locate(EspalierView *self, Vec3 at, double *x_pt, double *y_pt) {
    return navigation_locate(navigation_of(self), at, x_pt, y_pt);
}

void espalier_view_set_tool(EspalierView *self, const ViewTool *tool) {
    navigation_set_tool(navigation_of(self), tool);
    gtk_widget_set_cursor_from_name(GTK_WIDGET(self->viewport), tool ? "crosshair" : NULL);
}

void espalier_view_set_brush(EspalierView *self, double radius_mm, Paint paint) {
    espalier_marks_set_brush(self->marks, radius_mm, paint);
}

void espalier_view_show_edits(EspalierView *self, Edits *edits) {
    espalier_viewport_show_edits(self->viewport, edits);
}

static void on_changed(EspalierView *self) {
    const GError *error = gtk_gl_area_get_error(GTK_GL_AREA(self->viewport));
    bool has_picture = !error && espalier_viewport_get_scene(self->viewport);
    gtk_widget_set_visible(self->controls, has_picture);
    gtk_widget_set_visible(GTK_WIDGET(self->compass), has_picture);
    gtk_widget_set_visible(self->legend_holder, has_picture);
    gtk_widget_set_visible(GTK_WIDGET(self->no_picture), error != NULL);
    if (error) {
        g_autofree char *text = g_markup_printf_escaped(
            "%s\n\n<small>%s</small>",
            _("It needs OpenGL 3.3 or OpenGL ES 3.0. Supports are still made, verified and exported."),
            error->message);
        adw_status_page_set_description(self->no_picture, text);
    }
    view_update_actions(self);
}

static gboolean grab_focus(GtkWidget *widget) {
    return gtk_widget_grab_focus(GTK_WIDGET(ESPALIER_VIEW(widget)->viewport));
}

static void finalize(GObject *object) {
    g_object_unref(ESPALIER_VIEW(object)->actions);
    G_OBJECT_CLASS(espalier_view_parent_class)->finalize(object);
}

static void espalier_view_class_init(EspalierViewClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    widget_class->grab_focus = grab_focus;
    g_type_ensure(ESPALIER_TYPE_LEGEND);
    g_type_ensure(ESPALIER_TYPE_MARKS);
    g_type_ensure(ESPALIER_TYPE_VIEWPORT);
    gtk_widget_class_set_template_from_resource(widget_class, VIEW_RESOURCE_FOLDER "view.ui");
    gtk_widget_class_bind_template_child(widget_class, EspalierView, viewport);
    gtk_widget_class_bind_template_child(widget_class, EspalierView, marks);
    gtk_widget_class_bind_template_child(widget_class, EspalierView, legend);
    gtk_widget_class_bind_template_child(widget_class, EspalierView, compass);
    gtk_widget_class_bind_template_child(widget_class, EspalierView, controls);
    gtk_widget_class_bind_template_child(widget_class, EspalierView, legend_holder);
    gtk_widget_class_bind_template_child(widget_class, EspalierView, section_bar);
    gtk_widget_class_bind_template_child(widget_class, EspalierView, section_position);
    gtk_widget_class_bind_template_child(widget_class, EspalierView, no_picture);
}

static void espalier_view_init(EspalierView *self) {
    view_style_load();
    gtk_widget_init_template(GTK_WIDGET(self));
    view_add_actions(self);
    espalier_marks_follow(self->marks, self->viewport);
    espalier_legend_follow(self->legend, self->viewport);
    compass_attach(self->compass, self->viewport);
    g_signal_connect_object(self->viewport, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->viewport, "realize", G_CALLBACK(on_changed), self,
                            G_CONNECT_SWAPPED | G_CONNECT_AFTER);
    on_changed(self);
}
