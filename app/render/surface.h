/* Triangles in the form that the surface shader takes: arrays of SurfaceVertex, with three for each face. */
#pragma once

#include "geometry/mesh.h"
#include "geometry/solid.h"

/* A tint from TINT_FIRST to TINT_LAST is a step on a colour ramp, and a higher one is over the limit. A
 * negative tint is minus a Paint. */
enum {
    TINT_PLAIN,
    TINT_FIRST,
    TINT_LAST = 101,
};

typedef struct {
    float at[3];
    int8_t normal[3];
    int8_t tint;
} SurfaceVertex;

/* The tint at a share of the ramp, which is 0 or more. */
int8_t surface_tint_of_share(double share);

static inline int8_t surface_tint_of_paint(Paint paint) {
    return (int8_t)(-(int)paint);
}

SurfaceVertex surface_vertex(Vec3 at, Vec3 normal, int8_t tint);

/* `tints` has one item for each face. surface_tinted returns a copy of the vertices with new tints. */
GBytes *surface_vertices(const Mesh *mesh, const int8_t *tints);
GBytes *surface_tinted(GBytes *vertices, const int8_t *tints);

/* A simplified surface with far fewer triangles, to draw while the picture moves. Returns NULL if there are
 * few enough already. */
GBytes *surface_coarse(GBytes *vertices);

/* The sharp edges, as on a technical drawing, with three floats for each end. Returns NULL if there are none,
 * or too many to be legible. */
GBytes *surface_creases(const Mesh *mesh);
