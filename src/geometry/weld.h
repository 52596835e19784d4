/* Turns loose triangles into an indexed mesh. Exactly equal corners become one vertex, and triangles with two
 * equal corners are dropped. Vertices are numbered in the order of their first use. */
#pragma once

#include "geometry/mesh.h"

typedef struct {
    Mesh *mesh;
    uint32_t *slots;   /* a hash table with open addressing */
    size_t slot_count; /* a power of two, at least twice the vertex count */
} Welder;

/* Makes a welder with room for this many triangles in all, which may be up to 22 million. */
Welder welder_make(size_t triangle_count);
void welder_clear(Welder *welder);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Welder, welder_clear)

/* Takes nine coordinates for each triangle. They must be finite. */
void welder_add(Welder *welder, const float *coordinates, size_t triangle_count);

/* Returns the mesh, which the welder still owns. No triangles can be added afterwards. */
Mesh *welder_finish(Welder *welder);
