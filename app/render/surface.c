#include "render/surface.h"

#include "geometry/mesh.h"

#define CREASE_COSINE 0.87 /* faces more than 30 degrees apart are not shaded as one smooth surface */
#define OUTLINE_COSINE 0.5 /* an edge gets a line from 60 degrees, which a coarse curve seldom reaches */
#define MOST_CREASES 30000
#define MOST_FACES_BLENDED                                                                                   \
    48 /* a vertex with more faces is the hub of a flat fan, and would take quadratic time */

typedef struct {
    Vec3 normal;
    double area_mm2;
} Facet;

/* The faces round vertex v are faces[first[v]] up to faces[first[v + 1]]. */
typedef struct {
    uint32_t *first, *faces;
} Fans;

static Facet *facets_of(const Mesh *mesh) {
    Facet *facets = g_new0(Facet, mesh->face_count);
    for (size_t face = 0; face < mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        Vec3 area = triangle_area_vector(&triangle);
        facets[face] = (Facet){vec_unit(area), vec_length(area)};
    }
    return facets;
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
static Vec3 corner_normal(const Facet *facets, Fans fans, size_t face, uint32_t vertex) {
    Vec3 own = facets[face].normal;
    if (fans.first[vertex + 1] - fans.first[vertex] > MOST_FACES_BLENDED)
        return own;
    Vec3 sum = {0, 0, 0};
    for (uint32_t i = fans.first[vertex]; i < fans.first[vertex + 1]; i++) {
        const Facet *other = &facets[fans.faces[i]];
        if (vec_dot(own, other->normal) > CREASE_COSINE)
            sum = vec_step(sum, other->normal, other->area_mm2);
    }
    return vec_unit(sum);
}

static int8_t packed(double share) {
    return (int8_t)lround(share * INT8_MAX);
}

int8_t tint_of_share(double share) {
    return (int8_t)lround(lesser(TINT_FIRST + share * (TINT_LAST - TINT_FIRST), INT8_MAX));
}

SurfaceVertex surface_vertex(Vec3 at, Vec3 normal, int8_t tint) {
    return (SurfaceVertex){{(float)at.x, (float)at.y, (float)at.z},
                           {packed(normal.x), packed(normal.y), packed(normal.z)},
                           tint};
}

GBytes *surface_vertices(const Mesh *mesh, const int8_t *tints) {
    g_autofree Facet *facets = facets_of(mesh);
    Fans fans = fans_of(mesh);
    SurfaceVertex *vertices = g_new(SurfaceVertex, 3 * mesh->face_count);
    for (size_t face = 0; face < mesh->face_count; face++) {
        for (int corner = 0; corner < 3; corner++) {
            uint32_t vertex = mesh->faces[face][corner];
            vertices[3 * face + corner] = surface_vertex(
                mesh_vertex(mesh, vertex), corner_normal(facets, fans, face, vertex), tints[face]);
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
    g_autofree Facet *facets = facets_of(mesh);
    g_autofree uint32_t *opposite = mesh_opposite_edges(mesh);
    g_autoptr(GByteArray) ends = g_byte_array_new();
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        if (opposite[edge] == NO_EDGE || opposite[edge] < edge)
            continue;
        const Facet *one = &facets[edge / 3];
        const Facet *other = &facets[opposite[edge] / 3];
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
