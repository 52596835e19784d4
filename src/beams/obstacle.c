#include "beams/obstacle.h"

/* A ray starts this far from a surface that it leaves, clear of its rounding. */
#define LEAVE_MM 0.002

/* A foot meets the part at an angle with at least this sine. One that grazes would hang on by a sliver. */
#define LEAST_APPROACH 0.33

Obstacle obstacle_make(const Solid *solid, const Settings *settings) {
    return (Obstacle){solid, rules_of(settings), 1 / tan(radians(settings->angle_deg)), settings->plate_only,
                      settings->foot_cost_mm};
}

bool beam_is_clear(const Obstacle *obstacle, Vec3 top, NodeKind top_kind, Vec3 bottom, NodeKind bottom_kind) {
    const Rules *rules = &obstacle->rules;
    if (bottom_kind == NODE_JOINT && bottom.z < rules->corner_radius_mm)
        return false;
    double length = vec_distance(top, bottom);
    Vec3 down = vec_unit(vec_sub(bottom, top));
    double from = top_kind == NODE_TIP ? rules->arrival_mm : 0;
    double to = bottom_kind == NODE_PART_FOOT ? length - rules->arrival_mm : length;
    if (bottom_kind == NODE_JOINT)
        from = lesser(from, length);
    if (from <= to &&
        solid_near_segment(obstacle->solid, (Segment){vec_step(top, down, from), vec_step(top, down, to)},
                           rules->clear_mm + 1e-6))
        return false;
    if (top_kind != NODE_TIP && bottom_kind != NODE_PART_FOOT)
        return true;
    /* Where it arrives it may come near, but its axis must stay outside. */
    double open = length - LEAVE_MM - (bottom_kind == NODE_PART_FOOT ? LEAVE_MM : 0);
    Hit hit;
    return !solid_cast(obstacle->solid, vec_step(top, down, LEAVE_MM), down, open, &hit);
}

bool foot_along(const Obstacle *obstacle, Vec3 top, Vec3 direction, double length, Foot *foot) {
    double to_plate = top.z / -direction.z;
    Hit hit;
    if (solid_cast(obstacle->solid, vec_step(top, direction, LEAVE_MM), direction,
                   lesser(length, to_plate) - LEAVE_MM, &hit)) {
        *foot = (Foot){hit.at, hit.normal, NODE_PART_FOOT, hit.distance + LEAVE_MM + obstacle->foot_cost_mm};
        double approach = -vec_dot(hit.normal, direction);
        return !obstacle->plate_only &&
               (obstacle->solid->closed ? approach : fabs(approach)) >= LEAST_APPROACH;
    }
    *foot = (Foot){vec_step(top, direction, to_plate), VEC_UP, NODE_PLATE_FOOT, to_plate};
    foot->at.z = 0;
    return to_plate <= length;
}
