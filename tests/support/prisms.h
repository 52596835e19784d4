/* Closed shells for tests, as loose triangles: nine floats each, in a GArray. */
#pragma once

#include "geometry/mesh.h"

GArray *triangles_new(void);

static inline size_t triangles_count(const GArray *triangles) {
    return triangles->len / 9;
}

/* The outline runs anticlockwise as seen from the side that `sweep` points to, and is convex. */
void add_prism(GArray *triangles, const Vec3 *outline, size_t corner_count, Vec3 sweep);
void add_box(GArray *triangles, Vec3 low, Vec3 high);

/* Turns the triangles from number `first` on inside out. */
void turn_triangles(GArray *triangles, size_t first);

/* Without welding or repair: each triangle keeps corners of its own. */
Mesh *triangles_mesh(const GArray *triangles);

/* Writes a binary STL into the scratch folder and returns its path. */
const char *scratch_stl(const char *name, const GArray *triangles);
