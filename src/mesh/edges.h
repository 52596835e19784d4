/* Which faces meet along which edges. Edge 3 f + k of face f runs from its corner k to the next. */
#pragma once

#include "mesh/mesh.h"

#define NO_EDGE UINT32_MAX

/* For each edge, the one that runs the other way between the same vertices, or NO_EDGE.
 * Where more than two faces share an edge they are paired off in order. Free it with g_free. */
uint32_t *mesh_opposite_edges(const Mesh *mesh);

/* Whether every edge has an opposite. */
bool mesh_is_closed(const Mesh *mesh);

static inline uint32_t edge_start(const Mesh *mesh, uint32_t edge) {
    return mesh->faces[edge / 3][edge % 3];
}

static inline uint32_t edge_end(const Mesh *mesh, uint32_t edge) {
    return mesh->faces[edge / 3][(edge + 1) % 3];
}

/* The corner of the edge's face that is not on it. */
static inline uint32_t edge_apex(const Mesh *mesh, uint32_t edge) {
    return mesh->faces[edge / 3][(edge + 2) % 3];
}
