/* A uniform grid that finds numbered points by their position in plan. Cell coordinates wrap round at the
 * grid's edge, so memory depends on the number of points and not on how far they are spread. A scan may
 * therefore also yield distant points, which the caller must skip. */
#pragma once

#include "base/vec.h"

#include <stddef.h>
#include <stdint.h>

#define GRID_END UINT32_MAX

typedef struct {
    double cells_per_mm;
    uint32_t side;         /* cells along each side; a power of two */
    uint32_t *head, *next; /* linked lists: each cell's first point, and each point's successor */
    size_t capacity;       /* of `next` */
} Grid;

/* The side of a grid that has at least so many cells, within limits. */
uint32_t grid_side_for(size_t cells);

Grid grid_make(double cell_mm, size_t expected_points);
void grid_clear(Grid *grid);
void grid_add(Grid *grid, uint32_t point, Vec3 at);

/* `at` must be the position at which the point was added. */
void grid_remove(Grid *grid, uint32_t point, Vec3 at);

/* The column or row of a coordinate, before wrapping. The offset makes negative coordinates round down. */
static inline uint32_t grid_line(const Grid *grid, double coordinate) {
    return (uint32_t)(int64_t)(coordinate * grid->cells_per_mm + 0x1p32);
}

static inline uint32_t grid_cell(const Grid *grid, uint32_t column, uint32_t row) {
    return (row & (grid->side - 1)) * grid->side + (column & (grid->side - 1));
}

typedef struct {
    const Grid *grid;
    uint32_t first_column, last_column, last_row, column, row;
    uint32_t point;
} GridScan;

/* The last column or row of a scan, limited so that wrapping visits no cell twice. */
static inline uint32_t grid_last_line(const Grid *grid, uint32_t first, double coordinate) {
    uint32_t span = grid_line(grid, coordinate) - first;
    return first + (span < grid->side ? span : grid->side - 1);
}

/* Starts a scan of the cells within `radius` of the centre. Use it like this:
 *
 * for (GridScan scan = grid_scan(grid, centre, radius); grid_next(&scan);) use(scan.point); */
static inline GridScan grid_scan(const Grid *grid, Vec3 centre, double radius) {
    uint32_t column = grid_line(grid, centre.x - radius), row = grid_line(grid, centre.y - radius);
    return (GridScan){grid,
                      column,
                      grid_last_line(grid, column, centre.x + radius),
                      grid_last_line(grid, row, centre.y + radius),
                      column - 1,
                      row,
                      GRID_END};
}

static inline bool grid_next(GridScan *scan) {
    if (scan->point != GRID_END)
        scan->point = scan->grid->next[scan->point];
    while (scan->point == GRID_END) {
        if (scan->column != scan->last_column) {
            scan->column++;
        } else if (scan->row != scan->last_row) {
            scan->row++;
            scan->column = scan->first_column;
        } else {
            return false;
        }
        scan->point = scan->grid->head[grid_cell(scan->grid, scan->column, scan->row)];
    }
    return true;
}
