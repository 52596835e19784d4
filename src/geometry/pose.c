#include "geometry/pose.h"

#include <glib.h>

/* A matrix entry this close to a whole number differs from it only by rounding. */
#define ENTRY_ROUNDING 1e-12

bool pose_equal(const Pose *a, const Pose *b) {
    return vec_equal(a->rows[0], b->rows[0]) && vec_equal(a->rows[1], b->rows[1]) &&
           vec_equal(a->rows[2], b->rows[2]) && a->scale == b->scale;
}

bool pose_is_valid(const Pose *pose) {
    bool valid = pose->scale >= LEAST_SCALE && pose->scale <= MOST_SCALE;
    for (int k = 0; k < 3; k++)
        valid = valid && fabs(vec_length(pose->rows[k]) - 1) < ROUNDING_RATIO &&
                vec_distance(vec_cross(pose->rows[k], pose->rows[(k + 1) % 3]), pose->rows[(k + 2) % 3]) <
                    ROUNDING_RATIO;
    return valid;
}

Vec3 pose_turn(const Pose *pose, Vec3 direction) {
    return (Vec3){vec_dot(pose->rows[0], direction), vec_dot(pose->rows[1], direction),
                  vec_dot(pose->rows[2], direction)};
}

Vec3 pose_turn_back(const Pose *pose, Vec3 direction) {
    return vec_step(vec_step(vec_scale(pose->rows[0], direction.x), pose->rows[1], direction.y),
                    pose->rows[2], direction.z);
}

/* Rounds an entry that is nearly -1, 0 or 1, so that level faces stay exactly level. Adding zero turns -0
 * into 0. */
static double snapped(double value) {
    return (fabs(value - round(value)) < ENTRY_ROUNDING ? round(value) : value) + 0.0;
}

/* Rotates a vector about a unit axis, by Rodrigues' formula. */
static Vec3 rotated(Vec3 vector, Vec3 axis, double angle) {
    Vec3 turned = vec_step(vec_scale(vector, cos(angle)), vec_cross(axis, vector), sin(angle));
    return vec_step(turned, axis, vec_dot(axis, vector) * (1 - cos(angle)));
}

Pose pose_rotated(const Pose *pose, Vec3 axis, double angle_deg) {
    g_assert(vec_length(axis) > 0);
    Pose next = *pose;
    for (int k = 0; k < 3; k++) {
        Vec3 before = rotated(POSE_AS_GIVEN.rows[k], vec_unit(axis), -radians(angle_deg));
        Vec3 row = vec_unit(pose_turn_back(pose, before));
        next.rows[k] = (Vec3){snapped(row.x), snapped(row.y), snapped(row.z)};
    }
    return next;
}

Pose pose_laid(const Pose *pose, Vec3 direction) {
    Vec3 axis = vec_cross(direction, VEC_DOWN);
    double angle = atan2(vec_length(axis), -direction.z);
    return pose_rotated(pose, vec_length(axis) > 0 ? axis : (Vec3){1, 0, 0}, angle * 180 / M_PI);
}

static double degrees_of(double sine, double cosine) {
    return atan2(sine + 0.0, cosine) * 180 / M_PI + 0.0;
}

Vec3 pose_turns_deg(const Pose *pose) {
    const Vec3 *rows = pose->rows;
    double level = hypot(rows[0].x, rows[1].x), about_y = degrees_of(-rows[2].x, level);
    /* Gimbal lock: after a quarter turn about y, the other two rotations share an axis. */
    if (level < EPSILON)
        return (Vec3){degrees_of(-rows[1].z, rows[1].y), about_y, 0};
    return (Vec3){degrees_of(rows[2].y, rows[2].z), about_y, degrees_of(rows[1].x, rows[0].x)};
}

Vec3 placement_to_plate(const Placement *placement, Vec3 on_part) {
    return vec_step(placement->shift, pose_turn(&placement->pose, on_part), placement->pose.scale);
}

Vec3 placement_to_part(const Placement *placement, Vec3 on_plate) {
    return vec_scale(pose_turn_back(&placement->pose, vec_sub(on_plate, placement->shift)),
                     1 / placement->pose.scale);
}
