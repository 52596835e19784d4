/* From loose triangles to shared vertices: joins corners that are equal, and drops the triangles that
 * collapse. Vertices are numbered in the order of their first use. */
#pragma once

#include "geometry/mesh.h"

typedef struct {
    Mesh *mesh;
    uint32_t *slots;   /* a hash table with open addressing */
    size_t slot_count; /* a power of two, at least twice the vertex count */
} Welder;

/* With room for this many triangles in all, up to 22 million. */
Welder welder_make(size_t triangle_count);
void welder_clear(Welder *welder);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Welder, welder_clear)

/* The coordinates, nine a triangle, must be finite. */
void welder_add(Welder *welder, const float *coordinates, size_t triangle_count);

/* Nothing can be added afterwards. The mesh is still the welder's. */
Mesh *welder_finish(Welder *welder);
