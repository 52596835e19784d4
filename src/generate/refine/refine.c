/* Simulated annealing of trees. Each round regroups the trees into partitions, anneals those in parallel at
 * one temperature, and cools. */
#include "generate/refine/refine.h"

#include "base/parallel.h"
#include "generate/refine/anneal.h"

/* A job with fewer tips than this is soon over, and so gets more work for each: by a power of how many times
 * fewer they are, up to a limit. */
#define SMALL_JOB_TIPS 10000.0
#define SMALL_JOB_POWER 0.25
#define MOST_SMALL_JOB_WORK 1.9

/* Every twig of a large tree is a long way from its trunk's joints, and follows them slowly. Trees with more
 * tips than this get more moves for each, in proportion, up to a limit. */
#define LARGE_TREE_TIPS 800.0
#define MOST_LARGE_TREE_WORK 3.5

/* The amounts of work are for normal effort, and the temperatures are in cover radii. One last round runs at
 * zero temperature. */
typedef struct {
    double moves_per_tip, rounds;
    double first_temperature, last_temperature;
    double first_fraction, last_fraction; /* of the stage's progress */
} Schedule;

static const Schedule branching = {.moves_per_tip = 440,
                                   .rounds = 16,
                                   .first_temperature = 0.4,
                                   .last_temperature = 0.06,
                                   .first_fraction = 0,
                                   .last_fraction = 0.5};
static const Schedule sliding = {.moves_per_tip = 85,
                                 .rounds = 8,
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
    CoverageTrial coverage_trial = {.coverage = round->coverage, .partition = (uint32_t)index};
    anneal(&partition, round->coverage ? &coverage_trial : NULL, round->moves_per_tip, round->temperature_mm,
           random_stream(round->seed, index), round->control);
    coverage_trial_clear(&coverage_trial);
    round->partitions.items[index] = partition;
}

/* Returns the cheapest forest that any round ended with. When tips slide it returns the last one instead,
 * since that is the forest that the coverage describes. */
static Forest *run_schedule(Round *round, const Forest *forest, Schedule schedule) {
    double smallness = pow(SMALL_JOB_TIPS / (double)(forest_count(forest, NODE_TIP) + 1), SMALL_JOB_POWER);
    double work = rules_work_factor(round->settings) * clamped(smallness, 1, MOST_SMALL_JOB_WORK);
    int rounds = (int)greater(schedule.rounds * sqrt(work), 3);
    g_autofree Ceiling *ceilings = ceilings_measure(round->obstacle, forest, round->control);
    round->partitions = partitions_from_forest(round->obstacle, ceilings, forest);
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
        double largeness = partitions_tree_size(&round->partitions) / LARGE_TREE_TIPS;
        round->moves_per_tip =
            schedule.moves_per_tip * work / rounds * clamped(largeness, 1, MOST_LARGE_TREE_WORK);
        if (round->coverage)
            coverage_begin_round(round->coverage, round->partitions.items, round->partitions.count,
                                 round->control);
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
    coverage_clear(&coverage);
    return slid;
}
