/* Distances and intersections of points, segments and triangles, in double precision. */
#pragma once

#include "base/vec.h"

typedef struct {
    Vec3 from, to;
} Segment;

/* A triangle may be degenerate, with two or three equal corners. The distance functions still apply. */
typedef struct {
    Vec3 corner[3];
} Triangle;

/* The outward normal, scaled to the triangle's area. */
static inline Vec3 triangle_area_vector(const Triangle *t) {
    return vec_scale(vec_cross(vec_sub(t->corner[1], t->corner[0]), vec_sub(t->corner[2], t->corner[0])),
                     0.5);
}

static inline Vec3 triangle_normal(const Triangle *t) {
    return vec_unit(triangle_area_vector(t));
}

static inline Vec3 triangle_centre(const Triangle *t) {
    return vec_scale(vec_add(t->corner[0], vec_add(t->corner[1], t->corner[2])), 1.0 / 3);
}

static inline Box triangle_bounds(const Triangle *t) {
    return box_with(box_with((Box){t->corner[0], t->corner[0]}, t->corner[1]), t->corner[2]);
}

static inline Triangle triangle_shifted(Triangle t, Vec3 shift) {
    return (Triangle){
        {vec_add(t.corner[0], shift), vec_add(t.corner[1], shift), vec_add(t.corner[2], shift)}};
}

static inline Segment triangle_side(const Triangle *t, int side) {
    return (Segment){t->corner[side], t->corner[(side + 1) % 3]};
}

/* Cuts the triangle in two through the middle of its longest side, and returns that side's length. */
double triangle_halve(const Triangle *triangle, Triangle halves[2]);

Vec3 segment_nearest_point(Segment segment, Vec3 point);
Vec3 triangle_nearest_point(const Triangle *triangle, Vec3 point);

/* The point of the segment or triangle that is nearest to `point` in plan. */
Vec3 segment_nearest_in_plan(Segment segment, Vec3 point);
Vec3 triangle_nearest_in_plan(const Triangle *triangle, Vec3 point);

/* Whether the segment passes through the triangle, and at which share of its length. */
bool segment_crosses_triangle(Segment segment, const Triangle *triangle, double *share);

/* Whether the two shapes come nearer to each other than `distance`. */
bool segment_near_triangle(Segment segment, const Triangle *triangle, double distance);
bool triangle_near_triangle(const Triangle *a, const Triangle *b, double distance);

/* Finds the segment in which the triangle crosses the plane. Returns false if it stays on one side. */
bool triangle_cut_by_plane(const Triangle *triangle, Vec3 on_plane, Vec3 normal, Segment *cut);

/* Trims the segment to the piece within `margin` of the triangle in plan. Returns false if there is none. */
bool segment_trim_in_plan(Segment *segment, const Triangle *triangle, double margin);

/* If the point lies straight under or over a face that looks down, moves it onto the face and returns true.
 */
static inline bool triangle_lands_on(const Triangle *face, Vec3 *point) {
    double weights[3];
    for (int k = 0; k < 3; k++) {
        Vec3 a = face->corner[(k + 1) % 3], b = face->corner[(k + 2) % 3];
        weights[k] = (b.x - point->x) * (a.y - point->y) - (a.x - point->x) * (b.y - point->y);
        if (weights[k] < 0)
            return false;
    }
    double sum = weights[0] + weights[1] + weights[2];
    if (sum <= 0)
        return false;
    point->z =
        (weights[0] * face->corner[0].z + weights[1] * face->corner[1].z + weights[2] * face->corner[2].z) /
        sum;
    return true;
}
