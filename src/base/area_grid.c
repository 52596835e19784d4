#include "base/area_grid.h"

#include <glib.h>

/* Counts the item in each of its cells or, once there is room for the items, stores it there. */
static void enter(AreaGrid *grid, uint32_t item, Box bounds) {
    if (bounds.low.x > bounds.high.x)
        return;
    Grid *cells = &grid->cells;
    uint32_t left = grid_line(cells, bounds.low.x), right = grid_last_line(cells, left, bounds.high.x);
    uint32_t front = grid_line(cells, bounds.low.y), back = grid_last_line(cells, front, bounds.high.y);
    for (uint32_t row = front; row != back + 1; row++) {
        for (uint32_t column = left; column != right + 1; column++) {
            uint32_t *head = &cells->head[grid_cell(cells, column, row)];
            if (grid->items)
                grid->items[--*head] = item;
            else
                ++*head;
        }
    }
}

AreaGrid area_grid_make(double cell_mm, size_t least_cells, uint32_t count, ItemBounds bounds_of,
                        const void *data) {
    g_assert(cell_mm > 0);
    AreaGrid grid = {.cells = {.cells_per_mm = 1 / cell_mm, .side = grid_side_for(MAX(least_cells, count))}};
    size_t cell_count = (size_t)grid.cells.side * grid.cells.side;
    grid.cells.head = g_new0(uint32_t, cell_count + 1);
    for (uint32_t item = 0; item < count; item++)
        enter(&grid, item, bounds_of(item, data));
    for (size_t cell = 0; cell < cell_count; cell++)
        grid.cells.head[cell + 1] += grid.cells.head[cell];
    grid.items = g_new(uint32_t, (size_t)grid.cells.head[cell_count] + 1);
    for (uint32_t item = count; item-- > 0;)
        enter(&grid, item, bounds_of(item, data));
    return grid;
}

void area_grid_clear(AreaGrid *grid) {
    grid_clear(&grid->cells);
    g_clear_pointer(&grid->items, g_free);
}
