/* Builds boxes and prisms for tests. A shape is a GArray of loose triangles, with nine floats for each. */
#pragma once

#include "geometry/mesh.h"

GArray *triangles_new(void);

static inline size_t triangles_count(const GArray *triangles) {
    return triangles->len / 9;
}

/* The outline must be convex, and run anticlockwise as seen from the side that `sweep` points to. */
void add_prism(GArray *triangles, const Vec3 *outline, size_t corner_count, Vec3 sweep);
void add_box(GArray *triangles, Vec3 low, Vec3 high);

/* Adds a square bar with a round bore, which runs along y from `start`. The bar is 2 mm wider than the bore,
 * and the number of sides must be a multiple of 8. */
void add_tube(GArray *triangles, Vec3 start, double bore_mm, double length_mm, int sides);

/* Reverses the winding of the triangles from index `first` on, which makes their shell a cavity. */
void turn_triangles(GArray *triangles, size_t first);

/* Makes a mesh with no welding or repair, so each triangle has three vertices of its own. */
Mesh *triangles_mesh(const GArray *triangles);

/* Writes a binary STL into the scratch folder and returns its path. */
const char *scratch_stl(const char *name, const GArray *triangles);

/* Asserts that both meshes have the same vertices and faces in the same order. */
void assert_same_mesh(const Mesh *mesh, const Mesh *other);
