/* Mends a welded mesh. A sound one is left as it is, down to the order of its faces and corners. */
#pragma once

#include "base/control.h"
#include "geometry/mesh.h"

typedef struct {
    size_t welded_vertices; /* that were near another, but not equal to it */
    size_t degenerate_triangles, doubled_triangles;
    size_t turned_triangles;
    size_t closed_holes;
    size_t guessed_cavities; /* that might as well be bodies within a body */
    size_t open_edges;       /* that remain */
} Repairs;

/* Adds what it does to `repairs`. If it is cancelled, the mesh is fit only to be freed. */
void repair_mesh(Mesh *mesh, Repairs *repairs, const Control *control);

/* "Repaired the mesh: turned 2 triangles, closed 1 hole." NULL if nothing was. Free it with g_free. */
char *repairs_text(const Repairs *repairs);
