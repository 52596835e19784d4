#include "generate/anchor/knees.h"

/* The knee lies at most this many plain radii below the tip. That makes a long leg several times as soft. */
#define DROP_RADII 8.0

enum {
    KNEE_TURNS = 8
};

static bool stand_knee(const Ground *ground, const Node *tip, const Node *knee, Vec3 direction,
                       Node *bottom) {
    const Obstacle *obstacle = ground->obstacle;
    Foot foot;
    if (!obstacle_find_foot(obstacle, knee->at, direction, INFINITY, &foot))
        return false;
    *bottom = foot_node(&foot);
    double length_mm = vec_distance(tip->at, knee->at) + vec_distance(knee->at, foot.at);
    return ground_least_leg_mm(ground, length_mm) <= obstacle->rules.beam_radius_mm &&
           obstacle_admits_beam(obstacle, knee->at, NODE_JOINT, foot.at, foot.kind) &&
           obstacle_foot_is_reached(obstacle, knee->at, bottom, obstacle->rules.beam_radius_mm);
}

/* The way that the leg leans now is tried first, since that keeps its footprint. A short leg turns back at
 * its knee, and a long one goes on straight down. */
static bool find_knee(const Ground *ground, const Node *tip, Node *knee, Node *foot) {
    const Obstacle *obstacle = ground->obstacle;
    Vec3 down = vec_sub(foot->at, tip->at);
    double longest_mm = DROP_RADII * obstacle->rules.beam_radius_mm,
           drop_mm = lesser(-down.z / 2, longest_mm);
    double run = obstacle->run_per_rise * (1 - ROUNDING_MM);
    for (int turn = 0; turn < KNEE_TURNS; turn++) {
        double angle = atan2(down.y, down.x) + 2 * M_PI * turn / KNEE_TURNS;
        Vec3 out = {run * cos(angle), run * sin(angle), -1}, back = {-out.x, -out.y, -1};
        *knee = (Node){.at = vec_step(tip->at, out, drop_mm), .kind = NODE_JOINT};
        Node bottom;
        if (obstacle_admits_beam(obstacle, tip->at, NODE_TIP, knee->at, NODE_JOINT) &&
            ((drop_mm < longest_mm && stand_knee(ground, tip, knee, vec_unit(back), &bottom)) ||
             stand_knee(ground, tip, knee, VEC_DOWN, &bottom))) {
            *foot = bottom;
            return true;
        }
    }
    return false;
}

void knees_add(Supports *design, const Ground *ground) {
    double plain_mm = ground->obstacle->rules.beam_radius_mm;
    for (size_t i = 0, count = design->beams.count; i < count; i++) {
        Beam leg = design->beams.items[i];
        Node knee;
        if (!ground->beams[leg.twist].gives_way ||
            !find_knee(ground, supports_top(design, &leg), &knee, &design->nodes.items[leg.bottom]))
            continue;
        int32_t joint = supports_add_node(design, knee);
        int32_t shin = supports_add_beam(design, joint, leg.bottom, plain_mm);
        design->beams.items[shin].twist = (uint32_t)(ground->all->beams.count + i);
        design->beams.items[i].bottom = joint;
        design->beams.items[i].radius_mm = plain_mm;
    }
}
