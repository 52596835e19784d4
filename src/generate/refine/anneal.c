/* A move regrafts or swaps branches, shifts a joint, stands a branch on a new foot, or slides a tip. The cost
 * is the length of the beams, plus foot_cost for each foot on the part. */
#include "generate/refine/anneal.h"

#include "generate/refine/guess.h"
#include "generate/refine/picker.h"

/* The mix of moves while the branching changes. The rest are grafts. */
#define FOOT_CHANCE 0.1
#define SHIFT_CHANCE 0.35
#define SWAP_CHANCE 0.15

/* The longest steps: for a joint as a share of the length of its beams, and for a tip in cover radii. */
#define SHIFT_STEP 0.2
#define SLIDE_STEP 0.13

/* A joint is shifted only for a gain, of at least this many cover radii. Its jitter would otherwise drown out
 * the differences between branchings. */
#define LEAST_SHIFT_GAIN 3e-4

/* A tip's aim strays from the joint below it by up to this much, and the ways that it tries lean to its aim
 * by this much, as against a random step of up to 1. */
#define SLIDE_NOISE 0.7
#define SLIDE_BIAS 0.5

/* A footprint turns as its tip moves, so a tip takes only a share of the step that seems free: the first of
 * these that proves to be. A step below the last share of the longest is not worth trying. */
static const double slide_shares[] = {0.92, 0.37};
#define LEAST_SLIDE_SHARE 0.04

/* A branch costs more the more tips it has. It gets more moves, and a higher temperature, by these powers of
 * their number. */
#define EFFORT_POWER 0.3
#define HEAT_POWER 0.15

/* A tip gets this many slides for each shift that a joint gets. */
#define SLIDES_PER_SHIFT 0.7

enum {
    SLIDE_WAYS = 5,
    MOST_COUNTED_TIPS = 255
};

typedef struct {
    Partition *partition;
    CoverageTrial *coverage_trial; /* NULL while the tips stay put */
    Picker picker;
    Random random;
    double allowance_mm; /* how much the current move may add to the cost */
} Annealer;

static const PartitionNode *node_at(const Annealer *annealer, int32_t index) {
    return &annealer->partition->nodes.items[index];
}

static void end_trial(Annealer *annealer, bool keep) {
    if (annealer->coverage_trial)
        coverage_trial_end(annealer->coverage_trial, keep);
    if (keep)
        partition_commit(annealer->partition);
    else
        partition_undo(annealer->partition);
}

/* Commits the trial if it adds less than `allowance_mm` and breaks no rule, and otherwise undoes it. The
 * tests run from the cheapest to the dearest. Returns whether it was committed. */
static bool settle(Annealer *annealer, double allowance_mm) {
    Partition *partition = annealer->partition;
    bool keep = partition_trial_is_cheap(partition, allowance_mm) &&
                (!annealer->coverage_trial || coverage_trial_admits(annealer->coverage_trial, partition)) &&
                partition_trial_is_clear(partition);
    end_trial(annealer, keep);
    return keep;
}

/* Whether `trunk` is the node itself or lies on its way down. */
static bool stands_on(const Annealer *annealer, int32_t node, int32_t trunk) {
    double lowest = node_at(annealer, trunk)->at.z - SAME_PLACE_MM;
    while (node != NO_NODE && node != trunk && node_at(annealer, node)->at.z >= lowest)
        node = node_at(annealer, node)->parent;
    return node == trunk;
}

static void regraft(Annealer *annealer, int32_t branch, bool swaps) {
    int32_t target = picker_node_near(&annealer->picker, branch);
    const PartitionNode *node = node_at(annealer, branch), *other = node_at(annealer, target);
    if (other->parent == node->parent || target == node->parent ||
        !guess_regraft_may_pay(annealer->partition, branch, target, swaps, annealer->allowance_mm) ||
        stands_on(annealer, target, branch))
        return;
    if (swaps && !stands_on(annealer, branch, target)) {
        partition_swap(annealer->partition, branch, target);
    } else {
        partition_cut(annealer->partition, branch);
        if (node_at(annealer, target)->is_spare) {
            partition_undo(annealer->partition);
            return;
        }
        partition_graft(annealer->partition, branch, target);
    }
    settle(annealer, annealer->allowance_mm);
}

/* The nearest direction to `wanted` that is steep enough. */
static Vec3 steep_direction(const Annealer *annealer, Vec3 wanted) {
    double least_drop =
        annealer->partition->obstacle->rules.slope * sqrt(squared(wanted.x) + squared(wanted.y));
    wanted.z = lesser(wanted.z, -greater(least_drop, EPSILON));
    return vec_unit(wanted);
}

static Vec3 random_step(Annealer *annealer, double size) {
    double x = random_signed(&annealer->random), y = random_signed(&annealer->random);
    return (Vec3){size * x, size * y, 0};
}

static const PartitionNode *foot_below(const Annealer *annealer, int32_t index) {
    while (!partition_node_is_foot(node_at(annealer, index)))
        index = node_at(annealer, index)->parent;
    return node_at(annealer, index);
}

/* Picks a direction for a new foot. Half of the time it is random, within the angle. Otherwise it is square
 * to the surface that this tree or a neighbour stands on, or near the present direction, or straight down. */
static Vec3 foot_direction(Annealer *annealer, int32_t branch) {
    uint32_t sixteenths = random_below(&annealer->random, 16);
    if (sixteenths >= 8)
        return steep_direction(annealer, random_step(annealer, 1));
    const PartitionNode *foot =
        foot_below(annealer, sixteenths == 0 ? picker_node_near(&annealer->picker, branch) : branch);
    if (sixteenths < 4)
        return steep_direction(annealer, vec_scale(foot->normal, -1));
    if (sixteenths < 7 && foot->kind == NODE_PART_FOOT)
        return steep_direction(annealer, vec_add(foot->offset, random_step(annealer, 0.2)));
    return VEC_DOWN;
}

/* Cuts a branch off and stands it on a new foot. */
static void move_foot(Annealer *annealer, int32_t branch) {
    Partition *partition = annealer->partition;
    Vec3 direction = foot_direction(annealer, branch);
    const PartitionNode *below = node_at(annealer, node_at(annealer, branch)->parent);
    if (partition_node_is_foot(below) &&
        vec_distance_squared(below->offset, direction) < squared(SAME_PLACE_MM))
        return;
    Foot foot;
    if (!obstacle_find_foot(partition->obstacle, node_at(annealer, branch)->at, direction,
                            guess_longest_leg_mm(partition, branch, annealer->allowance_mm), &foot))
        return;
    partition_cut(partition, branch);
    partition_stand(partition, branch, &foot, direction);
    settle(annealer, annealer->allowance_mm);
}

/* Removes a bend, resets a joint's offset except for its lean, or changes the joint's depth or its place in
 * plan. */
static void shift_joint(Annealer *annealer, int32_t index) {
    Partition *partition = annealer->partition;
    uint32_t choice = random_below(&annealer->random, 8);
    if (choice == 0 && node_at(annealer, index)->child[1] == NO_NODE) {
        partition_unbend(partition, index);
    } else {
        PartitionNode *joint = partition_edit(partition, index);
        double size = joint->cost_mm * SHIFT_STEP * random_unit(&annealer->random);
        Vec3 step = random_step(annealer, size), before = joint->offset;
        if (choice <= 1)
            joint->offset = (Vec3){0, joint->offset.y, 0};
        else if (choice == 2)
            joint->offset.z = step.x < 0 && joint->offset.z != 0 ? 0 : joint->offset.z + step.y;
        else
            joint->offset = vec_add(joint->offset, (Vec3){choice < 5 ? step.x : 0, step.y, 0});
        if (vec_distance_squared(before, joint->offset) == 0)
            joint->offset.y += step.y;
        partition_update(partition, index);
    }
    settle(annealer, -LEAST_SHIFT_GAIN * partition->obstacle->rules.cover_radius_mm);
}

/* Of several steps, each as long as the chosen tip's duty allows, returns the one that leads most toward the
 * joint below, give or take some noise. */
static Vec3 best_slide(Annealer *annealer, const PartitionNode *tip, double longest_mm) {
    Vec3 aim = vec_sub(node_at(annealer, tip->parent)->at, tip->at), best = {0, 0, 0};
    aim = vec_step(vec_unit((Vec3){aim.x, aim.y, 0}), random_step(annealer, 1), SLIDE_NOISE);
    for (int k = 0; k < SLIDE_WAYS; k++) {
        Vec3 way = vec_unit(vec_step(random_step(annealer, 1), aim, SLIDE_BIAS));
        Vec3 step = vec_scale(way, coverage_trial_free_step_mm(annealer->coverage_trial, way, longest_mm));
        best = vec_dot(step, aim) > vec_dot(best, aim) ? step : best;
    }
    return best;
}

static void slide_tip(Annealer *annealer, int32_t index) {
    Partition *partition = annealer->partition;
    double longest_mm = SLIDE_STEP * partition->obstacle->rules.cover_radius_mm;
    if (!coverage_trial_choose(annealer->coverage_trial, partition, index, longest_mm))
        return;
    Vec3 from = node_at(annealer, index)->at,
         step = best_slide(annealer, node_at(annealer, index), longest_mm);
    for (size_t k = 0; k < G_N_ELEMENTS(slide_shares) && vec_length(step) > LEAST_SLIDE_SHARE * longest_mm;
         k++) {
        if (!coverage_trial_slide(annealer->coverage_trial, partition, vec_step(from, step, slide_shares[k])))
            end_trial(annealer, false);
        else if (settle(annealer, annealer->allowance_mm))
            return;
    }
}

/* While tips slide the branching stays as it is, since a new one seldom keeps the coverage. */
static void try_move(Annealer *annealer, int32_t index) {
    const PartitionNode *node = node_at(annealer, index);
    double choice = random_unit(&annealer->random);
    bool slides = annealer->coverage_trial;
    if (partition_node_is_foot(node))
        move_foot(annealer, node->child[0]);
    else if (slides && node->kind == NODE_TIP)
        slide_tip(annealer, index);
    else if (!slides && choice < FOOT_CHANCE)
        move_foot(annealer, index);
    else if (node->kind == NODE_JOINT && (slides || choice < FOOT_CHANCE + SHIFT_CHANCE))
        shift_joint(annealer, index);
    else
        regraft(annealer, index, choice > 1 - SWAP_CHANCE);
}

/* How a node is treated, by the number of tips that stand on it. */
typedef struct {
    double moves, temperature_mm;
} Treatment;

static Treatment treatment_of(int tips, bool slides, double temperature_mm) {
    if (slides)
        return (Treatment){tips == 1 ? SLIDES_PER_SHIFT : 1, temperature_mm};
    return (Treatment){pow(tips, EFFORT_POWER), temperature_mm * pow(tips, HEAT_POWER)};
}

/* The nodes take their turns in the order in which they are stored, which is kind to the cache and misses
 * none. */
void anneal(Partition *partition, CoverageTrial *coverage_trial, double moves_per_tip, double temperature_mm,
            Random random, const Control *control) {
    Annealer annealer = {.partition = partition,
                         .coverage_trial = coverage_trial,
                         .picker = picker_make(partition, random_stream(random_bits(&random), 0))};
    annealer.random = random;
    Treatment treatments[MOST_COUNTED_TIPS + 1];
    for (int tips = 0; tips <= MOST_COUNTED_TIPS; tips++)
        treatments[tips] = treatment_of(MAX(tips, 1), coverage_trial, temperature_mm);
    int32_t index = (int32_t)random_below(&annealer.random, (uint32_t)partition->nodes.count);
    double owed = 0;
    for (size_t left = (size_t)(moves_per_tip * (double)annealer.picker.tip_count);
         left > 0 && !control_stopped(control);) {
        index = (index ? index : (int32_t)partition->nodes.count) - 1;
        const PartitionNode *node = node_at(&annealer, index);
        if (node->is_spare)
            continue;
        uint32_t tips = (partition_node_is_foot(node) ? node_at(&annealer, node->child[0]) : node)->tips;
        Treatment treatment = treatments[MIN(tips, MOST_COUNTED_TIPS)];
        owed += treatment.moves;
        while (owed >= 1 && left > 0 && !node_at(&annealer, index)->is_spare) {
            annealer.allowance_mm =
                -treatment.temperature_mm * logf((float)(1 - random_unit(&annealer.random)));
            try_move(&annealer, index);
            owed--;
            left--;
        }
    }
    picker_clear(&annealer.picker);
}
