/* An indexed triangle mesh. Corners run anticlockwise as seen from outside. */
#pragma once

#include "base/shared.h"
#include "geometry/triangle.h"

#include <stdint.h>

/* Vertices are floats, as in the exported file, so that what is verified is what is written. */
typedef struct Mesh {
    float (*vertices)[3];
    uint32_t (*faces)[3];
    size_t vertex_count, face_count;
} Mesh;

DECLARE_SHARED(Mesh, mesh)

/* Zeroed, for the caller to fill. The counts may be lowered afterwards. */
Mesh *mesh_new(size_t vertex_count, size_t face_count);

static inline Vec3 mesh_vertex(const Mesh *mesh, size_t vertex) {
    const float *at = mesh->vertices[vertex];
    return (Vec3){at[0], at[1], at[2]};
}

static inline void mesh_set_vertex(Mesh *mesh, size_t vertex, Vec3 at) {
    mesh->vertices[vertex][0] = (float)at.x;
    mesh->vertices[vertex][1] = (float)at.y;
    mesh->vertices[vertex][2] = (float)at.z;
}

static inline Triangle mesh_triangle(const Mesh *mesh, size_t face) {
    const uint32_t *corners = mesh->faces[face];
    return (Triangle){
        {mesh_vertex(mesh, corners[0]), mesh_vertex(mesh, corners[1]), mesh_vertex(mesh, corners[2])}};
}

Box mesh_bounds(const Mesh *mesh);

/* Signed, and summed over the shells: where they overlap, the overlap counts twice. */
double mesh_volume_mm3(const Mesh *mesh);

/* Which faces meet along which edges. Edge 3 f + k of face f runs from its corner k to the next. */

#define NO_EDGE UINT32_MAX

/* For each edge, the next that joins the same two vertices, either way round. Each ring ascends, and its
 * last edge leads back to its first. Free it with g_free. */
uint32_t *mesh_edge_rings(const Mesh *mesh);

/* For each edge, the one that runs the other way between the same vertices, or NO_EDGE.
 * Where more than two faces share an edge they are paired off in order. Free it with g_free. */
uint32_t *mesh_opposite_edges(const Mesh *mesh);

/* Those without an opposite. */
size_t mesh_count_open_edges(const Mesh *mesh);

static inline bool mesh_is_closed(const Mesh *mesh) {
    return mesh_count_open_edges(mesh) == 0;
}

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
