/* A nearest point lies either in a triangle's interior, where a projection finds it, or on a side. Most tests
 * here try the interior and then each side. */
#include "geometry/triangle.h"

double triangle_halve(const Triangle *triangle, Triangle halves[2]) {
    const Vec3 *corner = triangle->corner;
    int longest = 0;
    double longest_mm = 0;
    for (int k = 0; k < 3; k++) {
        double length_mm = vec_distance(corner[k], corner[(k + 1) % 3]);
        longest = length_mm > longest_mm ? k : longest;
        longest_mm = greater(longest_mm, length_mm);
    }
    int next = (longest + 1) % 3;
    halves[0] = halves[1] = *triangle;
    halves[0].corner[next] = halves[1].corner[longest] = vec_mix(corner[longest], corner[next], 0.5);
    return longest_mm;
}

Vec3 segment_nearest_point(Segment segment, Vec3 point) {
    Vec3 along = vec_sub(segment.to, segment.from);
    double length_squared = vec_dot(along, along);
    if (length_squared == 0)
        return segment.from;
    return vec_step(segment.from, along,
                    clamped(vec_dot(vec_sub(point, segment.from), along) / length_squared, 0, 1));
}

/* Whether the point, moved along `normal`, lands inside the triangle. */
static bool projects_inside(const Triangle *triangle, Vec3 normal, Vec3 point) {
    for (int k = 0; k < 3; k++) {
        Segment side = triangle_side(triangle, k);
        if (vec_dot(vec_cross(vec_sub(side.to, side.from), vec_sub(point, side.from)), normal) < 0)
            return false;
    }
    return true;
}

Vec3 triangle_nearest_point(const Triangle *triangle, Vec3 point) {
    Vec3 normal = triangle_area_vector(triangle);
    double area_squared = vec_dot(normal, normal);
    if (area_squared > 0 && projects_inside(triangle, normal, point))
        return vec_step(point, normal, vec_dot(vec_sub(triangle->corner[0], point), normal) / area_squared);
    Vec3 nearest = segment_nearest_point(triangle_side(triangle, 0), point);
    for (int k = 1; k < 3; k++) {
        Vec3 on_side = segment_nearest_point(triangle_side(triangle, k), point);
        if (vec_distance_squared(on_side, point) < vec_distance_squared(nearest, point))
            nearest = on_side;
    }
    return nearest;
}

Vec3 segment_nearest_in_plan(Segment segment, Vec3 point) {
    Vec3 along = vec_sub(segment.to, segment.from);
    double length_squared = plan_distance_squared(segment.to, segment.from);
    if (length_squared == 0)
        return segment.from;
    double share =
        ((point.x - segment.from.x) * along.x + (point.y - segment.from.y) * along.y) / length_squared;
    return vec_step(segment.from, along, clamped(share, 0, 1));
}

Vec3 triangle_nearest_in_plan(const Triangle *triangle, Vec3 point) {
    Vec3 normal = triangle_area_vector(triangle);
    if (normal.z != 0 && projects_inside(triangle, (Vec3){0, 0, normal.z}, point)) {
        point.z += vec_dot(vec_sub(triangle->corner[0], point), normal) / normal.z;
        return point;
    }
    Vec3 nearest = segment_nearest_in_plan(triangle_side(triangle, 0), point);
    for (int k = 1; k < 3; k++) {
        Vec3 on_side = segment_nearest_in_plan(triangle_side(triangle, k), point);
        if (plan_distance_squared(on_side, point) < plan_distance_squared(nearest, point))
            nearest = on_side;
    }
    return nearest;
}

bool segment_crosses_triangle(Segment segment, const Triangle *triangle, double *share) {
    Vec3 normal = triangle_area_vector(triangle);
    double from = vec_dot(vec_sub(segment.from, triangle->corner[0]), normal);
    double to = vec_dot(vec_sub(segment.to, triangle->corner[0]), normal);
    if (from * to > 0 || from == to)
        return false;
    *share = from / (from - to);
    return projects_inside(triangle, normal, vec_mix(segment.from, segment.to, *share));
}

static double segments_distance_squared(Segment a, Segment b) {
    Vec3 along_a = vec_sub(a.to, a.from), along_b = vec_sub(b.to, b.from);
    Vec3 across = vec_cross(along_a, along_b);
    double skew = vec_dot(across, across);
    double share = skew > 0 ? vec_dot(vec_cross(vec_sub(b.from, a.from), along_b), across) / skew : 0;
    /* Start where the infinite lines come nearest. One projection onto each segment then handles the cases in
     * which the nearest point is an end. */
    Vec3 on_b = segment_nearest_point(b, vec_step(a.from, along_a, clamped(share, 0, 1)));
    return vec_distance_squared(segment_nearest_point(a, on_b), on_b);
}

bool segment_near_triangle(Segment segment, const Triangle *triangle, double distance) {
    Vec3 normal = triangle_area_vector(triangle);
    double from = vec_dot(vec_sub(segment.from, triangle->corner[0]), normal);
    double to = vec_dot(vec_sub(segment.to, triangle->corner[0]), normal);
    /* Two quick rejections: by the triangle's plane, then by its bounding sphere. */
    double limit = squared(distance) * vec_dot(normal, normal);
    if (from * to > 0 && lesser(from * from, to * to) >= limit)
        return false;
    Vec3 centre = triangle_centre(triangle);
    double radius_squared = 0;
    for (int k = 0; k < 3; k++)
        radius_squared = greater(radius_squared, vec_distance_squared(centre, triangle->corner[k]));
    if (vec_distance_squared(segment_nearest_point(segment, centre), centre) >=
        squared(distance + sqrt(radius_squared)))
        return false;

    if (from * from < limit && projects_inside(triangle, normal, segment.from))
        return true;
    if (to * to < limit && projects_inside(triangle, normal, segment.to))
        return true;
    if (from * to < 0 &&
        projects_inside(triangle, normal, vec_mix(segment.from, segment.to, from / (from - to))))
        return true;
    for (int k = 0; k < 3; k++)
        if (segments_distance_squared(segment, triangle_side(triangle, k)) < squared(distance))
            return true;
    return false;
}

bool triangle_near_triangle(const Triangle *a, const Triangle *b, double distance) {
    for (int k = 0; k < 3; k++)
        if (segment_near_triangle(triangle_side(a, k), b, distance) ||
            segment_near_triangle(triangle_side(b, k), a, distance))
            return true;
    return false;
}

bool triangle_cut_by_plane(const Triangle *triangle, Vec3 on_plane, Vec3 normal, Segment *cut) {
    double height[3];
    for (int k = 0; k < 3; k++)
        height[k] = vec_dot(vec_sub(triangle->corner[k], on_plane), normal);
    bool is_cut = false;
    for (int k = 0; k < 3; k++) {
        int next = (k + 1) % 3;
        if ((height[k] > 0) == (height[next] > 0))
            continue;
        Vec3 at =
            vec_mix(triangle->corner[k], triangle->corner[next], height[k] / (height[k] - height[next]));
        *(height[k] > 0 ? &cut->from : &cut->to) = at;
        is_cut = true;
    }
    return is_cut;
}

/* Narrows the interval `shares` to where a linear function is not negative. The function runs from `from` to
 * `to` along the segment. */
static void keep_positive(double from, double to, double shares[2]) {
    if (from < 0 && to < 0)
        shares[0] = INFINITY;
    else if (from < 0)
        shares[0] = greater(shares[0], from / (from - to));
    else if (to < 0)
        shares[1] = lesser(shares[1], from / (from - to));
}

bool segment_trim_in_plan(Segment *segment, const Triangle *triangle, double margin) {
    double shares[2] = {0, 1};
    Vec3 from = segment->from, to = segment->to;
    Vec3 up = triangle_area_vector(triangle).z > 0 ? VEC_UP : VEC_DOWN;
    for (int k = 0; k < 3; k++) {
        Segment side = triangle_side(triangle, k);
        Vec3 inward = vec_unit(vec_cross(up, vec_sub(side.to, side.from)));
        keep_positive(vec_dot(vec_sub(from, side.from), inward) + margin,
                      vec_dot(vec_sub(to, side.from), inward) + margin, shares);
    }
    /* The offset sides alone would reach far past a sharp corner, so trim to the bounding box too. */
    Box box = box_grown(triangle_bounds(triangle), margin);
    keep_positive(from.x - box.low.x, to.x - box.low.x, shares);
    keep_positive(from.y - box.low.y, to.y - box.low.y, shares);
    keep_positive(box.high.x - from.x, box.high.x - to.x, shares);
    keep_positive(box.high.y - from.y, box.high.y - to.y, shares);
    if (shares[0] > shares[1])
        return false;
    *segment = (Segment){vec_mix(from, to, shares[0]), vec_mix(from, to, shares[1])};
    return true;
}
