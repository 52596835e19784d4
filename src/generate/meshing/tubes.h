/* Closed shells from stacks of rings, gathered into one mesh. */
#pragma once

#include "base/list.h"
#include "geometry/mesh.h"

typedef struct {
    const Vec3 *corners; /* ring after ring, upward, each anticlockwise as seen from above */
    uint32_t rings, sides;
    const Vec3 *heel, *peak; /* a vertex in the middle of the lower cap, and of the upper; or NULL */
} Tube;

typedef struct {
    uint32_t corner[3];
} TubeFace;

/* Starts zeroed. */
typedef struct {
    LIST(Vec3) vertices;
    LIST(TubeFace) faces;
} Tubes;

/* No vertex goes below the plate. */
void tubes_add(Tubes *tubes, Tube tube);

/* A convex shell that stands on the plate: an outline, and the same at a height, drawn in toward a centre. */
typedef struct {
    const Vec3 *outline;
    size_t sides;
    double height_mm;
    Vec3 centre;
    double narrowing; /* 0 for a prism, 1 for a point */
} Plinth;

void tubes_add_plinth(Tubes *tubes, const Plinth *plinth);

/* Frees the lists. */
Mesh *tubes_finish(Tubes *tubes);
