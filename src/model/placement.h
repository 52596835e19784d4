/* Puts the part on the plate. */
#pragma once

#include "geometry/pose.h"
#include "model/part.h"

/* Puts the part's lowest point at the height of the lift. Its middle keeps its x and y, unless that is over
 * 10 m from the origin. */
Placement placement_find(const Part *part, const Pose *pose, double lift_mm);

/* Refuses a part that is too large at that scale. */
bool placement_check_size(const Part *part, double scale, GError **error);

/* A copy of a mesh, moved from the part's coordinates to the plate's. */
Mesh *placement_apply(const Mesh *mesh, const Placement *placement);

/* The bounds that such a copy would have. */
Box placement_bounds(const Mesh *mesh, const Placement *placement);
