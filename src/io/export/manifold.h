/* 3MF wants exactly two triangles at each edge (Core 4.1). Welding leaves more wherever bodies touch. */
#pragma once

#include "geometry/mesh.h"

/* Returns a mesh of the same surface, in which bodies that touch along an edge or a face have their own
 * vertices there. Returns NULL if no edge has more than two faces. */
Mesh *manifold_of(const Mesh *mesh);
