#include "mesh/weld.h"

#include "mesh/edges.h"

#include <stdlib.h>
#include <string.h>

enum {
    BATCH_TRIANGLES = 64
};

/* Open addressing. A slot holds a vertex's index plus one, or zero. */
typedef struct {
    Mesh *mesh;
    uint32_t *slots;
    size_t slot_count; /* a power of two, at least twice the vertex count */
} VertexTable;

static size_t first_slot(const VertexTable *table, const float at[3]) {
    uint64_t hash = 0;
    for (int axis = 0; axis < 3; axis++) {
        union {
            float number;
            uint32_t bits;
        } coordinate = {at[axis] + 0.0F}; /* -0 becomes 0 */
        hash = (hash ^ coordinate.bits) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 32;
    }
    return hash & (table->slot_count - 1);
}

static bool same_place(const float a[3], const float b[3]) {
    return a[0] == b[0] && a[1] == b[1] && a[2] == b[2];
}

/* The slot that holds this place, or the empty one in which it belongs. */
static uint32_t *find_slot(const VertexTable *table, const float at[3], size_t slot) {
    while (table->slots[slot] && !same_place(table->mesh->vertices[table->slots[slot] - 1], at))
        slot = (slot + 1) & (table->slot_count - 1);
    return &table->slots[slot];
}

static void reserve(VertexTable *table, size_t vertex_count) {
    if (2 * vertex_count <= table->slot_count)
        return;
    Mesh *mesh = table->mesh;
    table->slot_count = (size_t)1 << g_bit_storage(2 * vertex_count);
    g_free(table->slots);
    table->slots = g_new0(uint32_t, table->slot_count);
    mesh->vertices = g_realloc_n(mesh->vertices, table->slot_count / 2 + 1, sizeof *mesh->vertices);
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        *find_slot(table, mesh->vertices[vertex], first_slot(table, mesh->vertices[vertex])) = vertex + 1;
}

static uint32_t vertex_at(VertexTable *table, const float at[3], size_t start) {
    uint32_t *slot = find_slot(table, at, start);
    if (!*slot) {
        Mesh *mesh = table->mesh;
        for (int axis = 0; axis < 3; axis++)
            mesh->vertices[mesh->vertex_count][axis] = at[axis] + 0.0F;
        *slot = (uint32_t)++mesh->vertex_count;
    }
    return *slot - 1;
}

static void weld_batch(VertexTable *table, const float *coordinates, size_t triangle_count) {
    Mesh *mesh = table->mesh;
    reserve(table, mesh->vertex_count + 3 * triangle_count);
    /* A large table is mostly out of the cache, so ask for all the slots before using the first. */
    size_t starts[3 * BATCH_TRIANGLES] = {0};
    for (size_t corner = 0; corner < 3 * triangle_count; corner++) {
        starts[corner] = first_slot(table, &coordinates[3 * corner]);
        __builtin_prefetch(&table->slots[starts[corner]]);
    }
    for (size_t triangle = 0; triangle < triangle_count; triangle++) {
        const float *at = &coordinates[9 * triangle];
        if (same_place(at, at + 3) || same_place(at + 3, at + 6) || same_place(at + 6, at))
            continue;
        for (size_t k = 0; k < 3; k++)
            mesh->faces[mesh->face_count][k] = vertex_at(table, at + 3 * k, starts[3 * triangle + k]);
        mesh->face_count++;
    }
}

Mesh *weld_triangles(const float *coordinates, size_t triangle_count, const Control *control) {
    g_autoptr(Mesh) mesh = mesh_new(0, triangle_count);
    mesh->face_count = 0;
    VertexTable table = {.mesh = mesh};
    reserve(&table, triangle_count / 2 + (size_t)3 * BATCH_TRIANGLES); /* enough for a closed mesh */
    for (size_t from = 0; from < triangle_count && !control_cancelled(control); from += BATCH_TRIANGLES)
        weld_batch(&table, coordinates + 9 * from, MIN(BATCH_TRIANGLES, triangle_count - from));
    g_free(table.slots);
    mesh->vertices = g_realloc_n(mesh->vertices, mesh->vertex_count + 1, sizeof *mesh->vertices);
    mesh_set_vertex(mesh, mesh->vertex_count, (Vec3){0}); /* the spare one of mesh_new */
    return control_cancelled(control) ? NULL : g_steal_pointer(&mesh);
}

typedef struct {
    double along_mm;
    uint32_t vertex;
} RimVertex;

static int compare_along(const void *first, const void *second) {
    const RimVertex *a = first, *b = second;
    if (a->along_mm != b->along_mm)
        return a->along_mm < b->along_mm ? -1 : 1;
    return (a->vertex > b->vertex) - (a->vertex < b->vertex);
}

/* The vertices of open edges, in order along a direction that no drawn face is square to. */
static GArray *sorted_rim(const Mesh *mesh) {
    Vec3 direction = vec_unit((Vec3){1, M_SQRT2, M_PI});
    g_autofree uint32_t *opposite = mesh_opposite_edges(mesh);
    g_autofree bool *on_rim = g_new0(bool, mesh->vertex_count);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++)
        if (opposite[edge] == NO_EDGE)
            on_rim[edge_start(mesh, edge)] = on_rim[edge_end(mesh, edge)] = true;
    GArray *rim = g_array_new(FALSE, FALSE, sizeof(RimVertex));
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        if (on_rim[vertex])
            g_array_append_vals(rim, &(RimVertex){vec_dot(mesh_vertex(mesh, vertex), direction), vertex}, 1);
    g_array_sort(rim, compare_along);
    return rim;
}

static void replace_vertices(Mesh *mesh, const uint32_t *replacement) {
    g_autofree uint32_t *number = g_new0(uint32_t, mesh->vertex_count); /* the new index plus one */
    g_autofree float(*old)[3] = g_memdup2(mesh->vertices, mesh->vertex_count * sizeof *old);
    size_t old_face_count = mesh->face_count;
    mesh->vertex_count = mesh->face_count = 0;
    for (size_t face = 0; face < old_face_count; face++) {
        const uint32_t *was = mesh->faces[face];
        uint32_t corners[3] = {replacement[was[0]], replacement[was[1]], replacement[was[2]]};
        if (corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0])
            continue;
        for (int k = 0; k < 3; k++) {
            if (!number[corners[k]]) {
                memcpy(mesh->vertices[mesh->vertex_count], old[corners[k]], sizeof *old);
                number[corners[k]] = (uint32_t)++mesh->vertex_count;
            }
            mesh->faces[mesh->face_count][k] = number[corners[k]] - 1;
        }
        mesh->face_count++;
    }
}

void weld_open_edges(Mesh *mesh, double tolerance_mm, const Control *control) {
    g_autoptr(GArray) sorted = sorted_rim(mesh);
    const RimVertex *rim = (const RimVertex *)sorted->data;
    g_autofree uint32_t *replacement = g_new(uint32_t, mesh->vertex_count);
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        replacement[vertex] = vertex;
    for (size_t i = 0; i < sorted->len && !control_cancelled(control); i++) {
        uint32_t kept = rim[i].vertex;
        if (replacement[kept] != kept)
            continue;
        for (size_t j = i + 1; j < sorted->len && rim[j].along_mm - rim[i].along_mm <= tolerance_mm; j++)
            if (vec_distance(mesh_vertex(mesh, kept), mesh_vertex(mesh, rim[j].vertex)) <= tolerance_mm)
                replacement[rim[j].vertex] = kept;
    }
    replace_vertices(mesh, replacement);
}
