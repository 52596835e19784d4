/* Tells a closed void from a space that is only hard to reach. */
#pragma once

#include "geometry/polygon.h"
#include "geometry/solid.h"

/* How many of the points, which lie outside the material, are in a cavity or in a void between overlapping
 * shells. Only the first is told exactly; the second is a space from which no ray was found to escape. */
size_t voids_count_enclosed(const Solid *part, const Points *points, const Control *control);
