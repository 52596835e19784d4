/* Makes a mesh ready to draw: smooth normals that stop at creases, lines along the sharp edges, and a coarse
 * version for a moving picture. */
#include "render/surface.h"

#include "base/list.h"

/* Faces more than 30 degrees apart are not shaded as one smooth surface. */
#define CREASE_COSINE 0.87

/* An edge gets a line from 60 degrees, which a coarsely divided curve seldom reaches. */
#define OUTLINE_COSINE 0.5
#define MOST_CREASES 30000

/* A vertex with more faces is the hub of a flat fan, and blending them would take quadratic time. */
#define MOST_FACES_BLENDED 48

typedef struct {
    Vec3 normal;
    double area_mm2;
} FaceShape;

/* The faces round vertex v are faces[first[v]] up to faces[first[v + 1]]. */
typedef struct {
    uint32_t *first, *faces;
} Fans;

static FaceShape *shapes_of(const Mesh *mesh) {
    FaceShape *shapes = g_new0(FaceShape, mesh->face_count);
    for (size_t face = 0; face < mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        Vec3 area = triangle_area_vector(&triangle);
        shapes[face] = (FaceShape){vec_unit(area), vec_length(area)};
    }
    return shapes;
}

static Fans fans_of(const Mesh *mesh) {
    size_t corner_count = 3 * mesh->face_count;
    Fans fans = {g_new0(uint32_t, mesh->vertex_count + 1), g_new0(uint32_t, corner_count)};
    for (size_t corner = 0; corner < corner_count; corner++)
        fans.first[mesh->faces[corner / 3][corner % 3]]++;
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        fans.first[vertex + 1] += fans.first[vertex];
    for (size_t corner = 0; corner < corner_count; corner++)
        fans.faces[--fans.first[mesh->faces[corner / 3][corner % 3]]] = (uint32_t)(corner / 3);
    return fans;
}

/* The mean normal of the faces at a vertex that meet this face smoothly. It is weighted by area, so that a
 * narrow fillet hardly bends the shading of the flat face beside it. */
static Vec3 corner_normal(const FaceShape *shapes, Fans fans, size_t face, uint32_t vertex) {
    Vec3 own = shapes[face].normal;
    if (fans.first[vertex + 1] - fans.first[vertex] > MOST_FACES_BLENDED)
        return own;
    Vec3 sum = {0, 0, 0};
    for (uint32_t i = fans.first[vertex]; i < fans.first[vertex + 1]; i++) {
        const FaceShape *other = &shapes[fans.faces[i]];
        if (vec_dot(own, other->normal) > CREASE_COSINE)
            sum = vec_step(sum, other->normal, other->area_mm2);
    }
    return vec_unit(sum);
}

static int8_t packed(double share) {
    return (int8_t)lround(share * INT8_MAX);
}

int8_t surface_tint_of_share(double share) {
    return (int8_t)lround(lesser(TINT_FIRST + share * (TINT_LAST - TINT_FIRST), INT8_MAX));
}

SurfaceVertex surface_vertex(Vec3 at, Vec3 normal, int8_t tint) {
    return (SurfaceVertex){{(float)at.x, (float)at.y, (float)at.z},
                           {packed(normal.x), packed(normal.y), packed(normal.z)},
                           tint};
}

GBytes *surface_vertices(const Mesh *mesh, const int8_t *tints) {
    g_autofree FaceShape *shapes = shapes_of(mesh);
    Fans fans = fans_of(mesh);
    SurfaceVertex *vertices = g_new(SurfaceVertex, 3 * mesh->face_count);
    for (size_t face = 0; face < mesh->face_count; face++) {
        for (int corner = 0; corner < 3; corner++) {
            uint32_t vertex = mesh->faces[face][corner];
            vertices[3 * face + corner] = surface_vertex(
                mesh_vertex(mesh, vertex), corner_normal(shapes, fans, face, vertex), tints[face]);
        }
    }
    g_free(fans.first);
    g_free(fans.faces);
    return g_bytes_new_take(vertices, 3 * mesh->face_count * sizeof *vertices);
}

GBytes *surface_tinted(GBytes *vertices, const int8_t *tints) {
    size_t size = g_bytes_get_size(vertices);
    SurfaceVertex *copy = g_memdup2(g_bytes_get_data(vertices, NULL), size);
    for (size_t i = 0; i < size / sizeof *copy; i++)
        copy[i].tint = tints[i / 3];
    return g_bytes_new_take(copy, size);
}

GBytes *surface_creases(const Mesh *mesh) {
    const guint end_size = sizeof *mesh->vertices;
    g_autofree FaceShape *shapes = shapes_of(mesh);
    g_autofree uint32_t *opposite = mesh_opposite_edges(mesh);
    g_autoptr(GByteArray) ends = g_byte_array_new();
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        if (opposite[edge] == NO_EDGE || opposite[edge] < edge)
            continue;
        const FaceShape *one = &shapes[edge / 3];
        const FaceShape *other = &shapes[opposite[edge] / 3];
        if (one->area_mm2 == 0 || other->area_mm2 == 0 ||
            vec_dot(one->normal, other->normal) > OUTLINE_COSINE)
            continue;
        if (ends->len == 2 * MOST_CREASES * end_size)
            return NULL;
        g_byte_array_append(ends, (const guint8 *)mesh->vertices[mesh_edge_start(mesh, edge)], end_size);
        g_byte_array_append(ends, (const guint8 *)mesh->vertices[mesh_edge_end(mesh, edge)], end_size);
    }
    return ends->len > 0 ? g_byte_array_free_to_bytes(g_steal_pointer(&ends)) : NULL;
}

/* Simplification by vertex clustering: the vertices in each cell of a grid become one, and the triangles that
 * collapse are dropped. A closed surface stays closed, so a section through it can still be filled. */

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
    double cell_mm = greater(sqrt(3 * area_mm2 / COARSE_FACES), FLOAT_ROUNDING_MM);
    Vertices coarse = spanning_three_cells(fine, count, cell_mm);
    merge_cells(&coarse, cell_mm);
    return g_bytes_new_take(coarse.items, coarse.count * sizeof *coarse.items);
}
