/* Clips a polygon with one plane at a time, by walking round its sides and keeping the corners behind the
 * plane and the points at which the sides cross it. */
#include "geometry/polygon.h"

#include <stdlib.h>

#include <string.h>

enum {
    CLIPPED_MAX_CORNERS = 3 + CLIPPED_POLYGON_MAX_CUTS
};

/* `heights` says how far each corner is beyond the plane. Returns the number of corners written to `kept`,
 * which needs room for twice `count`, since rounding can leave a polygon slightly concave. The walk starts
 * with the side from the last corner to the first. */
static inline int clip(const Vec3 *corners, const double *heights, int count, Vec3 *kept) {
    int kept_count = 0;
    for (int k = 0, last = count - 1; k < count; last = k++) {
        double from = heights[last], to = heights[k];
        if (from * to < 0)
            kept[kept_count++] = vec_mix(corners[last], corners[k], from / (from - to));
        if (to <= 0)
            kept[kept_count++] = corners[k];
    }
    return kept_count;
}

static Box bounds_of(const Vec3 *corners, int count) {
    Box bounds = BOX_EMPTY;
    for (int k = 0; k < count; k++)
        bounds = box_with(bounds, corners[k]);
    return bounds;
}

static double plan_area_of(const Vec3 *corners, int count) {
    double twice = 0;
    for (int k = 2; k < count; k++)
        twice += vec_cross(vec_sub(corners[k - 1], corners[0]), vec_sub(corners[k], corners[0])).z;
    return fabs(twice) / 2;
}

/* Leaves out a corner that the polygon already has, or has no room for. */
static void add_corner(Polygon *polygon, Vec3 at) {
    if (polygon->count == POLYGON_MAX_CORNERS)
        return;
    for (int k = 0; k < polygon->count; k++)
        if (vec_distance_squared(polygon->corner[k], at) < squared(EPSILON_MM))
            return;
    polygon->corner[polygon->count++] = at;
}

Polygon polygon_of_triangle(const Triangle *triangle) {
    Polygon polygon = {.count = 0};
    for (int k = 0; k < 3; k++)
        add_corner(&polygon, triangle->corner[k]);
    return polygon;
}

Box polygon_bounds(const Polygon *polygon) {
    return bounds_of(polygon->corner, polygon->count);
}

double polygon_plan_area(const Polygon *polygon) {
    return plan_area_of(polygon->corner, polygon->count);
}

Vec3 polygon_centre(const Polygon *polygon) {
    Vec3 sum = {0, 0, 0};
    for (int k = 0; k < polygon->count; k++)
        sum = vec_add(sum, polygon->corner[k]);
    return vec_scale(sum, 1.0 / polygon->count);
}

double polygon_plan_radius(const Polygon *polygon, Vec3 centre) {
    double farthest = 0;
    for (int k = 0; k < polygon->count; k++)
        farthest = greater(farthest, plan_distance_squared(polygon->corner[k], centre));
    return sqrt(farthest);
}

/* The half starts at the polygon's first corner, so a crossing of the side before that corner goes last. */
static inline void clip_half(const Polygon *polygon, const double *heights, Polygon *half) {
    Vec3 kept[2 * POLYGON_MAX_CORNERS];
    int count = clip(polygon->corner, heights, polygon->count, kept);
    bool starts_with_crossing = count > 0 && heights[polygon->count - 1] * heights[0] < 0;
    half->count = 0;
    for (int k = starts_with_crossing; k < count; k++)
        add_corner(half, kept[k]);
    if (starts_with_crossing)
        add_corner(half, kept[0]);
}

void polygon_halve(const Polygon *polygon, Polygon halves[2]) {
    Box bounds = polygon_bounds(polygon);
    Vec3 size = box_size(bounds), middle = vec_mix(bounds.low, bounds.high, 0.5);
    double heights[2][POLYGON_MAX_CORNERS];
    for (int k = 0; k < polygon->count; k++) {
        heights[0][k] = size.x >= size.y ? polygon->corner[k].x - middle.x : polygon->corner[k].y - middle.y;
        heights[1][k] = -heights[0][k];
    }
    clip_half(polygon, heights[0], &halves[0]);
    clip_half(polygon, heights[1], &halves[1]);
}

ClippedPolygon clipped_polygon_of(const Triangle *triangle) {
    ClippedPolygon clipped; /* not zeroed, since that would take as long as a cut */
    for (clipped.count = 0; clipped.count < 3; clipped.count++)
        clipped.corner[clipped.count] = triangle->corner[clipped.count];
    return clipped;
}

static inline double beyond(Vec3 point, Vec3 on_plane, Vec3 outward) {
    return vec_dot(vec_sub(point, on_plane), outward);
}

void clipped_polygon_cut(ClippedPolygon *clipped, Vec3 on_plane, Vec3 outward) {
    double heights[CLIPPED_MAX_CORNERS];
    int lost = 0;
    for (int k = 0; k < clipped->count; k++) {
        heights[k] = beyond(clipped->corner[k], on_plane, outward);
        lost += heights[k] > 0;
    }
    if (lost == 0)
        return;
    Vec3 kept[2 * CLIPPED_MAX_CORNERS];
    int count = clip(clipped->corner, heights, clipped->count, kept);
    clipped->count = count < CLIPPED_MAX_CORNERS ? count : CLIPPED_MAX_CORNERS;
    memcpy(clipped->corner, kept, (size_t)clipped->count * sizeof *kept);
}

ClippedPolygon clipped_polygon_in_box(const Triangle *triangle, Box box) {
    static const Vec3 axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    Box bounds = triangle_bounds(triangle);
    ClippedPolygon clipped = clipped_polygon_of(triangle);
    clipped.count = boxes_overlap(bounds, box) ? clipped.count : 0;
    for (int axis = 0; axis < 3 && clipped.count > 0; axis++) {
        if (beyond(bounds.low, box.low, axes[axis]) < 0)
            clipped_polygon_cut(&clipped, box.low, vec_scale(axes[axis], -1));
        if (beyond(bounds.high, box.high, axes[axis]) > 0)
            clipped_polygon_cut(&clipped, box.high, axes[axis]);
    }
    return clipped;
}

Box clipped_polygon_bounds(const ClippedPolygon *clipped) {
    return bounds_of(clipped->corner, clipped->count);
}

double clipped_polygon_plan_area(const ClippedPolygon *clipped) {
    return plan_area_of(clipped->corner, clipped->count);
}

static int along_x(const void *a, const void *b) {
    const Vec3 *first = a, *second = b;
    double difference = first->x != second->x ? first->x - second->x : first->y - second->y;
    return (difference > 0) - (difference < 0);
}

/* Andrew's monotone chain: the lower hull from left to right, then the upper on the way back. */
size_t polygon_plan_hull(Points *points, double least_turn_mm2) {
    g_assert(points->count > 0);
    qsort(points->items, points->count, sizeof *points->items, along_x);
    Points hull = LIST_WITH_ROOM(Vec3, 0);
    for (int is_upper = 0; is_upper < 2; is_upper++) {
        size_t start = hull.count;
        for (size_t i = 0; i < points->count; i++) {
            Vec3 point = points->items[is_upper ? points->count - 1 - i : i];
            while (hull.count >= start + 2 &&
                   vec_cross(vec_sub(hull.items[hull.count - 1], hull.items[hull.count - 2]),
                             vec_sub(point, hull.items[hull.count - 2]))
                           .z <= least_turn_mm2)
                hull.count--;
            LIST_ADD(&hull, point);
        }
        hull.count--;
    }
    hull.count = MAX(hull.count, 1);
    g_free(points->items);
    *points = hull;
    return hull.count;
}

double polygon_plan_distance(const Vec3 *corners, size_t count, Vec3 point) {
    double least_squared = INFINITY;
    for (size_t k = 0; k < count; k++) {
        Vec3 from = corners[k], side = vec_sub(corners[k + 1 < count ? k + 1 : 0], from),
             offset = vec_sub(point, from);
        /* Only a side that the point lies outside of can be the nearest. */
        if (count > 2 && side.x * offset.y - side.y * offset.x > 0)
            continue;
        double length_squared = squared(side.x) + squared(side.y);
        double share =
            length_squared > 0 ? clamped((side.x * offset.x + side.y * offset.y) / length_squared, 0, 1) : 0;
        least_squared = lesser(least_squared, plan_distance_squared(vec_step(from, side, share), point));
    }
    return isfinite(least_squared) ? sqrt(least_squared) : 0;
}

double polygon_plan_depth(const Vec3 *corners, size_t count, Vec3 point) {
    double least = count > 2 ? INFINITY : 0;
    for (size_t k = 0; k < count; k++) {
        Vec3 from = corners[k], to = corners[k + 1 < count ? k + 1 : 0];
        double twice_area = vec_cross(vec_sub(to, from), vec_sub(point, from)).z;
        least = lesser(least, twice_area > 0 ? twice_area / plan_distance(from, to) : 0);
    }
    return least;
}
