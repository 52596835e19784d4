/* A comb is a grid of vertical lines that no regular pattern can fall in step with. It is turned by an odd
 * angle, and each row is moved at random, along and across itself, by less than the pitch. */
#pragma once

#include "base/random.h"
#include "base/triangle.h"

typedef struct {
    double pitch_mm;
    Vec3 origin;
    Vec3 along, across; /* the rows, in columns and in rows a millimetre */
    int32_t rows, columns;
} Comb;

/* The lines of one row that pass through a triangle. */
typedef struct {
    int32_t row;
    int32_t first, end; /* columns; equal if no line does */
    double z_at_first, z_per_column;
    int8_t step; /* 1 if the triangle faces down, -1 if up */
} Span;

/* Covers the box in plan. The pitch is widened if there would be more than a million rows. */
Comb comb_over(Box box, double pitch_mm);

/* x in columns, y in rows, and z as it was. */
static inline Vec3 comb_point(const Comb *comb, Vec3 at) {
    double x = at.x - comb->origin.x, y = at.y - comb->origin.y;
    return (Vec3){x * comb->along.x + y * comb->along.y, x * comb->across.x + y * comb->across.y, at.z};
}

/* Where the row's first line stands. */
static inline Vec3 comb_row_start(int32_t row) {
    Random random = {(uint64_t)row};
    uint64_t bits = random_bits(&random);
    return (Vec3){(double)(bits >> 40) * 0x1p-24, row + (double)(bits & 0xffffff) * 0x1p-24, 0};
}

/* The first row at or beyond y. */
static inline int32_t comb_row_from(const Comb *comb, double y) {
    int32_t row = (int32_t)clamped(y, 0, comb->rows - 1);
    return row + (comb_row_start(row).y < y);
}

/* Always taken from the lower end, so that both faces of an edge get the very same point. */
static inline Vec3 comb_edge_at(Vec3 lower, Vec3 upper, double y) {
    return vec_mix(lower, upper, (y - lower.y) / (upper.y - lower.y));
}

static inline int32_t comb_column_from(const Comb *comb, double x) {
    return (int32_t)(clamped(x, -0.5, comb->columns - 0.5) + 1);
}

/* The triangle is in comb points, and the row passes through it. Neighbours share no line and miss none.
 * It has no branch, since most triangles are so small that each would be a toss-up. */
static inline Span comb_span(const Comb *comb, const Triangle *triangle, int32_t row) {
    /* For each set of corners beyond the row, the sides on which the outline passes it and comes back. */
    static const uint8_t out_side[8] = {0, 2, 0, 2, 1, 1, 0, 0}, back_side[8] = {0, 0, 1, 1, 2, 0, 2, 0};
    static const uint8_t next[3] = {1, 2, 0};
    const Vec3 *corner = triangle->corner;
    Vec3 start = comb_row_start(row);
    int beyond = (corner[0].y > start.y) + 2 * (corner[1].y > start.y) + 4 * (corner[2].y > start.y);
    Vec3 out = comb_edge_at(corner[out_side[beyond]], corner[next[out_side[beyond]]], start.y);
    Vec3 back = comb_edge_at(corner[next[back_side[beyond]]], corner[back_side[beyond]], start.y);
    Span span = {
        .row = row,
        .first = comb_column_from(comb, lesser(out.x, back.x) - start.x),
        .end = comb_column_from(comb, greater(out.x, back.x) - start.x),
        .z_per_column = (back.z - out.z) / (back.x - out.x),
        .step = (int8_t)(2 * (out.x < back.x) - 1),
    };
    span.z_at_first = out.z + (span.first + start.x - out.x) * span.z_per_column;
    return span;
}
