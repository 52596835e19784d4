/* How a damaged mesh hangs together. A line is all the edges between the same two vertices, and goes by
 * the number of the last of them. */
#pragma once

#include "base/control.h"
#include "geometry/mesh.h"

typedef struct {
    uint32_t uses;   /* odd at a rim */
    int32_t balance; /* the sum of its edges' senses; zero where the mesh is closed */
} Line;

typedef struct {
    uint32_t *rings; /* see mesh_edge_rings */
    uint32_t *line;  /* of each edge */
    Line *items;
} Lines;

/* Finds them anew, after any change to the mesh. Starts from a zeroed struct. */
void lines_update(Lines *lines, const Mesh *mesh);
void lines_clear(Lines *lines);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Lines, lines_clear)

static inline Line *line_of(const Lines *lines, uint32_t edge) {
    return &lines->items[lines->line[edge]];
}

static inline int edge_sense(const Mesh *mesh, uint32_t edge) {
    return edge_start(mesh, edge) < edge_end(mesh, edge) ? 1 : -1;
}

/* The steps of a repair, in their order. Unless said otherwise, each returns how many things it mended. */

/* These three get rid of a face by giving it two equal corners, and leave it to the caller to take out. */

/* Faces thinner than `height` that only hang on. Those that join other faces stay. */
size_t collapse_stray_slivers(Mesh *mesh, const Lines *lines, double height);

/* Copies of earlier faces, either way round, except where two bodies each need theirs. */
size_t collapse_doubles(Mesh *mesh, const Lines *lines);

/* Joins the vertices of rims that lie within the tolerance of each other. Beyond `rounding`, it spares
 * details that are themselves that small. */
size_t weld_gaps(Mesh *mesh, const Lines *lines, double rounding, double tolerance, const Control *control);

/* Marks the faces that must be turned to agree with their neighbours, and spoils the lines' balance. */
void find_flipped_faces(const Mesh *mesh, Lines *lines, bool *flipped);

/* Appends faces. */
size_t close_small_holes(Mesh *mesh, const Control *control);

/* Does away with those of the appended faces that are thinner than `height`. */
void absorb_slivers(Mesh *mesh, size_t first_patch, double height, const Control *control);

/* Marks the faces of the shells that are inside out. `opposite` is from mesh_opposite_edges.
 * Returns how many shells were kept as cavities by a guess. */
size_t find_inverted_shells(const Mesh *mesh, const uint32_t *opposite, bool *inverted,
                            const Control *control);

/* The connected pieces of a mesh, numbered in the order of their first faces. */

typedef struct {
    uint32_t *of_face;
    size_t count;
} MeshShells;

/* With `open_as_one`, all pieces that have an open edge get the same number. */
MeshShells mesh_shells(const Mesh *mesh, const uint32_t *opposite, bool open_as_one);

static inline void mesh_shells_clear(MeshShells *shells) {
    g_free(shells->of_face);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MeshShells, mesh_shells_clear)
