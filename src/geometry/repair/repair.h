/* Repairs a welded mesh. A sound mesh is left exactly as it is, down to the order of its faces and
 * corners. */
#pragma once

#include "base/control.h"
#include "geometry/mesh.h"

typedef struct {
    size_t welded_vertices; /* vertices that were near another, but not equal to it */
    size_t degenerate_triangles, doubled_triangles;
    size_t turned_triangles;
    size_t closed_holes;
    size_t large_caps;     /* those of the closed holes that were so large that their caps are a guess */
    size_t specks, sheets; /* dropped, as too small to print or as having no thickness */
    Box largest_sheet;
    size_t guessed_cavities; /* shells kept as cavities that could also be bodies within a body */
    size_t open_edges;       /* the edges that are still open after the repair */
} Repairs;

/* Adds the counts of its changes to `repairs`. After a cancellation, the mesh can only be freed. */
void repair_mesh(Mesh *mesh, Repairs *repairs, const Control *control);

/* A sentence such as "Repaired the mesh: closed 1 hole.", or NULL if nothing was repaired. Free it with
 * g_free. */
char *repairs_text(const Repairs *repairs);
