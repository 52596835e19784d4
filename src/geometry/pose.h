/* How a part is turned and scaled, about the middle of its bounds. */
#pragma once

#include "base/vec.h"

typedef struct {
    Vec3 rows[3]; /* of a rotation matrix */
    double scale;
} Pose;

#define POSE_AS_GIVEN ((Pose){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, 1})

#define LEAST_SCALE 0.001
#define MOST_SCALE 1000.0

bool pose_equal(const Pose *a, const Pose *b);

/* Whether it is a rotation without a mirror, at a scale within the limits. */
bool pose_is_valid(const Pose *pose);

/* A direction of the part as it points on the plate, and back. */
Vec3 pose_turn(const Pose *pose, Vec3 direction);
Vec3 pose_turn_back(const Pose *pose, Vec3 direction);

/* The pose turned further, anticlockwise about an axis of the plate. Quarter turns are exact. */
Pose pose_rotated(const Pose *pose, Vec3 axis, double angle_deg);

/* The pose turned by as little as makes a direction of the plate point down: this lays a face with
 * that normal on the plate. */
Pose pose_laid(const Pose *pose, Vec3 direction);

/* The turns about the plate's x axis, then its y axis, then its z axis that make the pose. */
Vec3 pose_turns_deg(const Pose *pose);

/* From the part's own coordinates to the plate's: turn, scale, then shift. */
typedef struct {
    Pose pose;
    Vec3 shift;
} Placement;

Vec3 placement_to_plate(const Placement *placement, Vec3 on_part);
Vec3 placement_to_part(const Placement *placement, Vec3 on_plate);
