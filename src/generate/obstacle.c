#include "generate/obstacle.h"

#include "analysis/access/access.h"

/* A ray starts this far along the beam from its top, so that it misses the face that a tip lies on. */
#define LEAVE_MM RESTING_MM

/* A ray ends this far before a foot, so that rounding cannot make it hit the face under the foot. */
#define ARRIVE_MM 0.002

/* The sine of about 25 degrees. A foot that met the part at a flatter angle would hang on by a sliver. */
#define LEAST_APPROACH 0.42

enum {
    SEAT_POINTS = 16 /* round the rim of an end */
};

Obstacle obstacle_make(const Solid *part, const Solid *solid, const Settings *settings) {
    g_assert(solid->mesh->face_count >= part->mesh->face_count);
    Rules rules = rules_of(settings);
    /* Vaissier et al. trim their lattice at the surface, with no clearance. The verifier still demands
     * clearance, and reports the difference. */
    bool is_published = settings->method == METHOD_PUBLISHED;
    if (is_published)
        rules.clear_mm = 2 * ARRIVE_MM;
    return (Obstacle){.part = part,
                      .solid = solid,
                      .rules = rules,
                      .run_per_rise = 1 / tan(radians(settings->angle_deg)),
                      .length_per_run = 1 / cos(radians(settings->angle_deg)),
                      .plate_only = settings->plate_only,
                      .foot_cost_mm = settings->foot_cost_mm,
                      .least_approach = is_published ? 0 : LEAST_APPROACH,
                      .plate = plate_laid(rules.plate, part->bounds)};
}

/* A stub is a beam so short that no stretch of it has to keep the clearance. It still must not hug the part,
 * so its middle has to be as far away as the least angle of approach would put it. A leaning stub needs its
 * whole cross-section in the open there, or its underside could hang beside the part. */
static bool stub_has_room(const Obstacle *obstacle, Vec3 top, Vec3 bottom) {
    Vec3 middle = vec_mix(top, bottom, 0.5);
    double length = vec_distance(top, bottom), room = obstacle->least_approach * length / 2;
    if (obstacle->least_approach > 0 && plan_distance(top, bottom) > ROUNDING_MM)
        room = greater(room, obstacle->rules.corner_radius_mm);
    return !solid_near_segment(obstacle->solid, (Segment){middle, middle}, room) &&
           !(length > 2 * LEAVE_MM && obstacle->solid->closed && solid_contains(obstacle->solid, middle));
}

/* Whether the end of a beam stays within the plate's edge. `out` points along the beam, past that end. The
 * mesh of a leaning end runs on past its node to meet the surface all round, and a tip widens as it leans. An
 * upright end needs only its own radius, so every part that fits the plate can be supported. */
static bool end_is_over_plate(const Obstacle *obstacle, Vec3 at, NodeKind kind, Vec3 out) {
    const Rules *rules = &obstacle->rules;
    if (kind == NODE_JOINT)
        return obstacle_admits_joint(obstacle, at);
    double lean = sqrt(squared(out.x) + squared(out.y)), corner = rules->corner_radius_mm;
    double overrun = kind == NODE_PLATE_FOOT ? corner * lean / -out.z : 4 * corner + rules->bite_mm;
    return plate_room_mm(&obstacle->plate, vec_step(at, out, overrun)) >=
           corner * (kind == NODE_TIP ? 1 + lean : 1) - EPSILON_MM;
}

static bool bars_foot(const Obstacle *obstacle, Vec3 foot) {
    double radius_mm = obstacle->rules.beam_radius_mm;
    return (obstacle->bad_feet && points_come_within(obstacle->bad_feet, foot, 2 * radius_mm)) ||
           solid_bars_foot(obstacle->solid, foot, radius_mm);
}

bool obstacle_open_stretch(const Rules *rules, Vec3 top, NodeKind top_kind, Vec3 bottom, NodeKind bottom_kind,
                           Segment *stretch) {
    *stretch = (Segment){top, bottom};
    if (top_kind != NODE_TIP && bottom_kind != NODE_PART_FOOT)
        return true;
    Vec3 down = vec_unit(vec_sub(bottom, top));
    double length = vec_distance(top, bottom);
    double from = top_kind == NODE_TIP ? rules->arrival_mm : 0;
    double to = bottom_kind == NODE_PART_FOOT ? length - rules->arrival_mm : length;
    if (bottom_kind == NODE_JOINT)
        from = lesser(from, length);
    *stretch = (Segment){vec_step(top, down, from), vec_step(top, down, to)};
    return from <= to;
}

bool obstacle_admits_beam(const Obstacle *obstacle, Vec3 top, NodeKind top_kind, Vec3 bottom,
                          NodeKind bottom_kind) {
    Segment stretch;
    bool is_stub = !obstacle_open_stretch(&obstacle->rules, top, top_kind, bottom, bottom_kind, &stretch);
    return (is_stub || !solid_near_segment(obstacle->solid, stretch, obstacle_clear_mm(obstacle))) &&
           obstacle_admits_ends(obstacle, top, top_kind, bottom, bottom_kind, is_stub);
}

bool obstacle_admits_ends(const Obstacle *obstacle, Vec3 top, NodeKind top_kind, Vec3 bottom,
                          NodeKind bottom_kind, bool is_stub) {
    if (top_kind != NODE_TIP && bottom_kind == NODE_JOINT)
        return obstacle_admits_joint(obstacle, bottom);
    Vec3 down = vec_unit(vec_sub(bottom, top));
    if (!end_is_over_plate(obstacle, bottom, bottom_kind, down) ||
        (top_kind == NODE_TIP && !end_is_over_plate(obstacle, top, top_kind, vec_scale(down, -1))))
        return false;
    if (bottom_kind == NODE_PART_FOOT && bars_foot(obstacle, bottom))
        return false;
    double length = vec_distance(top, bottom);
    if (is_stub && top_kind == NODE_TIP && !stub_has_room(obstacle, top, bottom))
        return false;
    if (top_kind != NODE_TIP && bottom_kind != NODE_PART_FOOT)
        return true;
    if (top_kind == NODE_TIP && obstacle->has_steep_tips &&
        solid_contains(obstacle->solid, vec_step(top, down, LEAVE_MM)))
        return false;
    /* A beam may come close to the part at a tip or a foot, but its axis must stay outside. */
    double open = length - LEAVE_MM - (bottom_kind == NODE_PART_FOOT ? ARRIVE_MM : 0);
    Hit hit;
    return !solid_cast(obstacle->solid, vec_step(top, down, LEAVE_MM), down, open, &hit);
}

bool obstacle_is_seated(const Obstacle *obstacle, Vec3 top, Vec3 foot, double radius) {
    double warp = SOLE_WARP * radius;
    Vec3 down = vec_unit(vec_sub(foot, top));
    Vec3 across = vec_unit(vec_cross(down, (Vec3){1, 0, 0})), third = vec_cross(down, across);
    Hit ground, hit;
    if (!solid_cast(obstacle->part, vec_step(foot, down, -warp), down, 2 * warp, &ground))
        return false;
    double approach = greater(fabs(vec_dot(down, ground.normal)), 0.3);
    for (int k = 0; k < SEAT_POINTS; k++) {
        double turn = 2 * M_PI * k / SEAT_POINTS;
        Vec3 spoke = vec_step(vec_scale(across, radius * cos(turn)), third, radius * sin(turn));
        double past = vec_dot(spoke, ground.normal) / approach;
        if (-past + warp > vec_distance(top, foot) ||
            !solid_cast(obstacle->part, vec_step(vec_add(foot, spoke), down, past - warp), down, 2 * warp,
                        &hit) ||
            vec_dot(hit.normal, ground.normal) <= 0)
            return false;
    }
    return true;
}

bool obstacle_has_room(const Obstacle *plain, const Node *top, const Node *bottom, double radius_mm) {
    Obstacle thick = *plain;
    thick.rules = rules_thickened(&plain->rules, radius_mm);
    if ((top->kind != NODE_TIP && !obstacle_admits_joint(&thick, top->at)) ||
        !obstacle_admits_beam(&thick, top->at, top->kind, bottom->at, bottom->kind))
        return false;
    return bottom->kind != NODE_PART_FOOT || radius_mm == plain->rules.beam_radius_mm ||
           ((top->kind == NODE_TIP ||
             !solid_near_segment(thick.solid, (Segment){top->at, top->at}, thick.rules.clear_mm)) &&
            obstacle_is_seated(&thick, top->at, bottom->at, thick.rules.corner_radius_mm));
}

bool obstacle_foot_is_reached(const Obstacle *obstacle, Vec3 top, const Node *foot, double radius_mm) {
    return foot->kind == NODE_PLATE_FOOT ||
           access_reaches_foot(obstacle->part, &obstacle->rules, top, foot->at, radius_mm);
}

Vec3 obstacle_way_down(const Obstacle *obstacle, Fan fan, int way) {
    int tilt = (way + fan.turns - 1) / fan.turns;
    double out = obstacle->run_per_rise * tilt / fan.tilts, angle = 2 * M_PI * (way + 0.3 * tilt) / fan.turns;
    return vec_unit((Vec3){out * cos(angle), out * sin(angle), -1});
}

bool obstacle_find_foot(const Obstacle *obstacle, Vec3 top, Vec3 direction, double length, Foot *foot) {
    double to_plate = top.z / -direction.z;
    Hit hit;
    if (solid_cast(obstacle->solid, vec_step(top, direction, LEAVE_MM), direction,
                   lesser(length, to_plate) - LEAVE_MM, &hit)) {
        *foot = (Foot){hit.at, hit.normal, NODE_PART_FOOT, hit.distance + LEAVE_MM + obstacle->foot_cost_mm};
        double approach = -vec_dot(hit.normal, direction);
        return !obstacle->plate_only &&
               (obstacle->solid->closed ? approach : fabs(approach)) >= obstacle->least_approach;
    }
    *foot = (Foot){vec_step(top, direction, to_plate), VEC_UP, NODE_PLATE_FOOT, to_plate};
    foot->at.z = 0;
    return to_plate <= length;
}
