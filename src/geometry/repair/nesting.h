/* Finds the shells of a mesh that are inside out. */
#pragma once

#include "base/control.h"
#include "geometry/mesh.h"

/* Sets `inverted` for the faces of those shells; it must start zeroed. `opposite` is from
 * mesh_opposite_edges. Returns how many ambiguous shells were kept as cavities. */
size_t nesting_find_inverted(const Mesh *mesh, const uint32_t *opposite, bool *inverted,
                             const Control *control);
