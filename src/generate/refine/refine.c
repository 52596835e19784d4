/* Simulated annealing of trees. A move regrafts or swaps branches, shifts a joint, stands a branch on a new
 * foot, or slides a tip. The cost is the length of the beams, plus foot_cost for each foot on the part. Each
 * round regroups the trees into partitions, anneals those in parallel at one temperature, and cools. */
#include "generate/refine/refine.h"

#include "base/parallel.h"
#include "base/random.h"
#include "generate/contacts/cover.h"
#include "generate/pillars.h"
#include "generate/refine/coverage.h"
#include "generate/refine/partition.h"

/* Picking nodes at random. */

enum {
    NEIGHBOURS = 12
};

typedef struct {
    const Partition *partition;
    Random random;
    size_t tip_count;
    int32_t (*neighbours)[NEIGHBOURS]; /* for each node that is a tip, the nearest other tips */
} Picker;

/* The chance that a pick takes the longest beam of several draws. */
#define LONG_BEAM_CHANCE 0.2

/* DESCENT_ABOVE and DESCENT_BELOW are the chances, in sixteenths, that pick_node_near goes on down to a joint
 * that is above the branch's height, or below it. */
enum {
    DESCENT_ABOVE = 13,
    DESCENT_BELOW = 6,
    LONG_BEAM_DRAWS = 8
};

static void find_nearest(const PartitionNode *nodes, const Indices *tips, size_t own,
                         int32_t nearest[NEIGHBOURS]) {
    double distances[NEIGHBOURS];
    for (int k = 0; k < NEIGHBOURS; k++) {
        nearest[k] =
            (int32_t)
                tips->items[(own + 1 + k) % tips->count]; /* a fallback, in case there are too few tips */
        distances[k] = INFINITY;
    }
    for (size_t other = 0; other < tips->count; other++) {
        double distance = vec_distance_squared(nodes[tips->items[own]].at, nodes[tips->items[other]].at);
        if (distance >= distances[NEIGHBOURS - 1] || other == own)
            continue;
        int k = NEIGHBOURS - 1;
        for (; k > 0 && distances[k - 1] > distance; k--) {
            distances[k] = distances[k - 1];
            nearest[k] = nearest[k - 1];
        }
        distances[k] = distance;
        nearest[k] = (int32_t)tips->items[other];
    }
}

static Picker picker_make(const Partition *partition, Random random) {
    Indices tips = {0};
    for (uint32_t i = 0; i < partition->nodes.count; i++)
        if (partition->nodes.items[i].kind == NODE_TIP)
            LIST_ADD(&tips, i);
    Picker picker = {partition, random, tips.count,
                     g_malloc0_n(partition->nodes.count + 1, sizeof *picker.neighbours)};
    for (size_t i = 0; i < tips.count; i++)
        find_nearest(partition->nodes.items, &tips, i, picker.neighbours[tips.items[i]]);
    g_free(tips.items);
    return picker;
}

static void picker_clear(Picker *picker) {
    g_free(picker->neighbours);
}

static int32_t any_node(Picker *picker) {
    for (;;) {
        int32_t index = (int32_t)random_below(&picker->random, (uint32_t)picker->partition->nodes.count);
        if (!picker->partition->nodes.items[index].is_spare)
            return index;
    }
}

static double beam_length_squared(const PartitionNode *nodes, int32_t index) {
    const PartitionNode *node = &nodes[index];
    return vec_distance_squared(node->at,
                                nodes[partition_node_is_foot(node) ? node->child[0] : node->parent].at);
}

/* Picks any node. Long beams are few but cost the most, so they are picked more often than their share. */
static int32_t pick_node(Picker *picker) {
    const PartitionNode *nodes = picker->partition->nodes.items;
    int32_t index = any_node(picker);
    for (int draws = random_chance(&picker->random, LONG_BEAM_CHANCE) ? LONG_BEAM_DRAWS : 0; draws > 0;
         draws--) {
        int32_t other = any_node(picker);
        index = beam_length_squared(nodes, other) > beam_length_squared(nodes, index) ? other : index;
    }
    return index;
}

/* Picks a node near a branch, by going up to one of its tips, across to a neighbouring tip, and down to about
 * the branch's height. The result is never a foot. */
static int32_t pick_node_near(Picker *picker, int32_t branch) {
    const PartitionNode *nodes = picker->partition->nodes.items;
    int32_t index = branch;
    for (uint64_t bits = random_bits(&picker->random); nodes[index].kind != NODE_TIP;
         bits = bits >> 1 | bits << 63)
        index = nodes[index].child[nodes[index].child[1] != NO_NODE && (bits & 1)];
    /* A single tip favours its nearest neighbours. A larger branch does not, since the nearest tips are
     * mostly its own. */
    double share = random_unit(&picker->random);
    index = picker->neighbours[index][(int)(NEIGHBOURS * share * (index == branch ? share : 1))];
    double level = nodes[branch].at.z - picker->partition->obstacle->rules.clear_mm;
    for (uint64_t bits = random_bits(&picker->random);; bits = bits >> 4 | bits << 60) {
        const PartitionNode *below = &nodes[nodes[index].parent];
        if (partition_node_is_foot(below) ||
            (bits & 15) >= (below->at.z > level ? DESCENT_ABOVE : DESCENT_BELOW))
            return index;
        index = nodes[index].parent;
    }
}

/* The moves. */

/* The mix of moves. While tips slide, most moves are small, because large ones seldom keep the coverage. */
#define FOOT_CHANCE 0.1
#define SHIFT_CHANCE 0.2
#define SWAP_CHANCE 0.2
#define SMALL_MOVE_CHANCE 0.9

/* The longest steps: for a joint as a share of the length of its beams, and for a tip in cover radii. */
#define SHIFT_STEP 0.3
#define SLIDE_STEP 0.1

/* Joints are shifted at this share of the temperature. Otherwise their jitter would drown out the differences
 * between branchings. */
#define SHIFT_COOLING 0.1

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

/* Commits the trial if it adds less than `allowance_mm` and breaks no rule, and otherwise undoes it. The
 * tests run from the cheapest to the dearest. */
static void settle(Annealer *annealer, double allowance_mm) {
    Partition *partition = annealer->partition;
    bool keep = partition_trial_is_cheap(partition, allowance_mm) &&
                (!annealer->coverage_trial || coverage_trial_admits(annealer->coverage_trial, partition)) &&
                partition_trial_is_clear(partition);
    if (annealer->coverage_trial)
        coverage_trial_end(annealer->coverage_trial, keep);
    if (keep)
        partition_commit(partition);
    else
        partition_undo(partition);
}

/* Whether `trunk` is the node itself or lies on its way down. */
static bool stands_on(const Annealer *annealer, int32_t node, int32_t trunk) {
    double lowest = node_at(annealer, trunk)->at.z - SAME_PLACE_MM;
    while (node != NO_NODE && node != trunk && node_at(annealer, node)->at.z >= lowest)
        node = node_at(annealer, node)->parent;
    return node == trunk;
}

/* A cheap test that rules out a target whose beam is much farther from the branch than its present joint. */
static bool is_hopeless(const Annealer *annealer, const PartitionNode *branch, const PartitionNode *target) {
    Segment beam = {target->at, node_at(annealer, target->parent)->at};
    double now = vec_distance(branch->at, node_at(annealer, branch->parent)->at);
    return vec_distance_squared(segment_nearest_point(beam, branch->at), branch->at) >
           squared(1.5 * now + annealer->partition->obstacle->rules.cover_radius_mm);
}

static void regraft(Annealer *annealer, int32_t branch, bool swaps) {
    int32_t target = pick_node_near(&annealer->picker, branch);
    const PartitionNode *node = node_at(annealer, branch), *other = node_at(annealer, target);
    if (other->parent == node->parent || target == node->parent || is_hopeless(annealer, node, other) ||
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
        foot_below(annealer, sixteenths == 0 ? pick_node_near(&annealer->picker, branch) : branch);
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
    partition_cut(partition, branch);
    Foot foot;
    if (!obstacle_find_foot(partition->obstacle, node_at(annealer, branch)->at, direction,
                            annealer->allowance_mm - partition_trial_cost_mm(partition), &foot)) {
        partition_undo(partition);
        return;
    }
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
        double size = joint->cost_mm * SHIFT_STEP * squared(random_unit(&annealer->random));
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
    settle(annealer, SHIFT_COOLING * annealer->allowance_mm);
}

/* Slides a tip by a random step that is biased toward the joint below it. */
static void slide_tip(Annealer *annealer, int32_t index) {
    Partition *partition = annealer->partition;
    const PartitionNode *tip = node_at(annealer, index);
    Vec3 inward = vec_sub(node_at(annealer, tip->parent)->at, tip->at);
    inward.z = 0;
    Vec3 step = vec_step(random_step(annealer, 1), vec_unit(inward), 0.75);
    double size = SLIDE_STEP * partition->obstacle->rules.cover_radius_mm * random_unit(&annealer->random);
    if (coverage_trial_slide(annealer->coverage_trial, partition, index, vec_step(tip->at, step, size)))
        settle(annealer, annealer->allowance_mm);
}

static void try_move(Annealer *annealer) {
    int32_t index = pick_node(&annealer->picker);
    const PartitionNode *node = node_at(annealer, index);
    double choice = random_unit(&annealer->random);
    bool is_small = annealer->coverage_trial && random_chance(&annealer->random, SMALL_MOVE_CHANCE);
    if (partition_node_is_foot(node))
        move_foot(annealer, node->child[0]);
    else if (is_small && node->kind == NODE_TIP)
        slide_tip(annealer, index);
    else if (choice < FOOT_CHANCE)
        move_foot(annealer, index);
    else if (node->kind == NODE_JOINT && (is_small || choice < FOOT_CHANCE + SHIFT_CHANCE))
        shift_joint(annealer, index);
    else
        regraft(annealer, index, choice > 1 - SWAP_CHANCE);
}

/* Tries `moves_per_tip` random moves for each tip. A move that adds d to the cost is kept with probability
 * exp(-d / temperature). */
static void anneal(Partition *partition, CoverageTrial *coverage_trial, double moves_per_tip,
                   double temperature_mm, Random random, const Control *control) {
    Annealer annealer = {.partition = partition,
                         .coverage_trial = coverage_trial,
                         .picker = picker_make(partition, random_stream(random_bits(&random), 0))};
    annealer.random = random;
    size_t moves = (size_t)(moves_per_tip * (double)annealer.picker.tip_count);
    for (size_t move = 0; move < moves && !control_stopped(control); move++) {
        annealer.allowance_mm = -temperature_mm * logf((float)(1 - random_unit(&annealer.random)));
        try_move(&annealer);
    }
    picker_clear(&annealer.picker);
}

/* The schedule of rounds. */

/* The amounts of work are for normal effort, and the temperatures are in cover radii. One last round runs at
 * zero temperature. */
typedef struct {
    double moves_per_tip, rounds;
    double first_temperature, last_temperature;
    double first_fraction, last_fraction; /* of the stage's progress */
} Schedule;

static const Schedule branching = {.moves_per_tip = 800,
                                   .rounds = 32,
                                   .first_temperature = 0.4,
                                   .last_temperature = 0.06,
                                   .first_fraction = 0,
                                   .last_fraction = 0.5};
static const Schedule sliding = {.moves_per_tip = 200,
                                 .rounds = 10,
                                 .first_temperature = 0.05,
                                 .last_temperature = 0.004,
                                 .first_fraction = 0.5,
                                 .last_fraction = 1};

typedef struct {
    const Obstacle *obstacle;
    const Settings *settings;
    const Control *control;
    Coverage *coverage; /* NULL while the tips stay put */
    Partitions partitions;
    double moves_per_tip, temperature_mm;
    uint64_t seed;
} Round;

static void anneal_partition(size_t index, void *data) {
    const Round *round = data;
    /* Work on a copy on the stack, so that two threads do not write to one cache line. */
    Partition partition = round->partitions.items[index];
    CoverageTrial coverage_trial = {
        .coverage = round->coverage, .partition = (uint32_t)index, .sliding = NO_NODE};
    anneal(&partition, round->coverage ? &coverage_trial : NULL, round->moves_per_tip, round->temperature_mm,
           random_stream(round->seed, index), round->control);
    g_free(coverage_trial.replaced.items);
    round->partitions.items[index] = partition;
}

/* Returns the cheapest forest that any round ended with. When tips slide it returns the last one instead,
 * since that is the forest that the coverage describes. */
static Forest *run_schedule(Round *round, const Forest *forest, Schedule schedule) {
    double work = rules_work_factor(round->settings);
    int rounds = (int)greater(schedule.rounds * sqrt(work), 3);
    round->moves_per_tip = schedule.moves_per_tip * work / rounds;
    round->partitions = partitions_from_forest(round->obstacle, forest);
    Forest *best = forest_copy(forest);
    double least_cost = partitions_cost_mm(&round->partitions);
    Random random = random_stream((uint64_t)round->settings->seed, STAGE_REFINE);
    for (int step = 0; step < rounds && !control_stopped(round->control); step++) {
        double cooled =
            pow(schedule.last_temperature / schedule.first_temperature, (double)step / (rounds - 2));
        round->temperature_mm =
            step + 1 < rounds ? round->obstacle->rules.cover_radius_mm * schedule.first_temperature * cooled
                              : 0;
        round->seed = random_bits(&random);
        partitions_repartition(&round->partitions, &random);
        if (round->coverage)
            coverage_begin_round(round->coverage, round->partitions.items, round->partitions.count);
        parallel_for(round->control, round->partitions.count, anneal_partition, round);
        double cost = partitions_cost_mm(&round->partitions);
        if (cost < least_cost || round->coverage) {
            least_cost = cost;
            forest_unref(best);
            best = partitions_to_forest(&round->partitions);
        }
        double fraction = schedule.first_fraction +
                          (schedule.last_fraction - schedule.first_fraction) * (step + 1) / rounds;
        control_report(round->control, (Progress){.stage = STAGE_REFINE,
                                                  .fraction = fraction,
                                                  .forest = round->control->wants_previews ? best : NULL});
    }
    partitions_clear(&round->partitions);
    return best;
}

Forest *refine_branching(const Forest *forest, const Obstacle *obstacle, const Settings *settings,
                         const Control *control) {
    return run_schedule(&(Round){.obstacle = obstacle, .settings = settings, .control = control}, forest,
                        branching);
}

Forest *refine_sliding(const Forest *forest, const Contacts *contacts, const CoverArea *cover_area,
                       const Obstacle *obstacle, const Settings *settings, const Control *control) {
    g_assert(cover_area->part == obstacle->part);
    g_assert(obstacle->rules.gap_mm == 0); /* tips with a gap do not lie on their contacts */
    Coverage coverage = coverage_make(cover_area, contacts);
    Round round = {.obstacle = obstacle, .settings = settings, .control = control, .coverage = &coverage};
    Forest *slid = run_schedule(&round, forest, sliding);
    /* The coverage tests only samples and the crossings of circles, so an exact search makes sure. */
    g_autoptr(Contacts) extra = cover_complete(cover_area, coverage.now, coverage.count, control);
    g_autoptr(Forest) pillars = pillars_build(obstacle, extra, control);
    g_autoptr(Forest) standing = forest_standing(pillars);
    forest_append(slid, standing);
    coverage_clear(&coverage);
    return slid;
}
