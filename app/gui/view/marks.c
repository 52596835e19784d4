#include "gui/view/marks.h"

#include "gui/view/handles.h"

#include <glib/gi18n.h>

/* The readout, which describes the thing under the pointer. */

/* Appends a line. The first one is set in bold as the heading. */
G_GNUC_PRINTF(2, 3) static void add_line(GString *markup, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = g_markup_vprintf_escaped(format, arguments);
    va_end(arguments);
    g_string_append_printf(markup, markup->len ? "\n%s" : "<b>%s</b>", line);
}

static double degrees(double angle_rad) {
    return angle_rad * 180 / M_PI;
}

static uint8_t byte_at(GBytes *bytes, size_t index) {
    return bytes ? ((const uint8_t *)g_bytes_get_data(bytes, NULL))[index] : 0;
}

static void describe_face(GString *markup, const Job *job, SceneHit hit) {
    static const char *const paints[PAINT_COUNT] = {
        [PAINT_SUPPORT] = N_("Painted: support here"),
        [PAINT_NO_SUPPORT] = N_("Painted: no supports here"),
        [PAINT_NO_FEET] = N_("Painted: no feet here"),
        [PAINT_MACHINED] = N_("Painted: machined later"),
    };
    double upward = mesh_surface_normal(job_surface(job), hit.item).z,
           slope_deg = degrees(acos(lesser(fabs(upward), 1)));
    Rules rules = rules_of(&job->settings);
    if (byte_at(job->overhangs ? job->overhangs->face_flags : NULL, hit.item))
        add_line(markup, "%s",
                 self_support_holds(job->solid, &rules, (uint32_t)hit.item, hit.at)
                     ? _("Self-supporting overhang")
                     : _("Overhang"));
    else if (slope_deg > 89.95)
        add_line(markup, "%s", _("Wall"));
    else
        add_line(markup, "%s", upward > 0 ? _("Upward face") : _("Downward face"));
    add_line(markup, _("%.1f° from the horizontal"), slope_deg);
    add_line(markup, _("%.2f mm above the plate"), hit.at.z);
    Paint paint = byte_at(job->painted ? job->painted->paint : NULL, hit.item);
    if (paint != PAINT_NONE)
        add_line(markup, "%s", _(paints[paint]));
}

static size_t contacts_carried(const Scene *scene, const Beam *beam) {
    g_auto(Structure) structure = structure_make(scene->supports, &scene->job->settings);
    return structure.paths[beam->top].tips;
}

static void describe_estimates(GString *markup, const Measures *estimate) {
    add_line(markup, _("Estimated slenderness %.0f"), estimate->of[MEASURE_SLENDERNESS]);
    add_line(markup, _("Estimated bending %.1f MPa"), estimate->of[MEASURE_BENDING]);
    add_line(markup, _("Estimated heat path %.0f K/W"), estimate->of[MEASURE_HEAT]);
}

static void describe_beam(GString *markup, const Scene *scene, size_t index) {
    const Job *job = scene->job;
    const Beam *beam = &scene->supports->beams.items[index];
    const Node *top = supports_top(scene->supports, beam), *bottom = supports_bottom(scene->supports, beam);
    double length_mm = vec_distance(top->at, bottom->at);
    if (beam->is_brace) {
        add_line(markup, _("Brace, %.2f mm long"), length_mm);
    } else {
        size_t carried = contacts_carried(scene, beam);
        add_line(markup, _("Beam, %.2f mm long"), length_mm);
        add_line(markup, ngettext("Carries %zu contact", "Carries %zu contacts", carried), carried);
    }
    add_line(markup, _("%.2f mm thick, %.1f° from the horizontal"), 2 * beam->radius_mm,
             degrees(atan2(top->at.z - bottom->at.z, plan_distance(top->at, bottom->at))));
    if (job->strength)
        describe_estimates(markup, &job->strength->beams[index]);
    if (job->access && job->access->beam_is_trapped[index])
        add_line(markup, "%s", _("Trapped: it cannot be removed"));
}

static void describe_column(GString *markup, const Scene *scene, size_t index) {
    const SupportSolid *column = &scene->supports->solids.items[index];
    double height_mm = box_size(scene->solid_bounds[index]).z;
    if (column->kind == SOLID_POST) {
        add_line(markup, _("Post, %.2f mm high"), height_mm);
    } else {
        add_line(markup, _("Column, %.2f mm high"), height_mm);
        add_line(markup, _("Holds %.1f mm² with %.1f mm³"), column->area_mm2, column->volume_mm3);
    }
    add_line(markup, "%s", column->on_part ? _("Stands on the part") : _("Stands on the plate"));
    if (scene->job->access && scene->job->access->solid_is_trapped[index])
        add_line(markup, "%s", _("Trapped: it cannot be removed"));
}

/* Returns a few lines of Pango markup, or NULL if there is nothing to say. Free it with g_free. */
static char *readout_markup(const Scene *scene, SceneHit hit) {
    GString *markup = g_string_new(NULL);
    if (hit.kind == HIT_FACE)
        describe_face(markup, scene->job, hit);
    else if (hit.kind == HIT_BEAM)
        describe_beam(markup, scene, hit.item);
    else if (hit.kind == HIT_COLUMN)
        describe_column(markup, scene, hit.item);
    return g_string_free(markup, markup->len == 0);
}

/* The widget. */

#define READOUT_GAP_PT 16
#define PIVOT_RADIUS_PT 3
#define CONTACT_RADIUS_PT 8
#define PLACE_RADIUS_PT 18
#define STROKE_MARGIN_PT 4

enum {
    RING_CORNERS = 48
};

struct _EspalierMarks {
    GtkWidget parent_instance;
    EspalierViewport *viewport;
    GtkWidget *readout;
    const Scene *scene; /* the scene that `hit` and `place` belong to; only compared, never read */

    bool pointer_inside;
    double x_pt, y_pt;
    SceneHit hit;
    bool pinned; /* a click has fixed `hit`, wherever the pointer goes */
    bool has_place;
    Vec3 place;
    double brush_mm;
    Paint paint;
};

G_DEFINE_FINAL_TYPE(EspalierMarks, espalier_marks, GTK_TYPE_WIDGET)

static const Navigation *navigation_of(const EspalierMarks *self) {
    return espalier_viewport_get_navigation(self->viewport);
}

static void stroke_outline(const EspalierMarks *self, GtkSnapshot *snapshot, const Vec3 *corners, int count,
                           Colour colour) {
    Vec3 spots[RING_CORNERS] = {0};
    Box box = BOX_EMPTY;
    for (int i = 0; i < count; i++) {
        if (!navigation_locate(navigation_of(self), corners[i], &spots[i].x, &spots[i].y))
            return;
        box = box_with(box, spots[i]);
    }
    box = box_grown(box, STROKE_MARGIN_PT);
    GtkWidget *widget = GTK_WIDGET(self->viewport);
    graphene_rect_t bounds = {{(float)floor(box.low.x), (float)floor(box.low.y)},
                              {(float)ceil(box_size(box).x), (float)ceil(box_size(box).y)}};
    graphene_rect_t all = {{0, 0},
                           {(float)gtk_widget_get_width(widget), (float)gtk_widget_get_height(widget)}};
    if (!graphene_rect_intersection(&bounds, &all, &bounds))
        return;
    cairo_t *cairo = gtk_snapshot_append_cairo(snapshot, &bounds);
    for (int i = 0; i < count; i++)
        cairo_line_to(cairo, spots[i].x, spots[i].y);
    cairo_close_path(cairo);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
    /* A pale edge makes the line visible against any colour. */
    cairo_set_source_rgba(cairo, 1, 1, 1, 0.9);
    cairo_set_line_width(cairo, 4);
    cairo_stroke_preserve(cairo);
    cairo_set_source_rgb(cairo, colour.red, colour.green, colour.blue);
    cairo_set_line_width(cairo, 2);
    cairo_stroke(cairo);
    cairo_destroy(cairo);
}

static void stroke_ring(const EspalierMarks *self, GtkSnapshot *snapshot, Vec3 centre, Vec3 normal,
                        double radius_mm, Colour colour) {
    Vec3 one = vec_unit(vec_cross(normal, axis_direction(fabs(normal.x) < 0.9 ? 0 : 1)));
    Vec3 other = vec_cross(normal, one), corners[RING_CORNERS];
    for (int i = 0; i < RING_CORNERS; i++) {
        double turn_rad = 2 * M_PI * i / RING_CORNERS;
        corners[i] =
            vec_step(vec_step(centre, one, radius_mm * cos(turn_rad)), other, radius_mm * sin(turn_rad));
    }
    stroke_outline(self, snapshot, corners, RING_CORNERS, colour);
}

static void ring_point(const EspalierMarks *self, GtkSnapshot *snapshot, Vec3 at, double radius_pt) {
    const Camera *camera = &navigation_of(self)->camera;
    double pt_per_mm = camera_scale_at(camera, at) * gtk_widget_get_height(GTK_WIDGET(self->viewport)) / 2;
    stroke_ring(self, snapshot, at, camera_axes(camera).back, radius_pt / pt_per_mm,
                espalier_viewport_palette().contact);
}

static void outline_hit(const EspalierMarks *self, GtkSnapshot *snapshot) {
    const Scene *scene = espalier_viewport_get_scene(self->viewport);
    if (self->hit.kind == HIT_BEAM) {
        const Beam *beam = &scene->supports->beams.items[self->hit.item];
        stroke_outline(
            self, snapshot,
            (Vec3[]){supports_top(scene->supports, beam)->at, supports_bottom(scene->supports, beam)->at}, 2,
            espalier_viewport_palette().contact);
    } else if (self->pinned) {
        ring_point(self, snapshot, self->hit.at, PIVOT_RADIUS_PT);
    }
}

static void mark_pointer(const EspalierMarks *self, GtkSnapshot *snapshot) {
    Pick pick;
    if (self->brush_mm > 0) {
        Palette palette = espalier_viewport_palette();
        if (espalier_viewport_pick(self->viewport, self->x_pt, self->y_pt, &pick))
            stroke_ring(self, snapshot, pick.at, pick.normal, self->brush_mm,
                        self->paint == PAINT_NONE ? palette.contact : palette.paint[self->paint]);
    } else if (navigation_of(self)->tool.takes_contacts) {
        const Rod *contact = espalier_viewport_pick_contact(self->viewport, self->x_pt, self->y_pt);
        if (contact)
            ring_point(self, snapshot, rod_end_at(contact->upper), CONTACT_RADIUS_PT);
    }
}

static void snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
    EspalierMarks *self = ESPALIER_MARKS(widget);
    if (!self->viewport)
        return;
    const Navigation *navigation = navigation_of(self);
    if (navigation->drag == DRAG_ORBITS)
        ring_point(self, snapshot, navigation->pivot, PIVOT_RADIUS_PT);
    else if (self->pointer_inside && navigation->drag != DRAG_PANS)
        mark_pointer(self, snapshot);
    if (navigation->tool.has_handles)
        handles_draw(self->viewport, snapshot,
                     self->pointer_inside && navigation->drag == DRAG_NONE
                         ? handles_at(self->viewport, self->x_pt, self->y_pt)
                         : HANDLE_NONE);
    if (self->has_place)
        ring_point(self, snapshot, self->place, PLACE_RADIUS_PT);
    outline_hit(self, snapshot);
    gtk_widget_snapshot_child(widget, self->readout, snapshot);
}

/* Along one axis, places the readout after the point if there is room, or else before it. */
static int place_beside(double point, int size, int room) {
    double after = point + READOUT_GAP_PT, before = point - READOUT_GAP_PT - size;
    return (int)clamped(after + size <= room ? after : before, 0, MAX(room - size, 0));
}

static void size_allocate(GtkWidget *widget, int width_pt, int height_pt, int baseline) {
    EspalierMarks *self = ESPALIER_MARKS(widget);
    if (!gtk_widget_get_visible(self->readout))
        return;
    double x_pt = self->x_pt, y_pt = self->y_pt;
    if (self->pinned)
        navigation_locate(navigation_of(self), self->hit.at, &x_pt, &y_pt);
    GtkRequisition size;
    gtk_widget_get_preferred_size(self->readout, NULL, &size);
    GtkAllocation place = {place_beside(x_pt, size.width, width_pt),
                           place_beside(y_pt, size.height, height_pt), size.width, size.height};
    gtk_widget_size_allocate(self->readout, &place, baseline);
}

static void refresh(EspalierMarks *self) {
    const Scene *scene = espalier_viewport_get_scene(self->viewport);
    const Navigation *navigation = navigation_of(self);
    if (scene != self->scene)
        self->pinned = self->has_place = false;
    self->scene = scene;
    bool hovers = self->pointer_inside && !navigation->tool.press && !navigation_is_moving(navigation);
    if (!self->pinned)
        self->hit = hovers ? espalier_viewport_hit_test(self->viewport, self->x_pt, self->y_pt)
                           : (SceneHit){.kind = HIT_NOTHING};
    g_autofree char *markup = readout_markup(scene, self->hit);
    gtk_label_set_markup(GTK_LABEL(self->readout), markup ? markup : "");
    gtk_widget_set_visible(self->readout, markup != NULL);
    gtk_widget_queue_allocate(GTK_WIDGET(self));
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void on_motion(EspalierMarks *self, double x_pt, double y_pt) {
    /* GTK repeats the last motion after each layout. A refresh would cause another layout, and so loop. */
    if (self->pointer_inside && x_pt == self->x_pt && y_pt == self->y_pt)
        return;
    self->pointer_inside = true;
    self->x_pt = x_pt;
    self->y_pt = y_pt;
    refresh(self);
}

static void on_leave(EspalierMarks *self) {
    self->pointer_inside = false;
    refresh(self);
}

static void on_clicked(EspalierMarks *self, double x_pt, double y_pt) {
    SceneHit hit = espalier_viewport_hit_test(self->viewport, x_pt, y_pt);
    bool again = self->pinned && hit.kind == self->hit.kind && hit.item == self->hit.item;
    self->pinned =
        !again && !navigation_of(self)->tool.press && hit.kind != HIT_NOTHING && hit.kind != HIT_CUT;
    self->hit = hit;
    self->has_place = false;
    refresh(self);
}

static void on_changed(EspalierMarks *self) {
    const ViewOptions *options = espalier_viewport_get_options(self->viewport);
    if (!section_keeps(&options->section, self->hit.at) ||
        !options->shown[self->hit.kind == HIT_FACE ? SHOW_PART : SHOW_SUPPORTS])
        self->pinned = false;
    refresh(self);
}

void espalier_marks_follow(EspalierMarks *self, EspalierViewport *viewport) {
    g_set_object(&self->viewport, viewport);
    GtkEventController *motion = gtk_event_controller_motion_new();
    g_signal_connect_object(motion, "enter", G_CALLBACK(on_motion), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(motion, "motion", G_CALLBACK(on_motion), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(motion, "leave", G_CALLBACK(on_leave), self, G_CONNECT_SWAPPED);
    gtk_widget_add_controller(GTK_WIDGET(viewport), motion);
    g_signal_connect_object(viewport, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(viewport, "moved", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(viewport, "clicked", G_CALLBACK(on_clicked), self, G_CONNECT_SWAPPED);
}

void espalier_marks_set_brush(EspalierMarks *self, double radius_mm, Paint paint) {
    self->brush_mm = radius_mm;
    self->paint = paint;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

void espalier_marks_point_out(EspalierMarks *self, Vec3 at) {
    self->has_place = true;
    self->place = at;
    self->pinned = false;
    refresh(self);
}

static void dispose(GObject *object) {
    EspalierMarks *self = ESPALIER_MARKS(object);
    g_clear_pointer(&self->readout, gtk_widget_unparent);
    G_OBJECT_CLASS(espalier_marks_parent_class)->dispose(object);
    g_clear_object(&self->viewport);
}

static void espalier_marks_class_init(EspalierMarksClass *class) {
    G_OBJECT_CLASS(class)->dispose = dispose;
    GTK_WIDGET_CLASS(class)->snapshot = snapshot;
    GTK_WIDGET_CLASS(class)->size_allocate = size_allocate;
}

static void espalier_marks_init(EspalierMarks *self) {
    self->readout = g_object_new(GTK_TYPE_LABEL, "name", "readout", "visible", FALSE, "css-classes",
                                 (const char *[]){"over-view", "readout", "caption", "numeric", NULL}, NULL);
    gtk_widget_set_parent(self->readout, GTK_WIDGET(self));
    gtk_widget_set_can_target(GTK_WIDGET(self), FALSE);
}
