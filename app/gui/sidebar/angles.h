/* A pose as turns about the plate's X, Y and Z, made in that order. */
#pragma once

#include "geometry/pose.h"

typedef struct {
    double deg[3];
} Angles;

Vec3 angles_axis(int index);

/* Rounded to a hundredth of a degree, with Y within 90. */
Angles angles_of(const Pose *pose);
Pose angles_pose(Angles angles, double scale);
