/* An indexed triangle mesh and its connectivity. A face's corners run anticlockwise as seen from outside. */
#pragma once

#include "base/shared.h"
#include "geometry/triangle.h"

#include <stdint.h>

#define NO_CAD_FACE UINT32_MAX

/* What a CAD file says of a triangle. */
typedef struct {
    uint32_t number; /* of the CAD face that it is a piece of, or NO_CAD_FACE */
    float normal[3]; /* of the exact surface there */
} CadFace;

/* Vertices are floats, as in the exported file, so that what is verified is what is written. */
typedef struct Mesh {
    float (*vertices)[3];
    uint32_t (*faces)[3];
    size_t vertex_count, face_count;
    CadFace *cad_faces; /* one for each face, or NULL */
} Mesh;

DECLARE_SHARED(Mesh, mesh)

/* Returns a zeroed mesh for the caller to fill. The caller may lower the counts afterwards. */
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

/* The normal of the exact surface that a face stands for, where that is known, and else the face's own.
 * Whether a face overhangs is judged by this, so that a cone is not striped by the way that it was cut into
 * triangles. */
Vec3 mesh_surface_normal(const Mesh *mesh, size_t face);

/* Whether both faces are pieces of one CAD face, so that the edge between them is no edge of the part. */
static inline bool mesh_same_cad_face(const Mesh *mesh, size_t face, size_t other) {
    return mesh->cad_faces && mesh->cad_faces[face].number != NO_CAD_FACE &&
           mesh->cad_faces[face].number == mesh->cad_faces[other].number;
}

/* A mesh with the same faces, whose vertices are left for the caller to set. */
Mesh *mesh_new_like(const Mesh *mesh);

/* Some of a mesh's faces, with only the vertices that they use. */
Mesh *mesh_of_faces(const Mesh *mesh, const uint32_t *faces, size_t count);

/* The meshes one after the other. No vertices are welded. */
Mesh *mesh_joined(Mesh *const *meshes, size_t count);

/* Whether the two have the same faces, and the same vertices but for one shift and for rounding. */
bool mesh_is_shifted_copy(const Mesh *mesh, const Mesh *other);

Box mesh_bounds(const Mesh *mesh);

/* The signed volume, summed over the shells, so an overlap of two shells counts twice. */
double mesh_volume_mm3(const Mesh *mesh);

/* Connectivity. Edges are directed and belong to one face: edge 3 f + k runs from corner k of face f to the
 * next corner. */

#define NO_EDGE UINT32_MAX

/* A ring is all the edges between the same two vertices, in either direction. Returns, for each edge, the
 * next edge of its ring. A ring is linked in ascending order, and its last edge leads back to its first. Free
 * the result with g_free. */
uint32_t *mesh_edge_rings(const Mesh *mesh);

/* Returns, for each edge, the edge that runs the other way between the same vertices, or NO_EDGE. Where more
 * than two faces meet, their edges are paired in order. Free the result with g_free. */
uint32_t *mesh_opposite_edges(const Mesh *mesh);

/* The same for a range of faces taken by themselves. Their edges are numbered from 0. */
uint32_t *mesh_opposite_edges_within(const Mesh *mesh, size_t first_face, size_t face_count);

/* An edge is open if it has no opposite. */
size_t mesh_count_open_edges(const Mesh *mesh);

static inline bool mesh_is_closed(const Mesh *mesh) {
    return mesh_count_open_edges(mesh) == 0;
}

static inline uint32_t mesh_edge_start(const Mesh *mesh, uint32_t edge) {
    return mesh->faces[edge / 3][edge % 3];
}

static inline uint32_t mesh_edge_end(const Mesh *mesh, uint32_t edge) {
    return mesh->faces[edge / 3][(edge + 1) % 3];
}

/* The vertex of the edge's face that is not on the edge. */
static inline uint32_t mesh_edge_apex(const Mesh *mesh, uint32_t edge) {
    return mesh->faces[edge / 3][(edge + 2) % 3];
}

/* The shells of a mesh are its connected pieces, numbered in the order of their first faces. */
typedef struct {
    uint32_t *of_face;
    size_t count;
} MeshShells;

/* `opposite` is from mesh_opposite_edges. With `open_as_one`, all open pieces count as one shell. */
MeshShells mesh_shells(const Mesh *mesh, const uint32_t *opposite, bool open_as_one);

static inline void mesh_shells_clear(MeshShells *shells) {
    g_free(shells->of_face);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MeshShells, mesh_shells_clear)
