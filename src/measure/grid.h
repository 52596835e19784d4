/* A grid of vertical lines that no regular pattern can fall in step with: it is turned by an irrational
 * angle, and each row is moved at random, along and across itself, by less than the pitch. */
#pragma once

#include "base/random.h"
#include "base/triangle.h"

typedef struct {
    double pitch_mm;
    Vec3 origin;
    Vec3 along, across; /* the rows; each as long as the pitch is short */
    int32_t rows, columns;
} Grid;

/* The lines of one row that pass through a triangle. */
typedef struct {
    int32_t first, end; /* columns */
    double z_at_first, z_per_column;
    int8_t step; /* 1 if the triangle faces down, -1 if up */
} Span;

/* Covers the box in plan. The pitch is widened if there would be more than a million rows. */
Grid grid_over(Box box, double pitch_mm);

/* x in columns, y in rows, and z as it was. */
static inline Vec3 grid_point(const Grid *grid, Vec3 at) {
    double x = at.x - grid->origin.x, y = at.y - grid->origin.y;
    return (Vec3){x * grid->along.x + y * grid->along.y, x * grid->across.x + y * grid->across.y, at.z};
}

/* Where the row's first line stands. */
static inline Vec3 grid_row_start(int32_t row) {
    Random random = {(uint64_t)row};
    uint64_t bits = random_bits(&random);
    return (Vec3){(double)(bits >> 40) * 0x1p-24, row + (double)(bits & 0xffffff) * 0x1p-24, 0};
}

/* The first row at or beyond y. */
static inline int32_t grid_row_from(const Grid *grid, double y) {
    int32_t row = (int32_t)clamped(y, 0, grid->rows - 1);
    return row + (grid_row_start(row).y < y);
}

/* False if no line meets the triangle, which is in grid points. Neighbours share no line and miss none. */
bool grid_span(const Grid *grid, const Triangle *triangle, int32_t row, Span *span);
