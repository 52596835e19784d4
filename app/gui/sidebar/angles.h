/* A pose as turns about the plate's X, Y and Z, made in that order. */
#pragma once

#include "geometry/pose.h"

typedef struct {
    double deg[3];
} Angles;

/* The unit vector along X, Y or Z, for an index of 0, 1 or 2. */
Vec3 angles_axis(int index);

/* The angles are rounded to a hundredth of a degree, and the turn about Y is between -90 and 90. */
Angles angles_of(const Pose *pose);
Pose angles_pose(Angles angles, double scale);
