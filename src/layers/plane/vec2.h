/* Points, directions and rectangles within a layer, in millimetres. */
#pragma once

#include "base/list.h"
#include "base/vec.h"

typedef struct {
    double x, y;
} Vec2;

typedef LIST(Vec2) Vec2List;

typedef struct {
    Vec2 low, high;
} Rect;

#define RECT_EMPTY ((Rect){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}})

static inline Vec2 vec2_add(Vec2 a, Vec2 b) {
    return (Vec2){a.x + b.x, a.y + b.y};
}

static inline Vec2 vec2_sub(Vec2 a, Vec2 b) {
    return (Vec2){a.x - b.x, a.y - b.y};
}

static inline Vec2 vec2_scale(Vec2 a, double factor) {
    return (Vec2){a.x * factor, a.y * factor};
}

/* from + direction * distance */
static inline Vec2 vec2_step(Vec2 from, Vec2 direction, double distance) {
    return vec2_add(from, vec2_scale(direction, distance));
}

static inline Vec2 vec2_mix(Vec2 a, Vec2 b, double share_of_b) {
    return vec2_step(a, vec2_sub(b, a), share_of_b);
}

/* The vector rotated a quarter turn anticlockwise. */
static inline Vec2 vec2_left(Vec2 a) {
    return (Vec2){-a.y, a.x};
}

static inline Vec2 vec2_heading(double angle_rad) {
    return (Vec2){cos(angle_rad), sin(angle_rad)};
}

static inline double vec2_dot(Vec2 a, Vec2 b) {
    return a.x * b.x + a.y * b.y;
}

static inline double vec2_cross(Vec2 a, Vec2 b) {
    return a.x * b.y - a.y * b.x;
}

static inline double vec2_length(Vec2 a) {
    return sqrt(vec2_dot(a, a));
}

static inline double vec2_distance(Vec2 a, Vec2 b) {
    return vec2_length(vec2_sub(a, b));
}

/* The coordinates of `a` along a unit axis and to the left of it. */
static inline Vec2 vec2_along(Vec2 a, Vec2 axis) {
    return (Vec2){vec2_dot(axis, a), vec2_cross(axis, a)};
}

/* The inverse of vec2_along: rotates `a` by the angle of a unit axis. */
static inline Vec2 vec2_turned(Vec2 a, Vec2 axis) {
    return vec2_step(vec2_scale(axis, a.x), vec2_left(axis), a.y);
}

static inline Rect rect_with(Rect rect, Vec2 p) {
    return (Rect){{lesser(rect.low.x, p.x), lesser(rect.low.y, p.y)},
                  {greater(rect.high.x, p.x), greater(rect.high.y, p.y)}};
}

static inline Rect rect_round(Vec2 centre, Vec2 half_size) {
    return (Rect){vec2_sub(centre, half_size), vec2_add(centre, half_size)};
}

static inline bool rects_overlap(Rect a, Rect b) {
    return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y && b.low.y <= a.high.y;
}

static inline bool rect_holds(Rect rect, Vec2 p) {
    return rects_overlap(rect, (Rect){p, p});
}
