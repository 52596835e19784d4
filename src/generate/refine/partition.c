/* The geometry of the trees under annealing, the trials that change them, and their grouping into partitions.
 * A trial saves each node before its first change, so its cost and its undoing take time only for the nodes
 * that it touched. Partitions are made by recursive bisection of the trees' centres. */
#include "generate/refine/partition.h"

#include "base/ranking.h"

#include <string.h>

/* Within this many arrival lengths of a tip, its tangent plane stands in for the part. That plane is called
 * the roof of the joints below. */
#define ROOF_RANGE 2.5

/* A new joint leans toward its trunk by at most this share of the distance to its nearer child, which gives
 * the 120 degrees of a Steiner point in plan. It leans less if the trunk goes nearly straight down. */
#define LEAN 0.6
#define LEAN_EASING 0.3

/* The nodes below one that has moved can save at most about this many times its step by following. */
#define FOLLOWING_GAIN 1.8

/* The frame of a joint's offset: where the highest point in both children's cones lies in plan, and the
 * direction from the first child to the second. */
typedef struct {
    Vec3 apex, along;
} Frame;

static Frame frame_of(const Partition *partition, const PartitionNode *joint) {
    Vec3 a = partition->nodes.items[joint->child[0]].at;
    Vec3 b = joint->child[1] == NO_NODE ? a : partition->nodes.items[joint->child[1]].at;
    double span = plan_distance(a, b);
    if (span < SAME_PLACE_MM)
        return (Frame){a, {1, 0, 0}};
    Vec3 along = {(b.x - a.x) * (1 / span), (b.y - a.y) * (1 / span), 0};
    return (Frame){
        vec_step(a, along, clamped((span + (a.z - b.z) * partition->obstacle->run_per_rise) / 2, 0, span)),
        along};
}

/* The highest z at `at` that keeps the clearance from a tip's tangent plane. If the tip's own beam ends
 * there, the beam must also leave the plane steeply enough. */
static double under_roof(const Rules *rules, const PartitionNode *tip, Vec3 at, bool is_own_beam) {
    double x = at.x - tip->at.x, y = at.y - tip->at.y, clear = 1.002 * rules->clear_mm;
    double outward = x * tip->normal.x + y * tip->normal.y, down = -tip->normal.z;
    double depth = greater((clear - outward) / down, tip->at.z - at.z);
    double sine = clear / rules->arrival_mm, run_squared = x * x + y * y;
    if (is_own_beam && squared(outward + depth * down) < sine * sine * (run_squared + depth * depth)) {
        double a = down * down - sine * sine, b = outward * down;
        depth = (sqrt(greater(b * b - a * (outward * outward - sine * sine * run_squared), 0)) - b) /
                greater(a, 0.01);
    }
    return tip->at.z - depth;
}

/* Returns the highest z at `at` that lies in the children's cones, and sets `roofed_z` to the highest that
 * also clears their roofs. Also picks the joint's own roof. */
static double find_heights(const Partition *partition, PartitionNode *joint, Vec3 at, double *roofed_z) {
    const Rules *rules = &partition->obstacle->rules;
    const PartitionNode *nodes = partition->nodes.items;
    int children = 1 + (joint->child[1] != NO_NODE);
    at.z = INFINITY;
    for (int k = 0; k < children; k++)
        at.z = lesser(at.z, nodes[joint->child[k]].at.z -
                                rules->slope * plan_distance(nodes[joint->child[k]].at, at));
    *roofed_z = at.z;
    joint->roof = NO_NODE;
    double nearest = squared(ROOF_RANGE * rules->arrival_mm);
    for (int k = 0; k < children; k++) {
        int32_t roof = nodes[joint->child[k]].roof;
        if (roof == NO_NODE || nodes[roof].normal.z > STEEP_NZ) /* going deeper does not clear a steep face */
            continue;
        double distance = vec_distance_squared(nodes[roof].at, at);
        if (roof == joint->child[k] || distance < squared(ROOF_RANGE * rules->arrival_mm))
            *roofed_z = lesser(*roofed_z, under_roof(rules, &nodes[roof], at, roof == joint->child[k]));
        if (distance < nearest) {
            nearest = distance;
            joint->roof = roof;
        }
    }
    return at.z;
}

/* Sets the cost of a joint's beams, and counts its tips. */
static void joint_measure(const Partition *partition, PartitionNode *joint) {
    const PartitionNode *first = &partition->nodes.items[joint->child[0]];
    Vec3 to_first = vec_sub(first->at, joint->at);
    double first_mm = vec_length(to_first);
    joint->cost_mm = first_mm;
    joint->tips = first->tips;
    if (joint->child[1] == NO_NODE)
        return;
    const PartitionNode *second = &partition->nodes.items[joint->child[1]];
    Vec3 to_second = vec_sub(second->at, joint->at);
    double second_mm = vec_length(to_second);
    joint->cost_mm += second_mm;
    joint->tips += second->tips;
}

/* Sets the position, roof and cost of a joint from its children and its offset. */
static void joint_derive(const Partition *partition, PartitionNode *joint) {
    Frame frame = frame_of(partition, joint);
    Vec3 at = vec_step(vec_step(frame.apex, frame.along, joint->offset.x), vec_cross(VEC_UP, frame.along),
                       joint->offset.y);
    double roofed_z = 0, cone_z = find_heights(partition, joint, at, &roofed_z);
    joint->at = (Vec3){at.x, at.y, lesser(cone_z, roofed_z - joint->offset.z)};
    joint_measure(partition, joint);
}

/* The inverse of joint_derive: sets the offset, roof and cost of a joint from its children and its position.
 */
static void joint_fit(const Partition *partition, PartitionNode *joint) {
    Frame frame = frame_of(partition, joint);
    Vec3 offset = vec_sub(joint->at, frame.apex);
    double roofed_z = 0;
    find_heights(partition, joint, joint->at, &roofed_z);
    joint->offset = (Vec3){vec_dot(offset, frame.along), vec_dot(offset, vec_cross(VEC_UP, frame.along)),
                           roofed_z - joint->at.z};
    joint_measure(partition, joint);
}

/* An offset for a new joint that leans it toward the point below. */
static Vec3 joint_lean(const Partition *partition, const PartitionNode *joint, Vec3 below) {
    Frame frame = frame_of(partition, joint);
    double nearer = lesser(plan_distance(frame.apex, partition->nodes.items[joint->child[0]].at),
                           plan_distance(frame.apex, partition->nodes.items[joint->child[1]].at));
    double aside = vec_dot(vec_sub(below, frame.apex), vec_cross(VEC_UP, frame.along));
    return (Vec3){
        0, LEAN * nearer * aside / (plan_distance(below, frame.apex) + LEAN_EASING * nearer + EPSILON_MM), 0};
}

/* Sets the position and cost of a foot as if the surface that it stands on were flat. */
static void foot_derive(const Partition *partition, PartitionNode *foot) {
    Vec3 top = partition->nodes.items[foot->child[0]].at;
    double length =
        vec_dot(vec_sub(top, foot->at), foot->normal) /
        greater(-vec_dot(foot->offset, foot->normal), foot->kind == NODE_PLATE_FOOT ? EPSILON : 0.1);
    foot->at = vec_step(top, foot->offset, length);
    foot->at.z = foot->kind == NODE_PLATE_FOOT ? 0 : foot->at.z;
    foot->cost_mm = length <= 0
                        ? INFINITY
                        : length + (foot->kind == NODE_PART_FOOT ? partition->obstacle->foot_cost_mm : 0);
}

/* Trials. */

/* A node as it was when the trial began. */
static const PartitionNode *original_of(const Partition *partition, int32_t index) {
    const PartitionNode *node = &partition->nodes.items[index];
    for (size_t i = 0; node->saved_in == partition->trial && i < partition->saved.count; i++)
        if (partition->saved.items[i].index == index)
            return &partition->saved.items[i].node;
    return node;
}

PartitionNode *partition_edit(Partition *partition, int32_t index) {
    PartitionNode *node = &partition->nodes.items[index];
    if (node->saved_in != partition->trial) {
        LIST_ADD(&partition->saved, (SavedNode){index, *node});
        node->saved_in = partition->trial;
    }
    return node;
}

static int32_t append_node(Partition *partition, PartitionNode node, Corridor corridor) {
    LIST_ADD(&partition->nodes, node);
    LIST_ADD(&partition->corridors, corridor);
    return (int32_t)partition->nodes.count - 1;
}

/* Stores a new node in a spare slot, and returns its index. */
static int32_t take_spare(Partition *partition, PartitionNode node) {
    if (partition->spares_taken == partition->spares.count) {
        /* The spares are taken from the end, so a new one goes in at the start. */
        LIST_ADD(&partition->spares, 0);
        memmove(partition->spares.items + 1, partition->spares.items,
                partition->spares_taken * sizeof *partition->spares.items);
        partition->spares.items[0] = (int32_t)partition->nodes.count;
        append_node(partition, (PartitionNode){.is_spare = true}, (Corridor){.margin_mm = 0});
    }
    int32_t index = partition->spares.items[partition->spares.count - ++partition->spares_taken];
    node.saved_in = partition->trial;
    *partition_edit(partition, index) = node;
    return index;
}

static void release_node(Partition *partition, int32_t index) {
    PartitionNode *node = partition_edit(partition, index);
    node->is_spare = true;
    node->cost_mm = 0;
}

static void replace_child(Partition *partition, int32_t parent, int32_t old, int32_t new) {
    PartitionNode *node = partition_edit(partition, parent);
    node->child[node->child[0] != old] = new;
    partition_edit(partition, new)->parent = parent;
}

/* Recomputes a node, and returns how far it has moved. That is more than zero if its parent must follow. */
static double derive(Partition *partition, int32_t index) {
    PartitionNode *node = partition_edit(partition, index);
    Vec3 before = node->at;
    int32_t roof = node->roof;
    uint32_t tips = node->tips;
    if (node->kind != NODE_JOINT) {
        foot_derive(partition, node);
        return 0;
    }
    joint_derive(partition, node);
    return vec_distance(before, node->at) + (roof == node->roof && tips == node->tips ? 0 : SAME_PLACE_MM);
}

static void add_lagging(Partition *partition, int32_t index, double moved_mm) {
    for (int k = 0; k < partition->lagging_count; k++) {
        if (partition->lagging[k].index == index) {
            partition->lagging[k].moved_mm += moved_mm;
            return;
        }
    }
    g_assert(partition->lagging_count < MOST_LAGGING);
    partition->lagging[partition->lagging_count++] = (LaggingNode){index, moved_mm};
}

void partition_update(Partition *partition, int32_t index) {
    double moved_mm = derive(partition, index);
    if (moved_mm > 0)
        add_lagging(partition, partition->nodes.items[index].parent, moved_mm);
}

/* Gives a fork whose neighbours have changed the offset of a new one. */
static void lean_again(Partition *partition, int32_t index) {
    const PartitionNode *node = &partition->nodes.items[index];
    if (node->kind != NODE_JOINT || node->child[1] == NO_NODE)
        return;
    const PartitionNode *below = &partition->nodes.items[node->parent];
    Vec3 offset = below->kind == NODE_PLATE_FOOT ? (Vec3){0, 0, 0} : joint_lean(partition, node, below->at);
    partition_edit(partition, index)->offset = offset;
}

void partition_cut(Partition *partition, int32_t branch) {
    int32_t fork = partition->nodes.items[branch].parent;
    partition_edit(partition, branch)->parent = NO_NODE;
    while (fork != NO_NODE && partition->nodes.items[fork].child[1] == NO_NODE) {
        release_node(partition, fork);
        branch = fork;
        fork = partition->nodes.items[fork].parent;
    }
    if (fork == NO_NODE)
        return;
    const PartitionNode *gone = &partition->nodes.items[fork];
    release_node(partition, fork);
    replace_child(partition, gone->parent, fork, gone->child[gone->child[0] == branch]);
    partition_update(partition, gone->parent);
}

void partition_graft(Partition *partition, int32_t branch, int32_t target) {
    int32_t below = partition->nodes.items[target].parent;
    int32_t fork = take_spare(partition, (PartitionNode){.child = {branch, target}, .kind = NODE_JOINT});
    replace_child(partition, below, target, fork);
    partition_edit(partition, target)->parent = partition_edit(partition, branch)->parent = fork;
    PartitionNode *node = &partition->nodes.items[fork];
    if (partition->nodes.items[below].kind != NODE_PLATE_FOOT)
        node->offset = joint_lean(partition, node, partition->nodes.items[below].at);
    /* The new joint takes over the lower part of the target's beam. */
    partition->corridors.items[fork] = partition->corridors.items[target];
    derive(partition, fork);
    partition_update(partition, below);
}

void partition_stand(Partition *partition, int32_t branch, const Foot *foot, Vec3 direction) {
    int32_t index = take_spare(partition, (PartitionNode){.at = foot->at,
                                                          .offset = direction,
                                                          .normal = foot->normal,
                                                          .cost_mm = foot->cost_mm,
                                                          .parent = NO_NODE,
                                                          .child = {branch, NO_NODE},
                                                          .roof = NO_NODE,
                                                          .kind = foot->kind});
    partition_edit(partition, branch)->parent = index;
}

void partition_swap(Partition *partition, int32_t a, int32_t b) {
    int32_t below[2] = {partition->nodes.items[a].parent, partition->nodes.items[b].parent};
    replace_child(partition, below[0], a, b);
    replace_child(partition, below[1], b, a);
    for (int k = 0; k < 2; k++) {
        lean_again(partition, below[k]);
        partition_update(partition, below[k]);
    }
}

void partition_unbend(Partition *partition, int32_t bend) {
    const PartitionNode *gone = &partition->nodes.items[bend];
    release_node(partition, bend);
    replace_child(partition, gone->parent, bend, gone->child[0]);
    partition_update(partition, gone->parent);
}

static double trial_cost_mm(const Partition *partition) {
    double change = 0;
    for (size_t i = 0; i < partition->saved.count; i++)
        change += partition->nodes.items[partition->saved.items[i].index].cost_mm -
                  partition->saved.items[i].node.cost_mm;
    return change;
}

/* About the most that the lagging nodes can take off the cost by following. */
static double lagging_gain_mm(const Partition *partition) {
    double moved_mm = 0;
    for (int k = 0; k < partition->lagging_count; k++)
        moved_mm += partition->lagging[k].moved_mm;
    return FOLLOWING_GAIN * moved_mm;
}

/* Lets the lagging nodes follow, the higher first, for as long as the trial may yet prove cheap. */
static bool catch_up(Partition *partition, double allowance_mm) {
    const PartitionNode *nodes = partition->nodes.items;
    double cost_mm = trial_cost_mm(partition);
    while (partition->lagging_count > 0) {
        if (cost_mm - lagging_gain_mm(partition) >= allowance_mm)
            return false;
        LaggingNode *first = &partition->lagging[0], *last = &partition->lagging[--partition->lagging_count];
        int32_t index = last->index;
        if (nodes[first->index].at.z > nodes[index].at.z) {
            index = first->index;
            *first = *last;
        }
        cost_mm -= nodes[index].cost_mm;
        partition_update(partition, index);
        cost_mm += nodes[index].cost_mm;
    }
    return true;
}

static void end_trial(Partition *partition) {
    partition->lagging_count = 0;
    partition->saved.count = partition->spares_taken = 0;
    partition->trial++;
}

void partition_undo(Partition *partition) {
    for (size_t i = 0; i < partition->saved.count; i++)
        partition->nodes.items[partition->saved.items[i].index] = partition->saved.items[i].node;
    end_trial(partition);
}

/* foot_derive assumed a flat surface. This finds the real one for each foot that the trial changed, and
 * returns false if a foot cannot stand there. */
static bool land_feet(Partition *partition) {
    for (size_t i = 0; i < partition->saved.count; i++) {
        PartitionNode *node = &partition->nodes.items[partition->saved.items[i].index];
        Foot foot;
        /* The plate is flat, and a beam that has come to pass through the part fails its clearance. */
        if (node->is_spare || node->kind != NODE_PART_FOOT)
            continue;
        if (!obstacle_find_foot(partition->obstacle, partition->nodes.items[node->child[0]].at, node->offset,
                                INFINITY, &foot))
            return false;
        node->at = foot.at;
        node->normal = foot.normal;
        node->kind = foot.kind;
        node->cost_mm = foot.cost_mm;
    }
    return true;
}

static bool beams_are_clear(Partition *partition, const SavedNode *saved) {
    const PartitionNode *bottom = &partition->nodes.items[saved->index];
    bool has_moved = saved->node.is_spare || vec_distance_squared(bottom->at, saved->node.at) > 0;
    for (int k = 0; k < 2 && !bottom->is_spare && bottom->child[k] != NO_NODE; k++) {
        const PartitionNode *top = &partition->nodes.items[bottom->child[k]];
        const PartitionNode *was = has_moved ? NULL : original_of(partition, bottom->child[k]);
        if (was && !was->is_spare && was->parent == saved->index && vec_equal(top->at, was->at))
            continue;
        const Ceiling *ceiling =
            top->roof == NO_NODE ? NULL : &partition->ceilings[partition->nodes.items[top->roof].contact];
        if (!leeway_admits_beam(partition->obstacle, ceiling, &partition->corridors.items[bottom->child[k]],
                                top->at, top->kind, bottom->at, bottom->kind))
            return false;
    }
    return true;
}

bool partition_trial_is_cheap(Partition *partition, double allowance_mm) {
    return catch_up(partition, allowance_mm) && trial_cost_mm(partition) < allowance_mm &&
           land_feet(partition) && trial_cost_mm(partition) < allowance_mm;
}

bool partition_trial_is_clear(Partition *partition) {
    /* The nodes that changed last are the likeliest to collide. */
    for (size_t i = partition->saved.count; i-- > 0;)
        if (!beams_are_clear(partition, &partition->saved.items[i]))
            return false;
    return true;
}

void partition_commit(Partition *partition) {
    partition->spares.count -= partition->spares_taken;
    for (size_t i = 0; i < partition->saved.count; i++)
        if (partition->nodes.items[partition->saved.items[i].index].is_spare)
            LIST_ADD(&partition->spares, partition->saved.items[i].index);
    end_trial(partition);
}

/* Converting between forests and partitions. */

static Partition partition_make(const Obstacle *obstacle, const Ceiling *ceilings) {
    return (Partition){.obstacle = obstacle, .ceilings = ceilings, .trial = 1};
}

static void partition_clear(Partition *partition) {
    g_free(partition->nodes.items);
    g_free(partition->corridors.items);
    g_free(partition->spares.items);
    g_free(partition->saved.items);
}

static int32_t add_node(Partition *partition, Vec3 at, NodeKind kind) {
    PartitionNode node = {
        .at = at, .parent = NO_NODE, .child = {NO_NODE, NO_NODE}, .roof = NO_NODE, .kind = kind};
    return append_node(partition, node, (Corridor){.margin_mm = 0});
}

static void add_child(Partition *partition, int32_t parent, int32_t child) {
    PartitionNode *node = &partition->nodes.items[parent];
    node->child[node->child[0] != NO_NODE] = child;
    partition->nodes.items[child].parent = parent;
}

/* Attaches a child while keeping the trees binary. A fork of many beams becomes several forks at one place,
 * and each trunk gets a foot of its own. */
static void attach(Partition *partition, int32_t child, int32_t parent) {
    PartitionNode below = partition->nodes.items[parent];
    if (partition_node_is_foot(&below) && below.child[0] != NO_NODE) {
        parent = add_node(partition, below.at, below.kind);
    } else if (below.child[1] != NO_NODE) {
        int32_t fork = add_node(partition, below.at, NODE_JOINT);
        add_child(partition, fork, below.child[0]);
        add_child(partition, fork, below.child[1]);
        partition->nodes.items[parent].child[0] = partition->nodes.items[parent].child[1] = NO_NODE;
        add_child(partition, parent, fork);
    }
    add_child(partition, parent, child);
}

static void fit_tree(Partition *partition, int32_t index) {
    PartitionNode *node = &partition->nodes.items[index];
    for (int k = 0; k < 2 && node->child[k] != NO_NODE; k++)
        fit_tree(partition, node->child[k]);
    if (node->kind == NODE_JOINT) {
        joint_fit(partition, node);
    } else if (partition_node_is_foot(node)) {
        Vec3 top = partition->nodes.items[node->child[0]].at;
        Foot foot;
        node->offset = vec_unit(vec_sub(node->at, top));
        bool found = obstacle_find_foot(partition->obstacle, top, node->offset, INFINITY, &foot);
        node->normal = found && foot.kind == node->kind ? foot.normal : vec_scale(node->offset, -1);
        node->normal = node->kind == NODE_PLATE_FOOT ? VEC_UP : node->normal;
        node->cost_mm = vec_distance(top, node->at) +
                        (node->kind == NODE_PART_FOOT ? partition->obstacle->foot_cost_mm : 0);
    }
}

/* Fills an empty partition with the trees, exactly as they stand. */
static void partition_fill(Partition *partition, const Forest *forest) {
    for (size_t i = 0; i < forest->count; i++) {
        const TreeNode *node = &forest->nodes[i];
        int32_t index = add_node(partition, node->at, node->kind);
        if (node->kind == NODE_TIP) {
            PartitionNode *tip = &partition->nodes.items[index];
            tip->contact = node->contact;
            tip->normal = node->normal;
            tip->roof = index;
            tip->tips = 1;
        }
    }
    for (int32_t i = 0; i < (int32_t)forest->count; i++)
        if (forest->nodes[i].below != NO_NODE)
            attach(partition, i, forest->nodes[i].below);
    for (int32_t i = 0; i < (int32_t)partition->nodes.count; i++)
        if (partition_node_is_foot(&partition->nodes.items[i]))
            fit_tree(partition, i);
}

/* Copies a node of another partition, with everything that stands on it. */
static int32_t copy_subtree(Partition *partition, const Partition *from, int32_t original, int32_t parent) {
    const PartitionNode *source = &from->nodes.items[original];
    PartitionNode node = *source;
    int32_t index = append_node(partition, node, from->corridors.items[original]);
    node.parent = parent;
    node.saved_in = 0;
    node.roof = node.kind == NODE_TIP ? index : NO_NODE;
    for (int k = 0; k < 2 && source->child[k] != NO_NODE; k++) {
        node.child[k] = copy_subtree(partition, from, source->child[k], index);
        if (source->roof == from->nodes.items[source->child[k]].roof)
            node.roof = partition->nodes.items[node.child[k]].roof;
    }
    partition->nodes.items[index] = node;
    return index;
}

static void add_to_forest(Forest *forest, const Partition *partition, int32_t index, int32_t below) {
    const PartitionNode *node = &partition->nodes.items[index];
    bool is_merged =
        node->kind == NODE_JOINT && vec_distance(node->at, forest->nodes[below].at) < SAME_PLACE_MM;
    if (!is_merged)
        below = forest_add(forest, (TreeNode){.at = node->at,
                                              .normal = node->normal,
                                              .below = below,
                                              .contact = node->contact,
                                              .kind = node->kind});
    for (int k = 0; k < 2 && node->child[k] != NO_NODE; k++)
        add_to_forest(forest, partition, node->child[k], below);
}

static Forest *partition_to_forest(const Partition *partition) {
    Forest *forest = forest_new();
    for (int32_t i = 0; i < (int32_t)partition->nodes.count; i++)
        if (!partition->nodes.items[i].is_spare && partition_node_is_foot(&partition->nodes.items[i]))
            add_to_forest(forest, partition, i, NO_NODE);
    return forest;
}

static double partition_cost_mm(const Partition *partition) {
    double cost = 0;
    for (size_t i = 0; i < partition->nodes.count; i++)
        cost += partition->nodes.items[i].cost_mm;
    return cost;
}

/* Repartitioning. */

/* Larger partitions have less border, across which nothing can move. Smaller ones share out the work better,
 * and fit a processor's cache. */
enum {
    WANTED_PARTITIONS = 12,
    LEAST_TIPS_PER_PARTITION = 256,
    MOST_TIPS_PER_PARTITION = 1500,
    LEAST_TIPS_TO_SPLIT = 64
};

typedef struct {
    Vec3 centre; /* of its tips */
    size_t tips;
    const Partition *partition;
    int32_t foot;
} Tree;

static void add_tips(Tree *tree, int32_t index) {
    const PartitionNode *node = &tree->partition->nodes.items[index];
    if (node->kind == NODE_TIP)
        tree->centre = vec_mix(tree->centre, node->at, 1.0 / (double)++tree->tips);
    for (int k = 0; k < 2 && node->child[k] != NO_NODE; k++)
        add_tips(tree, node->child[k]);
}

/* Sorts the trees along a random direction, biased toward the one in which they are most spread out. */
static void sort_trees(Tree *trees, size_t count, Random *random) {
    Box bounds = BOX_EMPTY;
    for (size_t i = 0; i < count; i++)
        bounds = box_with(bounds, trees[i].centre);
    Vec3 direction = box_size(bounds);
    direction.x *= random_signed(random);
    direction.y *= random_signed(random);
    direction.z *= random_signed(random) / 4;
    g_autofree Tree *before = g_memdup2(trees, count * sizeof *trees);
    g_autofree Ranked *order = g_new0(Ranked, count);
    for (uint32_t i = 0; i < count; i++)
        order[i] = (Ranked){vec_dot(trees[i].centre, direction), i};
    ranked_sort(order, count);
    for (size_t i = 0; i < count; i++)
        trees[i] = before[order[i].index];
}

/* Splits the trees into at most `pieces` partitions with about equal numbers of tips. */
static void split(Tree *trees, size_t count, size_t tips, size_t pieces, Random *random,
                  Partitions *partitions) {
    if (count == 1 || pieces == 1) {
        Partition partition = partition_make(trees[0].partition->obstacle, trees[0].partition->ceilings);
        for (size_t i = 0; i < count; i++)
            copy_subtree(&partition, trees[i].partition, trees[i].foot, NO_NODE);
        LIST_ADD(partitions, partition);
        return;
    }
    sort_trees(trees, count, random);
    size_t first_count = 1, first_tips = trees[0].tips, wanted = tips * (pieces / 2) / pieces;
    while (first_count + 1 < count && first_tips + trees[first_count].tips / 2 < wanted)
        first_tips += trees[first_count++].tips;
    split(trees, first_count, first_tips, pieces / 2, random, partitions);
    split(trees + first_count, count - first_count, tips - first_tips, pieces - pieces / 2, random,
          partitions);
}

Partitions partitions_from_forest(const Obstacle *obstacle, const Ceiling *ceilings, const Forest *forest) {
    Partitions partitions = {0};
    LIST_ADD(&partitions, partition_make(obstacle, ceilings));
    partition_fill(&partitions.items[0], forest);
    return partitions;
}

void partitions_clear(Partitions *partitions) {
    for (size_t i = 0; i < partitions->count; i++)
        partition_clear(&partitions->items[i]);
    g_free(partitions->items);
}

void partitions_repartition(Partitions *partitions, Random *random) {
    LIST(Tree) trees = {0};
    size_t tips = 0;
    for (size_t i = 0; i < partitions->count; i++) {
        const Partition *partition = &partitions->items[i];
        for (int32_t index = 0; index < (int32_t)partition->nodes.count; index++) {
            if (partition->nodes.items[index].is_spare ||
                !partition_node_is_foot(&partition->nodes.items[index]))
                continue;
            Tree tree = {.partition = partition, .foot = index};
            add_tips(&tree, index);
            tips += tree.tips;
            LIST_ADD(&trees, tree);
        }
    }
    Partitions regrouped = {0};
    size_t each = CLAMP(tips / WANTED_PARTITIONS, LEAST_TIPS_PER_PARTITION, MOST_TIPS_PER_PARTITION);
    size_t pieces = tips < LEAST_TIPS_TO_SPLIT ? 1 : 2 * (tips / (2 * each) + 1);
    if (trees.count)
        split(trees.items, trees.count, tips, pieces, random, &regrouped);
    partitions_clear(partitions);
    *partitions = regrouped;
    g_free(trees.items);
}

double partitions_tree_size(const Partitions *partitions) {
    double tips = 0, weighted = 0;
    for (size_t i = 0; i < partitions->count; i++) {
        const PartitionNode *nodes = partitions->items[i].nodes.items;
        for (const PartitionNode *node = nodes; node < nodes + partitions->items[i].nodes.count; node++) {
            double own = !node->is_spare && partition_node_is_foot(node) ? nodes[node->child[0]].tips : 0;
            tips += own;
            weighted += squared(own);
        }
    }
    return weighted / greater(tips, 1);
}

double partitions_cost_mm(const Partitions *partitions) {
    double cost = 0;
    for (size_t i = 0; i < partitions->count; i++)
        cost += partition_cost_mm(&partitions->items[i]);
    return cost;
}

Forest *partitions_to_forest(const Partitions *partitions) {
    Forest *forest = forest_new();
    for (size_t i = 0; i < partitions->count; i++) {
        g_autoptr(Forest) more = partition_to_forest(&partitions->items[i]);
        forest_append(forest, more);
    }
    return forest;
}
