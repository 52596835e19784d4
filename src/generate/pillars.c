/* Builds a pillar under each contact. A pillar goes straight down if it can, and otherwise leans. Failing
 * that, it drops as far as it can and then either leans or turns toward the surface that blocks it. That last
 * beam is so short that the clearance does not apply to it. */
#include "generate/pillars.h"

#include "base/parallel.h"

enum {
    BATCH = 64,
    TURNS = 16,
    TILTS = 3
};

typedef struct {
    const Obstacle *obstacle;
    const Contacts *contacts;
    const Control *control;
    Forest **built; /* for each batch */
} Builder;

/* Replaces `best` if a beam in this direction reaches a cheaper foot and is admitted. */
static void try_foot(const Obstacle *obstacle, Vec3 top, NodeKind kind, Vec3 direction, Foot *best) {
    Foot foot;
    if (obstacle_find_foot(obstacle, top, direction, best->cost_mm, &foot) && foot.cost_mm < best->cost_mm &&
        obstacle_admits_beam(obstacle, top, kind, foot.at, foot.kind))
        *best = foot;
}

static bool find_leaning_foot(const Obstacle *obstacle, Vec3 top, NodeKind kind, Foot *best) {
    best->cost_mm = INFINITY;
    for (int tilt = 1; tilt <= TILTS; tilt++) {
        for (int turn = 0; turn < TURNS; turn++) {
            double out = (double)tilt / TILTS / obstacle->rules.slope,
                   angle = 2 * M_PI * (turn + 0.3 * tilt) / TURNS;
            try_foot(obstacle, top, kind, vec_unit((Vec3){out * cos(angle), out * sin(angle), -1}), best);
        }
    }
    return best->cost_mm < INFINITY;
}

/* How far a vertical beam can go down from the tip to a joint, found by bisection. Returns 0 if it cannot
 * leave the tip at all. */
static double free_drop(const Obstacle *obstacle, Vec3 tip) {
    double clear = obstacle->rules.arrival_mm, blocked = tip.z;
    if (!obstacle_admits_beam(obstacle, tip, NODE_TIP, vec_step(tip, VEC_DOWN, clear), NODE_JOINT))
        return 0;
    while (blocked - clear > 0.01) {
        double middle = (clear + blocked) / 2;
        *(obstacle_admits_beam(obstacle, tip, NODE_TIP, vec_step(tip, VEC_DOWN, middle), NODE_JOINT)
              ? &clear
              : &blocked) = middle;
    }
    return clear;
}

/* Tries a foot for `top` at the place on the surface that is nearest to `point`. */
static bool find_foot_near(const Obstacle *obstacle, Vec3 top, NodeKind kind, Vec3 point, Foot *foot) {
    Hit near;
    if (obstacle->plate_only || !solid_nearest(obstacle->solid, point, 1.1 * obstacle->rules.clear_mm, &near))
        return false;
    *foot = (Foot){near.at, near.normal, NODE_PART_FOOT, vec_distance(top, near.at)};
    return obstacle_beam_is_steep(&obstacle->rules, top, near.at) &&
           obstacle_admits_beam(obstacle, top, kind, near.at, NODE_PART_FOOT);
}

/* Finds a route of one or two beams from the tip to a foot. If one beam is enough, `bend` is the tip itself.
 */
static bool find_route(const Obstacle *obstacle, Vec3 tip, Vec3 *bend, Foot *foot) {
    *bend = tip;
    foot->cost_mm = INFINITY;
    try_foot(obstacle, tip, NODE_TIP, VEC_DOWN, foot);
    if (foot->cost_mm < INFINITY || find_leaning_foot(obstacle, tip, NODE_TIP, foot))
        return true;
    double arrival = obstacle->rules.arrival_mm, drop = free_drop(obstacle, tip);
    Vec3 blocked = vec_step(tip, VEC_DOWN, greater(drop, arrival));
    if (find_foot_near(obstacle, tip, NODE_TIP, blocked, foot))
        return true;
    *bend = vec_step(tip, VEC_DOWN, greater(drop - 0.85 * arrival, arrival));
    return drop > 0 && (find_leaning_foot(obstacle, *bend, NODE_JOINT, foot) ||
                        find_foot_near(obstacle, *bend, NODE_JOINT, blocked, foot));
}

/* With a gap, the tip stops short of its contact, but by no more than half of the room below. */
static Vec3 tip_under(const Obstacle *obstacle, Vec3 contact) {
    Foot foot;
    double gap = obstacle->rules.gap_mm;
    if (gap == 0)
        return contact;
    obstacle_find_foot(obstacle, contact, VEC_DOWN, 2 * gap, &foot);
    return vec_step(contact, VEC_DOWN, lesser(gap, greater(contact.z - foot.at.z - RESTING_MM, 0) / 2));
}

static void build_batch(size_t from, size_t to, void *data) {
    const Builder *builder = data;
    Forest *forest = builder->built[from / BATCH] = forest_new();
    for (size_t i = from; i < to && !control_cancelled(builder->control); i++) {
        Vec3 contact = builder->contacts->items[i].at, bend;
        if (contact_is_absent(&builder->contacts->items[i]))
            continue;
        Vec3 tip = tip_under(builder->obstacle, contact);
        Foot foot = {.cost_mm = INFINITY};
        Obstacle lenient = *builder->obstacle;
        lenient.least_approach = 0; /* in a crevice, a foot that grazes is better than none */
        bool found =
            find_route(builder->obstacle, tip, &bend, &foot) || find_route(&lenient, tip, &bend, &foot);
        forest_add(forest, (TreeNode){.at = tip,
                                      .normal = builder->contacts->items[i].normal,
                                      .below = found ? (int32_t)forest->count + 1 : NO_NODE,
                                      .contact = (int32_t)i,
                                      .kind = NODE_TIP});
        if (found && bend.z < tip.z)
            forest_add(forest,
                       (TreeNode){.at = bend, .below = (int32_t)forest->count + 1, .kind = NODE_JOINT});
        if (found)
            forest_add(forest, (TreeNode){.at = foot.at, .below = NO_NODE, .kind = foot.kind});
    }
}

Forest *pillars_build(const Obstacle *obstacle, const Contacts *contacts, const Control *control) {
    size_t batches = (contacts->count + BATCH - 1) / BATCH;
    g_autofree Forest **built = g_new0(Forest *, batches + 1);
    parallel_ranges(control, contacts->count, BATCH, build_batch,
                    &(Builder){obstacle, contacts, control, built});
    Forest *forest = forest_new();
    for (size_t i = 0; i < batches; i++) {
        forest_append(forest, built[i]);
        forest_unref(built[i]);
    }
    return forest;
}
