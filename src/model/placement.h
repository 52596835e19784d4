/* Puts the part on the plate. */
#pragma once

#include "geometry/pose.h"
#include "model/part.h"

/* The lowest point goes to the lift. The middle keeps its x and y, unless it is over 10 m from the origin. */
Placement placement_find(const Part *part, const Pose *pose, double lift_mm);

/* Refuses a part that is too large at that scale. */
bool placement_check_size(const Part *part, double scale, GError **error);

/* A mesh in the part's coordinates, in those of the plate. */
Mesh *placement_apply(const Mesh *mesh, const Placement *placement);
