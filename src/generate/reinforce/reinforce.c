#include "generate/reinforce/reinforce.h"

#include "analysis/strength.h"
#include "base/grid.h"
#include "base/list.h"
#include "base/parallel.h"
#include "base/ranking.h"
#include "generate/reinforce/sizing.h"

/* Adds braces to trees that are too slender, or bend too much, at the radii that they have. */

/* A longer brace would be slender itself. */
#define LONGEST_DIAMETERS 12.0

enum {
    JOINTS_TRIED = 12,
    TIES_TRIED = 24,
    PROP_TURNS = 24
};

typedef LIST(Ranked) Ranking;

/* How one joint is to be braced: by ties to two joints, or by a prop to a new foot. */
typedef struct {
    int32_t joint; /* NO_NODE if none can be */
    int32_t tied_to[2];
    bool is_prop;
    Vec3 foot;
} Plan;

typedef struct {
    const Structure *structure;
    const Obstacle *obstacle;
    const Control *control;
    bool may_stand_on_part;
    Measures limit;
    Measures *estimates;
    int32_t *worst_child; /* of each node: the one by which its most slender way goes on */
    Grid joints;
    LIST(int32_t) weak_beams; /* one for each tree */
    Plan *plans;
} Rigger;

static const TreeNode *node_at(const Rigger *rigger, int32_t index) {
    return &rigger->structure->forest->nodes[index];
}

static bool bends(const Rigger *rigger, int32_t index) {
    return rigger->estimates[index].of[MEASURE_BENDING] > rigger->limit.of[MEASURE_BENDING];
}

static double slenderness(const Rigger *rigger, int32_t index) {
    return rigger->estimates[index].of[MEASURE_SLENDERNESS];
}

/* The longest brace that can take the load on a joint. */
static double longest_mm(const Rigger *rigger, int32_t joint) {
    double radius = rigger->obstacle->rules.beam_radius_mm;
    double load_n = rigger->structure->settings->tip_load_n * rigger->structure->members[joint].tips;
    return lesser(2 * radius * lesser(LONGEST_DIAMETERS, rigger->limit.of[MEASURE_SLENDERNESS]),
                  rigger->limit.of[MEASURE_BENDING] / strength_bending_mpa(load_n / 2, radius));
}

/* A neighbour's twig would hold no trunk, so its joint must carry at least half as much. */
static Ranking list_anchors(const Rigger *rigger, int32_t joint) {
    const Rules *rules = &rigger->obstacle->rules;
    const Member *members = rigger->structure->members;
    Vec3 top = node_at(rigger, joint)->at;
    double longest = longest_mm(rigger, joint);
    Ranking anchors = {0};
    for (GridScan scan = grid_scan(&rigger->joints, top, longest / hypot(1, rules->slope));
         grid_next(&scan);) {
        Vec3 at = node_at(rigger, (int32_t)scan.point)->at;
        if (vec_distance_squared(top, at) < squared(longest) && rules_beam_is_steep(rules, top, at) &&
            plan_distance(top, at) > 2 * rules->beam_radius_mm &&
            members[scan.point].tree != members[joint].tree &&
            2 * members[scan.point].tips >= members[joint].tips)
            LIST_ADD(&anchors, (Ranked){vec_distance(top, at), scan.point});
    }
    ranked_sort(anchors.items, anchors.count);
    return anchors;
}

static bool find_ties(const Rigger *rigger, int32_t joint, Plan *plan) {
    Ranking anchors = list_anchors(rigger, joint);
    Vec3 top = node_at(rigger, joint)->at;
    int found = 0, tried = 0;
    for (size_t i = 0; i < anchors.count && found < 2 && tried < TIES_TRIED; i++) {
        int32_t anchor = (int32_t)anchors.items[i].index;
        Vec3 at = node_at(rigger, anchor)->at;
        if (found && !structure_braces_cross(top, node_at(rigger, plan->tied_to[0])->at, at))
            continue;
        tried++;
        if (obstacle_admits_beam(rigger->obstacle, top, NODE_JOINT, at, NODE_JOINT))
            plan->tied_to[found++] = anchor;
    }
    g_free(anchors.items);
    return found == 2;
}

static bool find_prop(const Rigger *rigger, int32_t joint, Plan *plan) {
    const Obstacle *obstacle = rigger->obstacle;
    Vec3 top = node_at(rigger, joint)->at;
    double shortest = longest_mm(rigger, joint);
    for (int turn = 0; turn < PROP_TURNS; turn++) {
        double angle = 2 * M_PI * turn / PROP_TURNS;
        Foot foot;
        if (obstacle_find_foot(obstacle, top,
                               vec_unit((Vec3){cos(angle), sin(angle), -obstacle->rules.slope}), shortest,
                               &foot) &&
            foot.kind == NODE_PART_FOOT &&
            obstacle_admits_beam(obstacle, top, NODE_JOINT, foot.at, foot.kind)) {
            shortest = vec_distance(top, foot.at);
            plan->foot = foot.at;
            plan->is_prop = true;
        }
    }
    return plan->is_prop;
}

/* The free joints on the most slender way through a beam, by their distance from the best height:
 * the top of a beam that bends, or else halfway up. */
static Ranking list_joints(const Rigger *rigger, int32_t beam) {
    const Member *members = rigger->structure->members;
    int32_t top = beam;
    while (rigger->worst_child[top] != NO_NODE && !members[top].is_braced)
        top = rigger->worst_child[top];
    Ranking joints = {0};
    int32_t index = node_at(rigger, top)->below;
    for (; node_at(rigger, index)->kind == NODE_JOINT && !members[index].is_braced;
         index = node_at(rigger, index)->below)
        LIST_ADD(&joints, (Ranked){node_at(rigger, index)->at.z, (uint32_t)index});
    double best_z = bends(rigger, beam) ? node_at(rigger, beam)->at.z
                                        : (node_at(rigger, top)->at.z + node_at(rigger, index)->at.z) / 2;
    for (size_t i = 0; i < joints.count; i++)
        joints.items[i].key = fabs(joints.items[i].key - best_z);
    ranked_sort(joints.items, joints.count);
    return joints;
}

static void plan_tree(size_t index, void *data) {
    const Rigger *rigger = data;
    Plan *plan = &rigger->plans[index];
    *plan = (Plan){.joint = NO_NODE};
    if (control_cancelled(rigger->control))
        return;
    Ranking joints = list_joints(rigger, rigger->weak_beams.items[index]);
    size_t most = rigger->may_stand_on_part ? joints.count : MIN(joints.count, JOINTS_TRIED);
    for (size_t i = 0; i < most && plan->joint == NO_NODE; i++) {
        int32_t joint = (int32_t)joints.items[i].index;
        if (find_ties(rigger, joint, plan) || (rigger->may_stand_on_part && find_prop(rigger, joint, plan)))
            plan->joint = joint;
    }
    g_free(joints.items);
}

/* In each tree, a beam that bends although none on it does, or else the most slender. */
static void find_weak_beams(Rigger *rigger) {
    const Structure *structure = rigger->structure;
    size_t count = structure->forest->count;
    g_autofree int32_t *weakest = g_new(int32_t, count + 1);
    for (size_t i = 0; i < count; i++)
        weakest[i] = rigger->worst_child[i] = NO_NODE;
    for (size_t k = count; k-- > 0;) {
        int32_t index = structure->upward[k], *known = &weakest[structure->members[index].tree];
        const TreeNode *node = node_at(rigger, index);
        if (node->below == NO_NODE && *known != NO_NODE)
            LIST_ADD(&rigger->weak_beams, *known);
        if (node->below == NO_NODE || node->kind == NODE_BRACE)
            continue;
        int32_t *child = &rigger->worst_child[node->below];
        if (*child == NO_NODE || slenderness(rigger, index) > slenderness(rigger, *child))
            *child = index;
        double to_beat =
            *known == NO_NODE ? rigger->limit.of[MEASURE_SLENDERNESS] : slenderness(rigger, *known);
        if ((*known == NO_NODE || !bends(rigger, *known)) &&
            (bends(rigger, index) || slenderness(rigger, index) > to_beat))
            *known = index;
    }
}

static void carry_out(Forest *forest, const Plan *plan) {
    const TreeNode *joint = &forest->nodes[plan->joint];
    TreeNode brace = {.at = joint->at, .kind = NODE_BRACE, .sealed = joint->sealed, .held = plan->joint};
    for (int k = 0; k < (plan->is_prop ? 1 : 2); k++) {
        TreeNode foot = {.at = plan->foot, .below = NO_NODE, .kind = NODE_PART_FOOT, .sealed = brace.sealed};
        brace.below = plan->is_prop ? forest_add(forest, foot) : plan->tied_to[k];
        forest_add(forest, brace);
    }
}

/* Braces one joint of each such tree, and returns whether any could be. A joint is tied to two
 * neighbours; failing that, and if `may_stand_on_part`, it is propped on the part. */
static bool bracing_add(Forest *forest, const Obstacle *obstacle, const Settings *resolved,
                        bool may_stand_on_part, const Control *control) {
    size_t count = forest->count;
    g_auto(Structure) structure = structure_make(forest, resolved);
    g_autofree Measures *estimates = g_new(Measures, count + 1);
    g_autofree int32_t *worst_child = g_new(int32_t, count + 1);
    structure_estimate(&structure, estimates);
    Rigger rigger = {.structure = &structure,
                     .obstacle = obstacle,
                     .control = control,
                     .may_stand_on_part = may_stand_on_part,
                     .limit = strength_limits(resolved),
                     .estimates = estimates,
                     .worst_child = worst_child,
                     .joints = grid_make(LONGEST_DIAMETERS * obstacle->rules.beam_radius_mm / 2, count)};
    find_weak_beams(&rigger);
    for (uint32_t i = 0; i < count; i++)
        if (forest->nodes[i].kind == NODE_JOINT)
            grid_add(&rigger.joints, i, forest->nodes[i].at);

    g_autofree Plan *plans = rigger.plans = g_new0(Plan, rigger.weak_beams.count + 1);
    parallel_for(control, rigger.weak_beams.count, plan_tree, &rigger);
    for (size_t i = 0; i < rigger.weak_beams.count; i++)
        if (plans[i].joint != NO_NODE)
            carry_out(forest, &plans[i]);
    grid_clear(&rigger.joints);
    g_free(rigger.weak_beams.items);
    return forest->count > count;
}

/* Beams are cut into short pieces, so that a trunk can be thick where it has room, and a brace can
 * start anywhere. The cuts that come to nothing are closed again. */

#define PIECE_DIAMETERS 4.0

/* Pieces are made longer rather than more than this, which bounds the memory. */
#define MOST_PIECES 5e5

enum {
    MOST_ROUNDS = 48
};

/* The piece at a tip is as short as its shell allows, since that one is never thickened. */
static void cut_beam(Forest *forest, int32_t index, double piece, const Rules *rules) {
    TreeNode top = forest->nodes[index], bottom = forest->nodes[top.below];
    double length = vec_distance(top.at, bottom.at);
    double first = top.kind == NODE_TIP
                       ? greater(rules->arrival_mm + rules->corner_radius_mm, 1.2 * rules_collar_mm(rules))
                       : piece;
    double last = length - (bottom.kind == NODE_JOINT ? piece / 2 : piece + rules->arrival_mm);
    int cuts = first > last ? 0 : (int)((last - first) / piece) + 1;
    for (int cut = 0; cut < cuts; cut++) {
        Vec3 at = vec_mix(top.at, bottom.at, (first + cut * piece) / length);
        int32_t added = forest_add(
            forest, (TreeNode){.at = at, .below = top.below, .kind = NODE_JOINT, .sealed = top.sealed});
        forest->nodes[index].below = added;
        index = added;
    }
}

/* The cuts are the nodes from `first_cut` up to `end_of_cuts`. Bare feet go as well. */
static Forest *close_cuts(const Forest *forest, size_t first_cut, size_t end_of_cuts) {
    g_autofree bool *is_needed = g_new0(bool, forest->count + 1);
    for (size_t i = 0; i < forest->count; i++) {
        const TreeNode *node = &forest->nodes[i];
        if (node->below == NO_NODE)
            continue;
        const TreeNode *below = &forest->nodes[node->below];
        is_needed[i] |= i < first_cut || i >= end_of_cuts;
        is_needed[node->below] |=
            node->kind == NODE_BRACE || below->below == NO_NODE || node->radius_mm != below->radius_mm;
        if (node->kind == NODE_BRACE)
            is_needed[node->held] = true;
        /* A split may have given a cut a way down of its own. */
        is_needed[i] |= (size_t)node->below >= end_of_cuts;
    }
    Forest *closed = forest_new();
    g_autofree int32_t *renumbered = g_new0(int32_t, forest->count + 1);
    for (size_t i = 0; i < forest->count; i++)
        if (is_needed[i])
            renumbered[i] = forest_add(closed, forest->nodes[i]);
    for (TreeNode *node = closed->nodes; node < closed->nodes + closed->count; node++) {
        while (node->below != NO_NODE && !is_needed[node->below])
            node->below = forest->nodes[node->below].below;
        if (node->below != NO_NODE)
            node->below = renumbered[node->below];
        if (node->kind == NODE_BRACE)
            node->held = renumbered[node->held];
    }
    return closed;
}

static void brace(Forest *pieces, const GByteArray *room, const Obstacle *obstacle, const Settings *resolved,
                  bool is_last_resort, const Control *control) {
    g_auto(Structure) structure = structure_make(pieces, resolved);
    /* Past twice the diameter, ties are the lighter cure; for cones, which stand close, they always are. */
    int before_ties = resolved->method == METHOD_CONE ? 0 : GRADE_DOUBLE;
    sizing_fill(pieces, &structure, room, is_last_resort ? GRADE_MOST : before_ties);
    int rounds = 0;
    while (rounds < MOST_ROUNDS && bracing_add(pieces, obstacle, resolved, is_last_resort, control))
        rounds++;
}

Forest *reinforce_supports(const Forest *forest, const Obstacle *obstacle, const Settings *resolved,
                           const Control *control) {
    g_autoptr(Forest) pieces = forest_copy(forest);
    g_autoptr(Strength) before = strength_estimate(forest, resolved);
    if (before->warning_count == 0)
        return g_steal_pointer(&pieces);
    double piece_mm =
        greater(PIECE_DIAMETERS * resolved->beam_diameter_mm, forest_length_mm(forest) / MOST_PIECES);
    for (int32_t i = 0; i < (int32_t)forest->count; i++)
        if (forest->nodes[i].below != NO_NODE)
            cut_beam(pieces, i, piece_mm, &obstacle->rules);
    size_t end_of_cuts = pieces->count;
    g_auto(Structure) plain = structure_make(pieces, resolved);
    g_autoptr(GByteArray) room = sizing_survey(&plain, obstacle, control);

    int splits = 0;
    while (splits < MOST_ROUNDS && splitting_apply(pieces, room, obstacle, resolved, control))
        splits++;
    /* A prop marks the part, so it is the last resort. */
    brace(pieces, room, obstacle, resolved, false, control);
    brace(pieces, room, obstacle, resolved, true, control);

    g_auto(Structure) braced = structure_make(pieces, resolved);
    sizing_trim(pieces, &braced, room);
    return close_cuts(pieces, forest->count, end_of_cuts);
}
