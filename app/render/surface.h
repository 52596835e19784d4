/* Triangles as the surface shader takes them: three vertices a face. */
#pragma once

#include "geometry/mesh.h"
#include "geometry/solid.h"

/* A tint is a step on a ramp, from the first to the last; above that, it is over the limit. A negative one
 * is a Paint. */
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

/* For a share of the ramp, 0 or more. */
int8_t tint_of_share(double share);

static inline int8_t tint_of_paint(Paint paint) {
    return (int8_t)(-(int)paint);
}

SurfaceVertex surface_vertex(Vec3 at, Vec3 normal, int8_t tint);

/* `tints` has one for each face. */
GBytes *surface_vertices(const Mesh *mesh, const int8_t *tints);
GBytes *surface_tinted(GBytes *vertices, const int8_t *tints);

/* A likeness with far fewer triangles, for a moving picture. NULL if they are few enough already. */
GBytes *surface_coarse(GBytes *vertices);

/* The ends of the sharp edges, as on a drawing. NULL if there are none, or too many to read. */
GBytes *surface_creases(const Mesh *mesh);
