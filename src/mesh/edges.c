#include "mesh/edges.h"

uint32_t *mesh_opposite_edges(const Mesh *mesh) {
    size_t count = 3 * mesh->face_count;
    uint32_t *opposite = g_new(uint32_t, count + 1);
    /* Edges that still wait for an opposite, listed under their lesser vertex. */
    g_autofree uint32_t *waiting = g_new(uint32_t, mesh->vertex_count + 1);
    g_autofree uint32_t *next = g_new(uint32_t, count + 1);
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        waiting[vertex] = NO_EDGE;

    for (uint32_t edge = 0; edge < count; edge++) {
        uint32_t start = edge_start(mesh, edge), end = edge_end(mesh, edge);
        uint32_t *list = &waiting[MIN(start, end)], *link = list;
        while (*link != NO_EDGE && (edge_start(mesh, *link) != end || edge_end(mesh, *link) != start))
            link = &next[*link];
        opposite[edge] = *link;
        if (*link == NO_EDGE) {
            next[edge] = *list;
            *list = edge;
        } else {
            opposite[*link] = edge;
            *link = next[*link];
        }
    }
    return opposite;
}

bool mesh_is_closed(const Mesh *mesh) {
    g_autofree uint32_t *opposite = mesh_opposite_edges(mesh);
    for (size_t edge = 0; edge < 3 * mesh->face_count; edge++)
        if (opposite[edge] == NO_EDGE)
            return false;
    return true;
}
