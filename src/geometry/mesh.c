/* Measures a mesh and finds its connectivity, in linear time and without hashing. */
#include "geometry/mesh.h"

#include "base/sets.h"

#include <string.h>

static void mesh_clear(Mesh *mesh) {
    g_free(mesh->vertices);
    g_free(mesh->faces);
}

DEFINE_SHARED(Mesh, mesh, mesh_clear)

Mesh *mesh_new(size_t vertex_count, size_t face_count) {
    Mesh *mesh = g_atomic_rc_box_new0(Mesh);
    /* The spare vertex and face are for Embree, which loads 16 bytes at a time and so reads past the last. */
    mesh->vertices = g_malloc0_n(vertex_count + 1, sizeof *mesh->vertices);
    mesh->faces = g_malloc0_n(face_count + 1, sizeof *mesh->faces);
    mesh->vertex_count = vertex_count;
    mesh->face_count = face_count;
    return mesh;
}

Box mesh_bounds(const Mesh *mesh) {
    Box bounds = BOX_EMPTY;
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        bounds = box_with(bounds, mesh_vertex(mesh, vertex));
    return bounds;
}

double mesh_volume_mm3(const Mesh *mesh) {
    Vec3 origin = mesh_vertex(mesh, 0); /* an origin near the mesh limits cancellation */
    double sum = 0;
    for (size_t face = 0; face < mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        sum += vec_dot(vec_sub(triangle.corner[0], origin), triangle_area_vector(&triangle));
    }
    return sum / 3;
}

/* Lists the edges under their lesser vertex, then splits each list into rings by the greater vertex. */
uint32_t *mesh_edge_rings(const Mesh *mesh) {
    uint32_t *next = g_new(uint32_t, 3 * mesh->face_count + 1);
    struct {
        uint32_t list;       /* the edges whose lesser vertex this is, linked in descending order */
        uint32_t from, last; /* the lesser vertex and last edge of the latest ring to end here */
    } *at = g_malloc_n(mesh->vertex_count + 1, sizeof *at);
    memset(at, 0xff, mesh->vertex_count * sizeof *at);
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        const uint32_t *corners = mesh->faces[face];
        for (uint32_t k = 0; k < 3; k++) {
            uint32_t low = MIN(corners[k], corners[(k + 1) % 3]);
            next[3 * face + k] = at[low].list;
            at[low].list = 3 * face + k;
        }
    }
    for (uint32_t low = 0; low < mesh->vertex_count; low++) {
        for (uint32_t edge = at[low].list, following; edge != NO_EDGE; edge = following) {
            uint32_t high = mesh_edge_start(mesh, edge) ^ mesh_edge_end(mesh, edge) ^ low;
            following = next[edge];
            if (at[high].from != low) {
                at[high].from = low;
                at[high].last = next[edge] = edge;
            } else {
                next[edge] = next[at[high].last];
                next[at[high].last] = edge;
            }
        }
    }
    g_free(at);
    return next;
}

/* Replaces the links of the ring that ends in `last` with each edge's opposite. */
static void pair_ring(const Mesh *mesh, uint32_t *links, uint32_t last) {
    uint32_t waiting = NO_EDGE; /* a stack of unpaired edges, which all run the same way */
    for (uint32_t edge = NO_EDGE, next = links[last]; edge != last;) {
        edge = next;
        next = links[edge];
        if (waiting != NO_EDGE && mesh_edge_start(mesh, waiting) == mesh_edge_end(mesh, edge)) {
            links[edge] = waiting;
            waiting = links[waiting];
            links[links[edge]] = edge;
        } else {
            links[edge] = waiting;
            waiting = edge;
        }
    }
    for (uint32_t below; waiting != NO_EDGE; waiting = below) {
        below = links[waiting];
        links[waiting] = NO_EDGE;
    }
}

uint32_t *mesh_opposite_edges(const Mesh *mesh) {
    uint32_t *links = mesh_edge_rings(mesh);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++)
        if (links[edge] <= edge)
            pair_ring(mesh, links, edge);
    return links;
}

size_t mesh_count_open_edges(const Mesh *mesh) {
    g_autofree uint32_t *opposite = mesh_opposite_edges(mesh);
    size_t count = 0;
    for (size_t edge = 0; edge < 3 * mesh->face_count; edge++)
        count += opposite[edge] == NO_EDGE;
    return count;
}

MeshShells mesh_shells(const Mesh *mesh, const uint32_t *opposite, bool open_as_one) {
    MeshShells shells = {sets_new(mesh->face_count), 0};
    uint32_t first_open = NO_EDGE;
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        if (opposite[edge] < edge) {
            sets_join(shells.of_face, edge / 3, opposite[edge] / 3);
        } else if (opposite[edge] == NO_EDGE && open_as_one) {
            first_open = MIN(first_open, edge);
            sets_join(shells.of_face, edge / 3, first_open / 3);
        }
    }
    /* Each face's parent is an earlier face, which has its shell's number by now. */
    for (size_t face = 0; face < mesh->face_count; face++)
        shells.of_face[face] =
            shells.of_face[face] == face ? (uint32_t)shells.count++ : shells.of_face[shells.of_face[face]];
    return shells;
}
