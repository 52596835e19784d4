/* A uniform grid that finds which of many small rectangles in plan may hold a point. Unlike a Grid it is made
 * at once and never changed, and a query reads one cell. Its cells wrap round in the same way, so it too may
 * yield distant items. */
#pragma once

#include "base/grid.h"

typedef struct {
    Grid cells;      /* its heads hold where each cell's items start */
    uint32_t *items; /* cell by cell, in ascending order within each */
} AreaGrid;

/* Returns an item's bounds, or BOX_EMPTY to leave it out. */
typedef Box (*ItemBounds)(uint32_t item, const void *data);

AreaGrid area_grid_make(double cell_mm, size_t least_cells, uint32_t count, ItemBounds bounds_of,
                        const void *data);
void area_grid_clear(AreaGrid *grid);

typedef struct {
    const uint32_t *first, *end;
} AreaItems;

static inline AreaItems area_grid_at(const AreaGrid *grid, Vec3 point) {
    const Grid *cells = &grid->cells;
    const uint32_t *start =
        &cells->head[grid_cell(cells, grid_line(cells, point.x), grid_line(cells, point.y))];
    return (AreaItems){grid->items + start[0], grid->items + start[1]};
}
