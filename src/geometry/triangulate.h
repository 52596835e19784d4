/* Cuts a closed outline of three or more corners into two triangles fewer than it has corners.
 * They are given as indices into the outline, and run the way it does. */
#pragma once

#include "base/control.h"
#include "base/vec.h"

#include <stdint.h>

/* For a nearly flat outline, which may be concave or touch itself. A convex one becomes a fan from its
 * first corner. Takes up to quadratic time. */
void triangulate_flat(const Vec3 *outline, uint32_t count, uint32_t (*triangles)[3], const Control *control);

/* For any outline: the triangles of least total area. Takes cubic time. */
void triangulate_least_area(const Vec3 *outline, uint32_t count, uint32_t (*triangles)[3]);
