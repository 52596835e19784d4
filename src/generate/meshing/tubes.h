/* Makes closed shells from stacks of rings, and gathers them into one mesh. */
#pragma once

#include "base/list.h"
#include "geometry/mesh.h"

typedef struct {
    const Vec3 *corners; /* ring after ring, upward, each anticlockwise as seen from above */
    uint32_t rings, sides;
    const Vec3 *heel, *peak; /* optional: a vertex in the middle of the lower cap, and one in the upper */
} Tube;

typedef struct {
    uint32_t corner[3];
} TubeFace;

typedef struct {
    float at[3];
} TubeVertex;

/* A mesh that is being made. It starts zeroed. */
typedef struct {
    LIST(TubeVertex) vertices;
    LIST(TubeFace) faces;
} Tubes;

/* A vertex that would lie below the plate is raised onto it. */
void tubes_add(Tubes *tubes, Tube tube);

/* A convex shell that stands on the plate. Its top is its outline, raised and drawn in toward a centre. */
typedef struct {
    const Vec3 *outline;
    size_t sides;
    double height_mm;
    Vec3 centre;
    double narrowing; /* 0 for a prism, 1 for a point */
} Plinth;

void tubes_add_plinth(Tubes *tubes, const Plinth *plinth);

/* Adds a mesh as it is. */
void tubes_add_mesh(Tubes *tubes, const Mesh *mesh);

/* Returns the mesh, and frees the lists. */
Mesh *tubes_finish(Tubes *tubes);
