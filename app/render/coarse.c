/* Simplification by vertex clustering. */
#include "render/surface.h"

#include "base/list.h"

enum {
    FINE_ENOUGH_FACES = 200000,
    COARSE_FACES = 70000,
    CELL_BITS = 21,
};

typedef LIST(SurfaceVertex) Vertices;

static Vec3 position(const SurfaceVertex *vertex) {
    return (Vec3){vertex->at[0], vertex->at[1], vertex->at[2]};
}

static uint64_t cell_of(const SurfaceVertex *vertex, double cell_mm) {
    uint64_t cell = 0;
    for (int axis = 0; axis < 3; axis++)
        cell = cell << CELL_BITS | (uint64_t)(vertex->at[axis] / cell_mm + 0x1p32) % (1U << CELL_BITS);
    return cell;
}

static Vertices spanning_three_cells(const SurfaceVertex *fine, size_t count, double cell_mm) {
    Vertices kept = {0};
    for (size_t i = 0; i < count; i += 3) {
        uint64_t a = cell_of(&fine[i], cell_mm), b = cell_of(&fine[i + 1], cell_mm),
                 c = cell_of(&fine[i + 2], cell_mm);
        for (size_t k = 0; k < 3 && a != b && b != c && c != a; k++)
            LIST_ADD(&kept, fine[i + k]);
    }
    return kept;
}

typedef struct {
    uint64_t cell;
    size_t vertex;
} Member;

static int by_cell(const void *one, const void *other) {
    const Member *a = one, *b = other;
    return a->cell != b->cell ? (a->cell > b->cell) - (a->cell < b->cell)
                              : (a->vertex > b->vertex) - (a->vertex < b->vertex);
}

static void merge_cells(Vertices *vertices, double cell_mm) {
    g_autofree Member *members = g_new(Member, vertices->count + 1);
    for (size_t i = 0; i < vertices->count; i++)
        members[i] = (Member){cell_of(&vertices->items[i], cell_mm), i};
    qsort(members, vertices->count, sizeof *members, by_cell);
    for (size_t i = 1; i < vertices->count; i++)
        for (int axis = 0; axis < 3 && members[i].cell == members[i - 1].cell; axis++)
            vertices->items[members[i].vertex].at[axis] = vertices->items[members[i - 1].vertex].at[axis];
}

GBytes *surface_coarse(GBytes *vertices) {
    size_t count = vertices ? g_bytes_get_size(vertices) / sizeof(SurfaceVertex) : 0;
    if (count / 3 <= FINE_ENOUGH_FACES)
        return NULL;
    const SurfaceVertex *fine = g_bytes_get_data(vertices, NULL);
    double area_mm2 = 0;
    for (size_t i = 0; i < count; i += 3) {
        Triangle triangle = {{position(&fine[i]), position(&fine[i + 1]), position(&fine[i + 2])}};
        area_mm2 += vec_length(triangle_area_vector(&triangle));
    }
    /* A surface keeps about three triangles for each cell's worth of area. */
    double cell_mm = greater(sqrt(3 * area_mm2 / COARSE_FACES), 1e-4);
    Vertices coarse = spanning_three_cells(fine, count, cell_mm);
    merge_cells(&coarse, cell_mm);
    return g_bytes_new_take(coarse.items, coarse.count * sizeof *coarse.items);
}
