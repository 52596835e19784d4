#include "gui/view/handles.h"

/* The handles keep their size on the screen. */
#define RING_RADIUS_PT 56.0
#define ARROW_FROM_PT 66.0
#define ARROW_TO_PT 108.0
#define ARROW_HEAD_PT 11.0
#define GRIP_SLACK_PT 7.0

#define TURN_STEP_DEG 5.0
#define FINE_TURN_STEP_DEG 0.1
#define MOVE_STEP_MM 0.5
#define FINE_MOVE_STEP_MM 0.01

/* A ray that runs more nearly along an axis or a plane than this gives no usable point on it. */
#define LEAST_SINE 0.05

enum {
    PIECES = 64
};

static const Navigation *navigation_of(EspalierViewport *viewport) {
    return espalier_viewport_get_navigation(viewport);
}

static int axis_of(Handle handle) {
    return (int)handle % 3;
}

bool handles_locate(EspalierViewport *viewport, Handle handle, double share, double *x_pt, double *y_pt) {
    const Scene *scene = espalier_viewport_get_scene(viewport);
    if (!scene)
        return false;
    Vec3 centre = box_centre(scene->part_bounds);
    double mm_per_pt = 2 / (camera_scale_at(&navigation_of(viewport)->camera, centre) *
                            MAX(gtk_widget_get_height(GTK_WIDGET(viewport)), 1));
    int axis = axis_of(handle);
    Vec3 way_pt = vec_scale(axis_direction(axis), ARROW_FROM_PT + share * (ARROW_TO_PT - ARROW_FROM_PT));
    if (handle <= HANDLE_TURN_Z)
        way_pt = vec_step(vec_scale(axis_direction((axis + 1) % 3), RING_RADIUS_PT * cos(2 * M_PI * share)),
                          axis_direction((axis + 2) % 3), RING_RADIUS_PT * sin(2 * M_PI * share));
    return mm_per_pt > 0 &&
           navigation_locate(navigation_of(viewport), vec_step(centre, way_pt, mm_per_pt), x_pt, y_pt);
}

Handle handles_at(EspalierViewport *viewport, double x_pt, double y_pt) {
    Handle nearest = HANDLE_NONE;
    double least_pt = GRIP_SLACK_PT;
    for (Handle handle = 0; handle < HANDLE_BODY; handle++) {
        for (int i = 0; i <= PIECES; i++) {
            double x = 0, y = 0;
            if (handles_locate(viewport, handle, (double)i / PIECES, &x, &y) &&
                hypot(x - x_pt, y - y_pt) < least_pt) {
                least_pt = hypot(x - x_pt, y - y_pt);
                nearest = handle;
            }
        }
    }
    Pick pick;
    return nearest == HANDLE_NONE && espalier_viewport_pick(viewport, x_pt, y_pt, &pick) ? HANDLE_BODY
                                                                                         : nearest;
}

static void trace(EspalierViewport *viewport, cairo_t *cairo, Handle handle) {
    double x = 0, y = 0, start_x = 0, start_y = 0;
    if (!handles_locate(viewport, handle, 0, &start_x, &start_y))
        return;
    for (int i = 0; i <= PIECES && handles_locate(viewport, handle, (double)i / PIECES, &x, &y); i++)
        cairo_line_to(cairo, x, y);
    for (int side = -1; handle > HANDLE_TURN_Z && side <= 1; side += 2) {
        double back_rad = atan2(start_y - y, start_x - x) + side * radians(28);
        cairo_move_to(cairo, x, y);
        cairo_line_to(cairo, x + ARROW_HEAD_PT * cos(back_rad), y + ARROW_HEAD_PT * sin(back_rad));
    }
}

void handles_draw(EspalierViewport *viewport, GtkSnapshot *snapshot, Handle highlighted) {
    const Scene *scene = espalier_viewport_get_scene(viewport);
    double x = 0, y = 0, reach_pt = 1.5 * ARROW_TO_PT;
    if (!scene || !navigation_locate(navigation_of(viewport), box_centre(scene->part_bounds), &x, &y))
        return;
    GtkWidget *widget = GTK_WIDGET(viewport);
    graphene_rect_t bounds = {{(float)floor(x - reach_pt), (float)floor(y - reach_pt)},
                              {(float)(2 * reach_pt), (float)(2 * reach_pt)}};
    graphene_rect_t all = {{0, 0},
                           {(float)gtk_widget_get_width(widget), (float)gtk_widget_get_height(widget)}};
    if (!graphene_rect_intersection(&bounds, &all, &bounds))
        return;
    cairo_t *cairo = gtk_snapshot_append_cairo(snapshot, &bounds);
    cairo_set_line_cap(cairo, CAIRO_LINE_CAP_ROUND);
    for (Handle handle = 0; handle < HANDLE_BODY; handle++) {
        double width_pt = (handle == highlighted ? 4 : 2) + (handle > HANDLE_TURN_Z);
        Colour colour = palette_axis(axis_of(handle));
        trace(viewport, cairo, handle);
        cairo_set_source_rgba(cairo, 1, 1, 1, 0.8);
        cairo_set_line_width(cairo, width_pt + 2);
        cairo_stroke_preserve(cairo);
        cairo_set_source_rgb(cairo, colour.red, colour.green, colour.blue);
        cairo_set_line_width(cairo, width_pt);
        cairo_stroke(cairo);
    }
    cairo_destroy(cairo);
}

Grip handles_grip(EspalierViewport *viewport, Handle handle, Pointer pointer) {
    Vec3 centre = box_centre(espalier_viewport_get_scene(viewport)->part_bounds);
    Pick pick;
    if (handle == HANDLE_BODY && espalier_viewport_pick(viewport, pointer.x_pt, pointer.y_pt, &pick))
        centre = pick.at;
    return (Grip){handle, pointer, vec_add(centre, espalier_viewport_get_surroundings(viewport)->shift)};
}

/* The point under the pointer on the handle's axis, or on the level plane of the grip, measured from its
 * centre. */
static Vec3 point_under(EspalierViewport *viewport, const Grip *grip, Pointer pointer) {
    Ray ray = navigation_ray(navigation_of(viewport), pointer.x_pt, pointer.y_pt);
    Vec3 from = vec_sub(vec_add(ray.from, espalier_viewport_get_surroundings(viewport)->shift), grip->centre);
    if (grip->handle == HANDLE_BODY && fabs(ray.direction.z) >= LEAST_SINE) {
        double length_mm = -from.z / ray.direction.z;
        return length_mm > 0 || navigation_of(viewport)->camera.orthographic
                   ? vec_step(from, ray.direction, length_mm)
                   : (Vec3){0};
    }
    Vec3 axis = grip->handle == HANDLE_BODY ? camera_axes(&navigation_of(viewport)->camera).right
                                            : axis_direction(axis_of(grip->handle));
    Vec3 across = vec_step(axis, ray.direction, -vec_dot(axis, ray.direction));
    return vec_length(across) < LEAST_SINE ? (Vec3){0}
                                           : vec_scale(axis, vec_dot(from, across) / vec_dot(axis, across));
}

static double in_steps(double value, double step) {
    return round(value / step) * step;
}

Vec3 handles_move_mm(EspalierViewport *viewport, const Grip *grip, Pointer pointer) {
    Vec3 way = vec_sub(point_under(viewport, grip, pointer), point_under(viewport, grip, grip->pressed));
    double step_mm = pointer.held & GDK_SHIFT_MASK ? FINE_MOVE_STEP_MM : MOVE_STEP_MM;
    return (Vec3){in_steps(way.x, step_mm), in_steps(way.y, step_mm), 0};
}

/* The angle is measured on the screen, round the part's centre, so that a ring works even when it is seen
 * edge on. */
double handles_turn_deg(EspalierViewport *viewport, const Grip *grip, Pointer pointer) {
    const Navigation *navigation = navigation_of(viewport);
    Vec3 centre = vec_sub(grip->centre, espalier_viewport_get_surroundings(viewport)->shift);
    double x = 0, y = 0;
    navigation_locate(navigation, centre, &x, &y);
    double turn_rad =
        atan2(y - pointer.y_pt, pointer.x_pt - x) - atan2(y - grip->pressed.y_pt, grip->pressed.x_pt - x);
    bool faces_eye = along_axis(camera_toward_eye(&navigation->camera, centre), axis_of(grip->handle)) >= 0;
    return in_steps((faces_eye ? turn_rad : -turn_rad) / radians(1),
                    pointer.held & GDK_SHIFT_MASK ? FINE_TURN_STEP_DEG : TURN_STEP_DEG);
}
