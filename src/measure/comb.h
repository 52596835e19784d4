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
    int32_t first, end; /* columns */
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

/* False if no line meets the triangle, which is in comb points. Neighbours share no line and miss none. */
bool comb_span(const Comb *comb, const Triangle *triangle, int32_t row, Span *span);
