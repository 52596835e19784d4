/* Triangulates a closed outline of `count` corners, at least three, into count - 2 triangles. The triangles
 * are indices into the outline, and wind the same way as it does. */
#pragma once

#include "base/control.h"
#include "base/vec.h"

#include <stdint.h>

/* For a nearly flat outline, which may be concave or touch itself. A convex outline becomes a fan from its
 * first corner. Takes up to quadratic time. */
void triangulate_flat(const Vec3 *outline, uint32_t count, uint32_t (*triangles)[3], const Control *control);

/* Finds the triangulation of least total area, for any outline. Takes cubic time. */
void triangulate_least_area(const Vec3 *outline, uint32_t count, uint32_t (*triangles)[3]);
