/* Where an open mesh leaves it unknown what is material. */
#pragma once

#include "geometry/solid.h"

/* Returns whether the solid has an opening that matters, and if so sets `at` to the lowest place found on its
 * rim. An opening does not matter if it is a hairline crack, is buried in material, or lies on the plate. */
bool doubt_find(const Solid *solid, const Control *control, Vec3 *at);
