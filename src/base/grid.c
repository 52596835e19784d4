#include "base/grid.h"

#include <glib.h>
#include <string.h>

uint32_t grid_side_for(size_t cells) {
    uint32_t side = 32;
    while (side < 4096 && (size_t)side * side < cells)
        side *= 2;
    return side;
}

Grid grid_make(double cell_mm, size_t expected_points) {
    g_assert(cell_mm > 0);
    Grid grid = {.cells_per_mm = 1 / cell_mm, .side = grid_side_for(4 * expected_points)};
    size_t bytes = sizeof *grid.head * grid.side * grid.side;
    grid.head = memset(g_malloc(bytes), 0xff, bytes);
    return grid;
}

void grid_clear(Grid *grid) {
    g_free(grid->head);
    g_free(grid->next);
    *grid = (Grid){0};
}

static uint32_t *head_at(const Grid *grid, Vec3 at) {
    return &grid->head[grid_cell(grid, grid_line(grid, at.x), grid_line(grid, at.y))];
}

void grid_add(Grid *grid, uint32_t point, Vec3 at) {
    if (point >= grid->capacity) {
        grid->capacity = 2 * (size_t)point + 64;
        grid->next = g_renew(uint32_t, grid->next, grid->capacity);
    }
    uint32_t *head = head_at(grid, at);
    grid->next[point] = *head;
    *head = point;
}

void grid_remove(Grid *grid, uint32_t point, Vec3 at) {
    uint32_t *link = head_at(grid, at);
    while (*link != point)
        link = &grid->next[*link];
    *link = grid->next[point];
}
