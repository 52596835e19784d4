/* Takes a mesh apart into its bodies. */
#pragma once

#include "geometry/mesh.h"

#include <glib.h>

/* Returns a Mesh for each shell that faces outward, together with the cavities that lie in it. Fails if there
 * are more than `most`. */
GPtrArray *shells_split(const Mesh *mesh, size_t most, GError **error);
