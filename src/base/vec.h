/* Points, directions and boxes in millimetres, with z up. The engine computes in double precision, which
 * rules out cglm. */
#pragma once

#include "base/tolerances.h"

#include <math.h>
#include <stdbool.h>

typedef struct {
    double x, y, z;
} Vec3;

typedef struct {
    Vec3 low, high;
} Box;

#define VEC_UP ((Vec3){0, 0, 1})
#define VEC_DOWN ((Vec3){0, 0, -1})
#define BOX_EMPTY ((Box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

/* Unlike fmin and fmax, these compile to one instruction. */
static inline double lesser(double a, double b) {
    return a < b ? a : b;
}

static inline double greater(double a, double b) {
    return a > b ? a : b;
}

static inline double clamped(double value, double low, double high) {
    return lesser(greater(value, low), high);
}

static inline double squared(double value) {
    return value * value;
}

static inline double radians(double degrees) {
    return degrees * (M_PI / 180);
}

static inline bool vec_equal(Vec3 a, Vec3 b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

static inline Vec3 vec_add(Vec3 a, Vec3 b) {
    return (Vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline Vec3 vec_sub(Vec3 a, Vec3 b) {
    return (Vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline Vec3 vec_scale(Vec3 a, double factor) {
    return (Vec3){a.x * factor, a.y * factor, a.z * factor};
}

/* from + direction * distance */
static inline Vec3 vec_step(Vec3 from, Vec3 direction, double distance) {
    return vec_add(from, vec_scale(direction, distance));
}

static inline Vec3 vec_mix(Vec3 a, Vec3 b, double share_of_b) {
    return vec_step(a, vec_sub(b, a), share_of_b);
}

static inline double vec_dot(Vec3 a, Vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline Vec3 vec_cross(Vec3 a, Vec3 b) {
    return (Vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double vec_length(Vec3 a) {
    return sqrt(vec_dot(a, a));
}

static inline double vec_distance_squared(Vec3 a, Vec3 b) {
    return vec_dot(vec_sub(a, b), vec_sub(a, b));
}

static inline double vec_distance(Vec3 a, Vec3 b) {
    return sqrt(vec_distance_squared(a, b));
}

/* The zero vector stays zero. */
static inline Vec3 vec_unit(Vec3 a) {
    double length = vec_length(a);
    return length > 0 ? vec_scale(a, 1 / length) : a;
}

/* The golden angle, in radians. Its multiples spread evenly round the circle. */
#define GOLDEN_TURN (M_PI * (3 - sqrt(5)))

/* One of `count` unit directions that a Fibonacci spiral spreads evenly over the sphere. */
static inline Vec3 sphere_point(int index, int count) {
    double z = (2 * index + 1.0) / count - 1, radius = sqrt(1 - z * z);
    return (Vec3){radius * cos(index * GOLDEN_TURN), radius * sin(index * GOLDEN_TURN), z};
}

/* "In plan" means as seen from above, ignoring z. */
static inline double plan_distance_squared(Vec3 a, Vec3 b) {
    return squared(a.x - b.x) + squared(a.y - b.y);
}

static inline double plan_distance(Vec3 a, Vec3 b) {
    return sqrt(plan_distance_squared(a, b));
}

static inline Box box_with(Box box, Vec3 p) {
    return (Box){{lesser(box.low.x, p.x), lesser(box.low.y, p.y), lesser(box.low.z, p.z)},
                 {greater(box.high.x, p.x), greater(box.high.y, p.y), greater(box.high.z, p.z)}};
}

static inline Box box_grown(Box box, double margin) {
    Vec3 all_round = {margin, margin, margin};
    return (Box){vec_sub(box.low, all_round), vec_add(box.high, all_round)};
}

static inline Vec3 box_size(Box box) {
    return vec_sub(box.high, box.low);
}

static inline bool boxes_overlap(Box a, Box b) {
    return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y && b.low.y <= a.high.y &&
           a.low.z <= b.high.z && b.low.z <= a.high.z;
}

static inline Vec3 box_centre(Box box) {
    return vec_mix(box.low, box.high, 0.5);
}

static inline Box box_shifted(Box box, Vec3 shift) {
    return (Box){vec_add(box.low, shift), vec_add(box.high, shift)};
}

/* Either may be BOX_EMPTY. */
static inline Box boxes_united(Box a, Box b) {
    return b.low.x > b.high.x ? a : box_with(box_with(a, b.low), b.high);
}
