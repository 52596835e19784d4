#include "geometry/polygon.h"

static void add_corner(Polygon *polygon, Vec3 at) {
    if (polygon->count == POLYGON_MAX_CORNERS)
        return;
    for (int k = 0; k < polygon->count; k++)
        if (vec_distance_squared(polygon->corner[k], at) < squared(1e-9))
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
    Box bounds = BOX_EMPTY;
    for (int k = 0; k < polygon->count; k++)
        bounds = box_with(bounds, polygon->corner[k]);
    return bounds;
}

Vec3 polygon_centre(const Polygon *polygon) {
    Vec3 sum = {0, 0, 0};
    for (int k = 0; k < polygon->count; k++)
        sum = vec_add(sum, polygon->corner[k]);
    return vec_scale(sum, 1.0 / polygon->count);
}

double polygon_plan_area(const Polygon *polygon) {
    double twice = 0;
    for (int k = 2; k < polygon->count; k++)
        twice += vec_cross(vec_sub(polygon->corner[k - 1], polygon->corner[0]),
                           vec_sub(polygon->corner[k], polygon->corner[0]))
                     .z;
    return fabs(twice) / 2;
}

double polygon_plan_radius(const Polygon *polygon, Vec3 centre) {
    double farthest = 0;
    for (int k = 0; k < polygon->count; k++)
        farthest = greater(farthest, plan_distance_squared(polygon->corner[k], centre));
    return sqrt(farthest);
}

void polygon_halve(const Polygon *polygon, Polygon halves[2]) {
    Box bounds = polygon_bounds(polygon);
    Vec3 size = box_size(bounds), middle = vec_mix(bounds.low, bounds.high, 0.5);
    bool across_x = size.x >= size.y;
    halves[0].count = halves[1].count = 0;
    for (int k = 0; k < polygon->count; k++) {
        Vec3 from = polygon->corner[k], to = polygon->corner[k + 1 < polygon->count ? k + 1 : 0];
        double from_side = across_x ? from.x - middle.x : from.y - middle.y;
        double to_side = across_x ? to.x - middle.x : to.y - middle.y;
        if (from_side <= 0)
            add_corner(&halves[0], from);
        if (from_side >= 0)
            add_corner(&halves[1], from);
        if (from_side * to_side < 0) {
            Vec3 cut = vec_mix(from, to, from_side / (from_side - to_side));
            add_corner(&halves[0], cut);
            add_corner(&halves[1], cut);
        }
    }
}
