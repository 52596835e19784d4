/* The guesses take each joint to lie at the highest point under its two children, and follow a change only
 * one joint down. */
#include "generate/refine/guess.h"

/* A guess may be too high by this share of the cost of the joint that the branch leaves. */
#define DOUBT_SHARE 0.45

/* Returns the length of the two beams that join the points, and sets `at` to their joint. */
static double join(const Obstacle *obstacle, Vec3 a, Vec3 b, Vec3 *at) {
    double span = plan_distance(a, b), run = (a.z - b.z) * obstacle->run_per_rise;
    if (fabs(run) >= span) {
        *at = run > 0 ? b : a;
        return vec_distance(a, b);
    }
    double from_a = (span + run) / 2;
    *at = vec_mix(a, b, from_a / span);
    at->z = a.z - from_a * obstacle->rules.slope;
    return span * obstacle->length_per_run;
}

static Vec3 sibling_at(const PartitionNode *nodes, int32_t index) {
    const PartitionNode *fork = &nodes[nodes[index].parent];
    return nodes[fork->child[fork->child[0] == index]].at;
}

/* What a node's way down would cost more if it started elsewhere. */
static double change_mm(const Partition *partition, int32_t index, Vec3 at) {
    const PartitionNode *nodes = partition->nodes.items, *node = &nodes[index], *below = &nodes[node->parent];
    if (partition_node_is_foot(below))
        return vec_dot(vec_sub(at, node->at), below->normal);
    if (below->child[1] == NO_NODE)
        return vec_distance(at, below->at) - vec_distance(node->at, below->at);
    Vec3 sibling = sibling_at(nodes, index), next = nodes[below->parent].at, was, now;
    double change =
        join(partition->obstacle, at, sibling, &now) - join(partition->obstacle, node->at, sibling, &was);
    return change + vec_distance(vec_add(below->at, vec_sub(now, was)), next) - vec_distance(below->at, next);
}

/* Whether the target's beam is much farther from the branch than its present joint. */
static bool is_far_off(const Partition *partition, const PartitionNode *branch, const PartitionNode *target) {
    Segment beam = {target->at, partition->nodes.items[target->parent].at};
    double now = vec_distance(branch->at, partition->nodes.items[branch->parent].at);
    return vec_distance_squared(segment_nearest_point(beam, branch->at), branch->at) >
           squared(1.5 * now + partition->obstacle->rules.cover_radius_mm);
}

bool guess_regraft_may_pay(const Partition *partition, int32_t branch, int32_t target, bool swaps,
                           double allowance_mm) {
    const PartitionNode *nodes = partition->nodes.items, *node = &nodes[branch], *other = &nodes[target],
                        *fork = &nodes[node->parent];
    if (is_far_off(partition, node, other))
        return false;
    double most_mm = allowance_mm + DOUBT_SHARE * fork->cost_mm;
    if (swaps)
        return change_mm(partition, branch, other->at) + change_mm(partition, target, node->at) <= most_mm;
    /* Where the cut and the graft change the same joints, their costs do not add up. */
    if (fork->child[1] == NO_NODE || other->parent == fork->parent || target == fork->parent ||
        nodes[other->parent].parent == node->parent)
        return true;
    Vec3 joint;
    double graft_mm = join(partition->obstacle, node->at, other->at, &joint);
    graft_mm += change_mm(partition, target, joint);
    return graft_mm + change_mm(partition, node->parent, sibling_at(nodes, branch)) - fork->cost_mm <=
           most_mm;
}

double guess_longest_leg_mm(const Partition *partition, int32_t branch, double allowance_mm) {
    const PartitionNode *nodes = partition->nodes.items, *fork = &nodes[nodes[branch].parent];
    if (fork->child[1] == NO_NODE)
        return INFINITY;
    return fork->cost_mm + vec_distance(fork->at, nodes[fork->parent].at) / 2 + allowance_mm;
}
