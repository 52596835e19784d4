#include "gui/view/marks.h"

#include "gui/view/readout.h"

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
    Sight sight;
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
                current_palette().contact);
}

static void outline_sight(const EspalierMarks *self, GtkSnapshot *snapshot) {
    const Scene *scene = espalier_viewport_get_scene(self->viewport);
    if (self->sight.kind == SIGHT_BEAM) {
        const Beam *beam = &scene->supports->beams.items[self->sight.item];
        stroke_outline(
            self, snapshot,
            (Vec3[]){supports_top(scene->supports, beam)->at, supports_bottom(scene->supports, beam)->at}, 2,
            current_palette().contact);
    } else if (self->pinned) {
        ring_point(self, snapshot, self->sight.at, PIVOT_RADIUS_PT);
    }
}

static void mark_pointer(const EspalierMarks *self, GtkSnapshot *snapshot) {
    Pick pick;
    if (self->brush_mm > 0) {
        Palette palette = current_palette();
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
    if (self->has_place)
        ring_point(self, snapshot, self->place, PLACE_RADIUS_PT);
    outline_sight(self, snapshot);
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
        navigation_locate(navigation_of(self), self->sight.at, &x_pt, &y_pt);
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
        self->sight = hovers ? espalier_viewport_sight(self->viewport, self->x_pt, self->y_pt)
                             : (Sight){.kind = SIGHT_NOTHING};
    g_autofree char *markup = readout_markup(scene, self->sight);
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
    Sight sight = espalier_viewport_sight(self->viewport, x_pt, y_pt);
    bool again = self->pinned && sight.kind == self->sight.kind && sight.item == self->sight.item;
    self->pinned =
        !again && !navigation_of(self)->tool.press && sight.kind != SIGHT_NOTHING && sight.kind != SIGHT_CUT;
    self->sight = sight;
    self->has_place = false;
    refresh(self);
}

static void on_changed(EspalierMarks *self) {
    const Look *look = espalier_viewport_get_look(self->viewport);
    if (!section_keeps(&look->section, self->sight.at) ||
        !look->shown[self->sight.kind == SIGHT_FACE ? SHOW_PART : SHOW_SUPPORTS])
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
