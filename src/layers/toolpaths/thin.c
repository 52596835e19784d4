/* Approximates the medial axis of thin features. Rays are cast inward from points along the outline. Where a
 * ray soon meets the far side, its midpoint joins a middle line, unless a path already passes there. */
#include "layers/toolpaths/thin.h"

#include "base/grid.h"

/* The distance between rays, and the longest step between two points of a line, in spot radii. */
#define RAY_SPACING 0.5
#define LONGEST_LINK 3.0

enum {
    LINK_CHECKS = 8
};

typedef struct {
    Vec2 from, direction;
    double length_mm;
} Side;

typedef LIST(Side) SideList;

typedef struct {
    Vec2 at, along;
    double width_mm;
} Middle;

typedef LIST(Middle) MiddleList;

/* Points sampled along all the paths so far. */
typedef struct {
    Grid grid;
    Vec2List points;
} Tracks;

static SideList sides_of(const Drawing *drawing, double tolerance_mm) {
    SideList sides = {0};
    Vec2List points = {0};
    for (size_t loop = 0; loop < drawing->loops.count; loop++) {
        drawing_flatten_loop(drawing, loop, tolerance_mm, &points);
        for (size_t i = 1; i < points.count; i++) {
            Vec2 along = vec2_sub(points.items[i], points.items[i - 1]);
            double length = vec2_length(along);
            if (length > 0)
                LIST_ADD(&sides, (Side){points.items[i - 1], vec2_scale(along, 1 / length), length});
        }
    }
    g_free(points.items);
    return sides;
}

static Overlaps find_near_sides(const SideList *sides, double width_mm) {
    g_autofree Rect *rects = g_new0(Rect, sides->count + 1);
    for (size_t i = 0; i < sides->count; i++) {
        const Side *side = &sides->items[i];
        Vec2 to = vec2_step(side->from, side->direction, side->length_mm);
        Vec2 inward = vec2_scale(vec2_left(side->direction), width_mm / 2);
        rects[i] = rect_with(rect_with(rect_with((Rect){to, to}, side->from), vec2_add(side->from, inward)),
                             vec2_add(to, inward));
    }
    return overlaps_find(rects, sides->count);
}

/* Finds the far sides that rays from a side may meet. Each is stored as two points, in the side's own
 * coordinates. */
static void find_facing(const SideList *sides, const Overlaps *near, size_t index, double width_mm,
                        Vec2List *facing) {
    const Side *side = &sides->items[index];
    facing->count = 0;
    for (size_t i = near->first[index]; i < near->first[index + 1]; i++) {
        const Side *other = &sides->items[near->others[i]];
        Vec2 from = vec2_along(vec2_sub(other->from, side->from), side->direction);
        Vec2 to = vec2_step(from, vec2_along(other->direction, side->direction), other->length_mm);
        if (to.x < from.x - EPSILON_MM && to.x < side->length_mm && from.x > 0 && greater(from.y, to.y) > 0 &&
            lesser(from.y, to.y) < width_mm) {
            LIST_ADD(facing, from);
            LIST_ADD(facing, to);
        }
    }
}

static double cast_ray(const Vec2List *facing, double x) {
    double nearest = INFINITY;
    for (size_t i = 0; i < facing->count; i += 2) {
        Vec2 from = facing->items[i], to = facing->items[i + 1];
        double y = vec2_mix(from, to, (x - from.x) / (to.x - from.x)).y;
        if (x <= from.x && x >= to.x && y > 0)
            nearest = lesser(nearest, y);
    }
    return nearest;
}

static MiddleList find_middles(const Drawing *outline, ThinRules rules) {
    double widest_mm = 2 * rules.depth_mm + rules.tolerance_mm;
    SideList sides = sides_of(outline, rules.tolerance_mm);
    g_auto(Overlaps) near = find_near_sides(&sides, widest_mm);
    Vec2List facing = {0};
    MiddleList middles = {0};
    for (size_t i = 0; i < sides.count; i++) {
        const Side *side = &sides.items[i];
        find_facing(&sides, &near, i, widest_mm, &facing);
        int rays = facing.count ? (int)ceil(side->length_mm / (RAY_SPACING * rules.spot_mm)) : 0;
        for (int ray = 0; ray < rays; ray++) {
            double x = side->length_mm * (ray + 0.5) / rays, width = cast_ray(&facing, x);
            if (width < widest_mm)
                LIST_ADD(&middles,
                         (Middle){vec2_add(side->from, vec2_turned((Vec2){x, width / 2}, side->direction)),
                                  side->direction, width});
        }
    }
    g_free(facing.items);
    g_free(sides.items);
    return middles;
}

static void tracks_add(Tracks *tracks, Vec2 at) {
    grid_add(&tracks->grid, (uint32_t)tracks->points.count, (Vec3){at.x, at.y, 0});
    LIST_ADD(&tracks->points, at);
}

static bool tracks_pass(const Tracks *tracks, Vec2 at, double radius_mm) {
    for (GridScan scan = grid_scan(&tracks->grid, (Vec3){at.x, at.y, 0}, radius_mm);
         tracks->points.items && grid_next(&scan);)
        if (vec2_distance(tracks->points.items[scan.point], at) < radius_mm)
            return true;
    return false;
}

static Tracks tracks_of(const Drawing *contours, ThinRules rules, size_t more_points) {
    SideList sides = sides_of(contours, rules.tolerance_mm);
    double spacing = RAY_SPACING * rules.spot_mm, length_mm = 0;
    for (size_t i = 0; i < sides.count; i++)
        length_mm += sides.items[i].length_mm;
    Tracks tracks = {.grid = grid_make(2 * rules.spot_mm, ((size_t)(length_mm / spacing) + more_points) / 4)};
    for (size_t i = 0; i < sides.count; i++)
        for (int step = 0; step * spacing < sides.items[i].length_mm; step++)
            tracks_add(&tracks, vec2_step(sides.items[i].from, sides.items[i].direction, step * spacing));
    g_free(sides.items);
    return tracks;
}

/* The middle line that is being traced. */
typedef struct {
    Vec2List points;
    const Middle *last;
    bool is_thin;
    bool is_remote; /* it began clear of every track, not in a sharp corner beside one */
} Run;

/* Half of the dash for a lone point. It runs along the wall, or along the ray if the ray ran down the length
 * of a splinter. */
static Vec2 half_dash(const Drawing *outline, const Middle *middle) {
    Vec2 half = vec2_scale(middle->along, middle->width_mm / 4);
    bool fits = drawing_winding(outline, vec2_add(middle->at, half)) > 0 &&
                drawing_winding(outline, vec2_sub(middle->at, half)) > 0;
    return fits ? half : vec2_left(half);
}

/* Ends the current line. A lone point becomes a dash, but only in a thin feature that has no other path. */
static void end_line(const Drawing *outline, Run *run, Drawing *lines) {
    if (run->points.count == 1 && run->is_thin && run->is_remote) {
        Vec2 half = half_dash(outline, run->last);
        run->points.items[0] = vec2_sub(run->last->at, half);
        LIST_ADD(&run->points, vec2_add(run->last->at, half));
    }
    if (run->points.count > 1) {
        drawing_add_polyline(lines, run->points.items, run->points.count, false);
        lines->loops.items[lines->loops.count - 1].tag = run->is_thin;
    }
    run->points.count = 0;
    run->is_thin = false;
}

/* Whether a line can go from one midpoint to the next without leaving the material. The link is sampled only
 * where the wall bends. */
static bool is_along_wall(const Drawing *outline, const Middle *from, const Middle *to, double spot_mm) {
    Vec2 link = vec2_sub(to->at, from->at);
    if (vec2_dot(link, from->along) <= 0 || vec2_length(link) >= LONGEST_LINK * spot_mm)
        return false;
    double bend_mm = fabs(vec2_cross(link, from->along)) + fabs(vec2_cross(link, to->along));
    for (int i = 1; i < LINK_CHECKS && bend_mm > lesser(from->width_mm, to->width_mm) / 2; i++)
        if (drawing_winding(outline, vec2_step(from->at, link, (double)i / LINK_CHECKS)) <= 0)
            return false;
    return true;
}

static void trace_lines(const Drawing *outline, const Drawing *contours, ThinRules rules, Drawing *lines) {
    MiddleList middles = find_middles(outline, rules);
    if (middles.count == 0)
        return;
    Tracks tracks = tracks_of(contours, rules, middles.count);
    Run run = {.last = middles.items};
    for (const Middle *middle = middles.items; middle < middles.items + middles.count; middle++) {
        if (tracks_pass(&tracks, middle->at, rules.spot_mm))
            continue;
        if (!is_along_wall(outline, run.last, middle, rules.spot_mm))
            end_line(outline, &run, lines);
        if (run.points.count == 0)
            run.is_remote = !tracks_pass(&tracks, middle->at, 2 * rules.spot_mm);
        run.is_thin |= middle->width_mm < 2 * rules.spot_mm + rules.tolerance_mm;
        run.last = middle;
        LIST_ADD(&run.points, middle->at);
        tracks_add(&tracks, middle->at);
    }
    end_line(outline, &run, lines);
    g_free(run.points.items);
    g_free(middles.items);
    g_free(tracks.points.items);
    grid_clear(&tracks.grid);
}

/* The middle line of an ellipse lies on its major axis. */
static void add_axis(const Ellipse *ellipse, const Drawing *contours, ThinRules rules, Drawing *lines) {
    double half_mm = greater(ellipse->a - ellipse->b, ellipse->b / 2);
    if (contours->loops.count) {
        size_t innermost = contours->loops.count - 1;
        const Curve *curves = drawing_curves(contours, innermost);
        double reach_mm = 0, clearance_mm = INFINITY;
        for (size_t k = 0; k < contours->loops.items[innermost].count; k++) {
            reach_mm = greater(reach_mm, vec2_distance(curves[k].from, ellipse->centre));
            clearance_mm = lesser(clearance_mm, vec2_distance(curves[k].from, ellipse->centre));
        }
        if (clearance_mm <= rules.spot_mm + rules.tolerance_mm)
            return;
        half_mm = reach_mm * (1 - rules.spot_mm / clearance_mm);
    }
    LIST_ADD(&lines->curves, curve_line(vec2_step(ellipse->centre, ellipse->axis, -half_mm),
                                        vec2_step(ellipse->centre, ellipse->axis, half_mm)));
    drawing_end_loop(lines, contours->loops.count == 0);
}

void thin_lines(const Drawing *outline, const Drawing *contours, ThinRules rules, Drawing *lines) {
    g_assert(rules.spot_mm > 0 && rules.tolerance_mm > 0);
    const Ellipse *ellipse = drawing_as_ellipse(outline);
    if (!ellipse)
        trace_lines(outline, contours, rules, lines);
    else if (ellipse->b < rules.depth_mm + rules.tolerance_mm)
        add_axis(ellipse, contours, rules, lines);
}

void thin_sliver_line(const Drawing *outline, Drawing *lines) {
    g_assert(outline->loops.count > 0);
    const Curve *curves = drawing_curves(outline, 0), *longest = curves;
    for (size_t k = 1; k < outline->loops.items[0].count; k++)
        if (curve_length(&curves[k]) > curve_length(longest))
            longest = &curves[k];
    LIST_ADD(&lines->curves, curve_line(curve_point(longest, 0.4), curve_point(longest, 0.6)));
    drawing_end_loop(lines, 1);
}
