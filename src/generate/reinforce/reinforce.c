/* First cuts every beam into short pieces, so that a trunk can be thick just where it has room and a brace
 * can start anywhere. Then gives cramped trunks new feet, braces the trees that thickening cannot cure, and
 * sizes the beams. Last, the cuts that were not needed are closed again. See docs/strength.md. */
#include "generate/reinforce/reinforce.h"

#include "analysis/access/access.h"
#include "base/grid.h"
#include "base/parallel.h"
#include "base/ranking.h"
#include "generate/reinforce/sizing.h"

#define PIECE_DIAMETERS 4.0

/* To bound the memory, pieces are made longer rather than more than this many. */
#define MOST_BEAM_PIECES 5e5

/* A longer brace would be too slender itself. */
#define LONGEST_DIAMETERS 12.0

enum {
    MOST_ROUNDS = 48,
    JOINTS_TRIED = 12,
    TIES_TRIED = 24,
    PROP_TURNS = 24
};

typedef LIST(Ranked) Ranking;

/* How one joint is to be braced: by ties to two joints of other trees, or by a prop to a new foot. */
typedef struct {
    int32_t joint; /* NO_NODE if no joint of the tree can be braced */
    int32_t tied_to[2];
    bool is_prop;
    Vec3 foot;
} BracePlan;

typedef struct {
    const Structure *structure;
    const Obstacle *obstacle;
    const Control *control;
    bool may_stand_on_part;
    Measures limit;
    Measures *estimates;
    int32_t *worst_child; /* for each node, the next one up on its most slender path */
    Grid joints;
    LIST(int32_t) weak_nodes; /* for each weak tree, the top of its weakest beam */
    BracePlan *plans;
} Bracing;

static const Node *node_at(const Bracing *bracing, int32_t index) {
    return &bracing->structure->supports->nodes.items[index];
}

/* Here and below, a node stands for the beam that takes its load down. */
static bool bends(const Bracing *bracing, int32_t index) {
    return bracing->estimates[bracing->structure->paths[index].beam].of[MEASURE_BENDING] >
           bracing->limit.of[MEASURE_BENDING];
}

static double slenderness(const Bracing *bracing, int32_t index) {
    return bracing->estimates[bracing->structure->paths[index].beam].of[MEASURE_SLENDERNESS];
}

/* The longest brace that can take the load on a joint. */
static double longest_mm(const Bracing *bracing, int32_t joint) {
    double radius = bracing->obstacle->rules.beam_radius_mm;
    double load_n = bracing->structure->settings->tip_load_n * bracing->structure->paths[joint].tips;
    return lesser(2 * radius * lesser(LONGEST_DIAMETERS, bracing->limit.of[MEASURE_SLENDERNESS]),
                  bracing->limit.of[MEASURE_BENDING] / strength_bending_mpa(load_n / 2, radius));
}

/* The joints that a tie could lead down to, nearest first. A thin branch would not hold a trunk, so each
 * must carry at least half as many tips as the joint that it steadies. */
static Ranking list_tie_ends(const Bracing *bracing, int32_t joint) {
    const Rules *rules = &bracing->obstacle->rules;
    const LoadPath *paths = bracing->structure->paths;
    Vec3 top = node_at(bracing, joint)->at;
    double longest = longest_mm(bracing, joint);
    Ranking ends = {0};
    for (GridScan scan = grid_scan(&bracing->joints, top, longest / hypot(1, rules->slope));
         grid_next(&scan);) {
        Vec3 at = node_at(bracing, (int32_t)scan.point)->at;
        if (vec_distance_squared(top, at) < squared(longest) && obstacle_beam_is_steep(rules, top, at) &&
            plan_distance(top, at) > 2 * rules->beam_radius_mm &&
            paths[scan.point].tree != paths[joint].tree && 2 * paths[scan.point].tips >= paths[joint].tips)
            LIST_ADD(&ends, (Ranked){vec_distance(top, at), scan.point});
    }
    ranked_sort(ends.items, ends.count);
    return ends;
}

static bool find_ties(const Bracing *bracing, int32_t joint, BracePlan *plan) {
    Ranking ends = list_tie_ends(bracing, joint);
    Vec3 top = node_at(bracing, joint)->at;
    int found = 0, tried = 0;
    for (size_t i = 0; i < ends.count && found < 2 && tried < TIES_TRIED; i++) {
        int32_t end = (int32_t)ends.items[i].index;
        Vec3 at = node_at(bracing, end)->at;
        if (found && !structure_braces_cross(top, node_at(bracing, plan->tied_to[0])->at, at))
            continue;
        tried++;
        if (obstacle_admits_beam(bracing->obstacle, top, NODE_JOINT, at, NODE_JOINT))
            plan->tied_to[found++] = end;
    }
    g_free(ends.items);
    return found == 2;
}

static bool find_prop(const Bracing *bracing, int32_t joint, BracePlan *plan) {
    const Obstacle *obstacle = bracing->obstacle;
    Vec3 top = node_at(bracing, joint)->at;
    double shortest = longest_mm(bracing, joint);
    for (int turn = 0; turn < PROP_TURNS; turn++) {
        double angle = 2 * M_PI * turn / PROP_TURNS;
        Foot foot;
        if (obstacle_find_foot(obstacle, top,
                               vec_unit((Vec3){cos(angle), sin(angle), -obstacle->rules.slope}), shortest,
                               &foot) &&
            foot.kind == NODE_PART_FOOT &&
            obstacle_admits_beam(obstacle, top, NODE_JOINT, foot.at, foot.kind) &&
            access_reaches_foot(obstacle->part, &obstacle->rules, top, foot.at,
                                obstacle->rules.beam_radius_mm)) {
            shortest = vec_distance(top, foot.at);
            plan->foot = foot.at;
            plan->is_prop = true;
        }
    }
    return plan->is_prop;
}

/* The unbraced joints on the most slender path through a beam, in order of their distance from the best
 * height for a brace: the top of a beam that bends, or else halfway up the path. */
static Ranking list_joints(const Bracing *bracing, int32_t weak) {
    const LoadPath *paths = bracing->structure->paths;
    int32_t top = weak;
    while (bracing->worst_child[top] != NO_NODE && !paths[top].is_braced)
        top = bracing->worst_child[top];
    Ranking joints = {0};
    int32_t index = paths[top].below;
    for (; node_at(bracing, index)->kind == NODE_JOINT && !paths[index].is_braced; index = paths[index].below)
        LIST_ADD(&joints, (Ranked){node_at(bracing, index)->at.z, (uint32_t)index});
    double best_z = bends(bracing, weak) ? node_at(bracing, weak)->at.z
                                         : (node_at(bracing, top)->at.z + node_at(bracing, index)->at.z) / 2;
    for (size_t i = 0; i < joints.count; i++)
        joints.items[i].key = fabs(joints.items[i].key - best_z);
    ranked_sort(joints.items, joints.count);
    return joints;
}

static void plan_tree(size_t index, void *data) {
    const Bracing *bracing = data;
    BracePlan *plan = &bracing->plans[index];
    *plan = (BracePlan){.joint = NO_NODE};
    if (control_cancelled(bracing->control))
        return;
    Ranking joints = list_joints(bracing, bracing->weak_nodes.items[index]);
    size_t most = bracing->may_stand_on_part ? joints.count : MIN(joints.count, JOINTS_TRIED);
    for (size_t i = 0; i < most && plan->joint == NO_NODE; i++) {
        int32_t joint = (int32_t)joints.items[i].index;
        if (find_ties(bracing, joint, plan) ||
            (bracing->may_stand_on_part && find_prop(bracing, joint, plan)))
            plan->joint = joint;
    }
    g_free(joints.items);
}

/* In each tree, finds a highest beam that bends too much or, if none does, the most slender one. */
static void find_weak_beams(Bracing *bracing) {
    const Structure *structure = bracing->structure;
    size_t count = structure->supports->nodes.count;
    g_autofree int32_t *weakest = g_new(int32_t, count + 1);
    for (size_t i = 0; i < count; i++)
        weakest[i] = bracing->worst_child[i] = NO_NODE;
    for (size_t k = count; k-- > 0;) {
        int32_t index = structure->upward[k], *known = &weakest[structure->paths[index].tree];
        int32_t below = structure->paths[index].below;
        if (below == NO_NODE && *known != NO_NODE)
            LIST_ADD(&bracing->weak_nodes, *known);
        if (below == NO_NODE)
            continue;
        int32_t *child = &bracing->worst_child[below];
        if (*child == NO_NODE || slenderness(bracing, index) > slenderness(bracing, *child))
            *child = index;
        double to_beat =
            *known == NO_NODE ? bracing->limit.of[MEASURE_SLENDERNESS] : slenderness(bracing, *known);
        if ((*known == NO_NODE || !bends(bracing, *known)) &&
            (bends(bracing, index) || slenderness(bracing, index) > to_beat))
            *known = index;
    }
}

static void add_brace(Supports *supports, int32_t top, int32_t bottom, double radius_mm) {
    int32_t brace = supports_add_beam(supports, top, bottom, radius_mm);
    supports->beams.items[brace].is_brace = true;
}

static void apply_plan(Supports *supports, const BracePlan *plan, double radius_mm) {
    if (plan->is_prop) {
        Node foot = {.at = plan->foot, .kind = NODE_PART_FOOT};
        add_brace(supports, plan->joint, supports_add_node(supports, foot), radius_mm);
    } else {
        add_brace(supports, plan->joint, plan->tied_to[0], radius_mm);
        add_brace(supports, plan->joint, plan->tied_to[1], radius_mm);
    }
}

/* Braces one joint of each tree that is too slender or bends too much at its present radii. Returns whether
 * any joint could be braced. */
static bool brace_once(Supports *supports, const Obstacle *obstacle, const Settings *resolved,
                       bool may_stand_on_part, const Control *control) {
    size_t node_count = supports->nodes.count, beam_count = supports->beams.count;
    g_auto(Structure) structure = structure_make(supports, resolved);
    g_autofree Measures *estimates = g_new(Measures, beam_count + 1);
    g_autofree int32_t *worst_child = g_new(int32_t, node_count + 1);
    structure_estimate(&structure, estimates);
    Bracing bracing = {.structure = &structure,
                       .obstacle = obstacle,
                       .control = control,
                       .may_stand_on_part = may_stand_on_part,
                       .limit = strength_limits(resolved),
                       .estimates = estimates,
                       .worst_child = worst_child,
                       .joints =
                           grid_make(LONGEST_DIAMETERS * obstacle->rules.beam_radius_mm / 2, node_count)};
    find_weak_beams(&bracing);
    for (uint32_t i = 0; i < node_count; i++)
        if (supports->nodes.items[i].kind == NODE_JOINT)
            grid_add(&bracing.joints, i, supports->nodes.items[i].at);

    g_autofree BracePlan *plans = bracing.plans = g_new0(BracePlan, bracing.weak_nodes.count + 1);
    parallel_for(control, bracing.weak_nodes.count, plan_tree, &bracing);
    for (size_t i = 0; i < bracing.weak_nodes.count; i++)
        if (plans[i].joint != NO_NODE)
            apply_plan(supports, &plans[i], obstacle->rules.beam_radius_mm);
    grid_clear(&bracing.joints);
    g_free(bracing.weak_nodes.items);
    return supports->beams.count > beam_count;
}

static void brace(Supports *pieces, const uint8_t *room, const Obstacle *obstacle, const Settings *resolved,
                  bool is_last_resort, const Control *control) {
    g_auto(Structure) structure = structure_make(pieces, resolved);
    /* Beyond twice the diameter, ties are lighter than thickening. Between cones, which stand close together,
     * they always are. */
    int before_ties = resolved->method == METHOD_CONE ? 0 : GRADE_DOUBLE;
    sizing_fill(pieces, &structure, room, is_last_resort ? GRADE_MOST : before_ties);
    int rounds = 0;
    while (rounds < MOST_ROUNDS && brace_once(pieces, obstacle, resolved, is_last_resort, control))
        rounds++;
}

/* The piece at a tip is never thickened, so it is made as short as its shell allows. */
static void cut_beam(Supports *supports, int32_t index, double piece_mm, const Rules *rules) {
    Beam beam = supports->beams.items[index];
    Node top = *supports_top(supports, &beam), bottom = *supports_bottom(supports, &beam);
    double length = vec_distance(top.at, bottom.at);
    double first = top.kind == NODE_TIP
                       ? greater(rules->arrival_mm + rules->corner_radius_mm, 1.2 * rules_collar_mm(rules))
                       : piece_mm;
    double last = length - (bottom.kind == NODE_JOINT ? piece_mm / 2 : piece_mm + rules->arrival_mm);
    int cuts = first > last ? 0 : (int)((last - first) / piece_mm) + 1;
    for (int cut = 0; cut < cuts; cut++) {
        supports_cut_beam(supports, index, vec_mix(top.at, bottom.at, (first + cut * piece_mm) / length));
        index = (int32_t)supports->beams.count - 1;
    }
}

/* Each step adds its nodes after those of the step before. */
typedef struct {
    int32_t first_cut, first_split_foot, first_prop_foot;
} NodeRanges;

/* A cut stays where the radius changes, where a brace ends, or where a split gave it a foot of its own. Any
 * other node stays if it still has a beam. */
static bool *find_needed_nodes(const Structure *structure, NodeRanges ranges) {
    const Supports *pieces = structure->supports;
    bool *is_needed = g_new0(bool, pieces->nodes.count + 1);
    for (size_t i = 0; i < pieces->beams.count; i++) {
        const Beam *beam = &pieces->beams.items[i];
        int32_t next = structure->paths[beam->bottom].beam;
        is_needed[beam->top] |=
            beam->is_brace || beam->top < ranges.first_cut || beam->bottom >= ranges.first_split_foot;
        is_needed[beam->bottom] |=
            beam->is_brace || next == NO_BEAM || beam->radius_mm != pieces->beams.items[next].radius_mm;
    }
    return is_needed;
}

static Supports *close_cuts(const Structure *structure, NodeRanges ranges) {
    const Supports *pieces = structure->supports;
    const LoadPath *paths = structure->paths;
    g_autofree bool *is_needed = find_needed_nodes(structure, ranges);
    g_autofree int32_t *renumbered = g_new0(int32_t, pieces->nodes.count + 1);
    Supports *closed = supports_copy(pieces);
    closed->nodes.count = closed->beams.count = 0;
    for (int32_t node = 0; node < ranges.first_prop_foot; node++)
        if (is_needed[node])
            renumbered[node] = supports_add_node(closed, pieces->nodes.items[node]);
    for (int32_t node = 0; node < ranges.first_prop_foot; node++) {
        if (!is_needed[node] || paths[node].beam == NO_BEAM)
            continue;
        int32_t bottom = paths[node].below;
        while (!is_needed[bottom])
            bottom = paths[bottom].below;
        supports_add_beam(closed, renumbered[node], renumbered[bottom],
                          pieces->beams.items[paths[node].beam].radius_mm);
    }
    for (size_t i = 0; i < structure->braces.count; i++) {
        const Beam *brace = &pieces->beams.items[structure->braces.items[i]];
        if (brace->bottom >= ranges.first_prop_foot)
            renumbered[brace->bottom] = supports_add_node(closed, pieces->nodes.items[brace->bottom]);
        add_brace(closed, renumbered[brace->top], renumbered[brace->bottom], brace->radius_mm);
        /* The other beams take their twist from their top node's number, so the braces count on from there.
         */
        closed->beams.items[closed->beams.count - 1].twist = (uint32_t)(closed->nodes.count + i);
    }
    return closed;
}

Supports *reinforce_supports(const Supports *plain, const Obstacle *obstacle, const Settings *resolved,
                             const Control *control) {
    g_assert(!plain->struts);
    g_autoptr(Supports) pieces = supports_copy(plain);
    g_autoptr(Strength) before = strength_estimate(plain, resolved);
    if (before->warning_count == 0)
        return g_steal_pointer(&pieces);

    NodeRanges ranges = {.first_cut = (int32_t)pieces->nodes.count};
    double piece_mm =
        greater(PIECE_DIAMETERS * resolved->beam_diameter_mm, supports_length_mm(plain) / MOST_BEAM_PIECES);
    for (int32_t beam = 0; beam < (int32_t)plain->beams.count; beam++)
        cut_beam(pieces, beam, piece_mm, &obstacle->rules);
    g_auto(Structure) cut = structure_make(pieces, resolved);
    g_autofree uint8_t *room = sizing_find_room(&cut, obstacle, control);

    ranges.first_split_foot = (int32_t)pieces->nodes.count;
    int splits = 0;
    while (splits < MOST_ROUNDS && sizing_split_trees(pieces, &room, obstacle, resolved, control))
        splits++;

    /* A prop marks the part, so it is the last resort. */
    ranges.first_prop_foot = (int32_t)pieces->nodes.count;
    brace(pieces, room, obstacle, resolved, false, control);
    brace(pieces, room, obstacle, resolved, true, control);

    g_auto(Structure) braced = structure_make(pieces, resolved);
    sizing_trim(pieces, &braced, room);
    return close_cuts(&braced, ranges);
}
