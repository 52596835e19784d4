/* A pose says how a part is rotated and scaled about the middle of its bounds. A placement adds the shift
 * onto the plate. */
#pragma once

#include "base/vec.h"

typedef struct {
    Vec3 rows[3]; /* the rows of a rotation matrix */
    double scale;
} Pose;

#define POSE_AS_GIVEN ((Pose){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, 1})

#define LEAST_SCALE 0.001
#define MOST_SCALE 1000.0

bool pose_equal(const Pose *a, const Pose *b);

/* Whether the matrix is a rotation without a mirror, and the scale is within the limits. */
bool pose_is_valid(const Pose *pose);

/* Rotate a direction from the part's coordinates to the plate's, and back. */
Vec3 pose_turn(const Pose *pose, Vec3 direction);
Vec3 pose_turn_back(const Pose *pose, Vec3 direction);

/* Returns the pose rotated further, anticlockwise about an axis given in the plate's coordinates. Quarter
 * turns are exact. */
Pose pose_rotated(const Pose *pose, Vec3 axis, double angle_deg);

/* Returns the pose rotated by the least angle that makes `direction`, in the plate's coordinates, point down.
 * That lays a face with this normal on the plate. */
Pose pose_laid(const Pose *pose, Vec3 direction);

/* The Euler angles of the pose: a rotation about the plate's x axis, then its y axis, then its z axis. */
Vec3 pose_turns_deg(const Pose *pose);

/* Maps the part's own coordinates to the plate's: rotate, scale, then shift. */
typedef struct {
    Pose pose;
    Vec3 shift;
} Placement;

Vec3 placement_to_plate(const Placement *placement, Vec3 on_part);
Vec3 placement_to_part(const Placement *placement, Vec3 on_plate);
