/* Whether whole bodies touch or overlap. */
#pragma once

#include "geometry/solid.h"

/* Whether `one`, moved by `shift`, comes nearer to `other` than the distance, or one lies in the other. If
 * so, sets `at` to a place where, in the coordinates of `one`. */
bool proximity_find(const Solid *one, Vec3 shift, const Solid *other, double distance_mm, Vec3 *at);

/* Returns, for each mesh, the first of the meshes that it is joined to through any chain of near ones. NULL
 * for want of memory, or if cancelled. Free it with g_free. */
uint32_t *proximity_groups(Mesh *const *meshes, size_t count, double distance_mm, const Control *control,
                           GError **error);
