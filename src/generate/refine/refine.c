#include "generate/refine/refine.h"

#include "base/parallel.h"
#include "base/random.h"
#include "generate/contacts/cover.h"
#include "generate/pillars.h"
#include "generate/refine/partition.h"
#include "generate/refine/trial.h"

/* Random choices of twigs in a grove. */

enum {
    NEIGHBOURS = 12
};

typedef struct {
    const Grove *grove;
    Random random;
    size_t tip_count;
    int32_t (*neighbours)[NEIGHBOURS]; /* for each twig that is a tip, the nearest others */
} Picker;

#define LONG_BEAM_CHANCE 0.2

/* The chances, in sixteenths, of going on down to a joint above the branch's height, and below it. */
enum {
    DESCENT_ABOVE = 13,
    DESCENT_BELOW = 6,
    LONG_BEAM_DRAWS = 8
};

static void find_nearest(const Twig *twigs, const Indices *tips, size_t own, int32_t nearest[NEIGHBOURS]) {
    double distances[NEIGHBOURS];
    for (int k = 0; k < NEIGHBOURS; k++) {
        nearest[k] = (int32_t)tips->items[(own + 1 + k) % tips->count]; /* if there are too few */
        distances[k] = INFINITY;
    }
    for (size_t other = 0; other < tips->count; other++) {
        double distance = vec_distance_squared(twigs[tips->items[own]].at, twigs[tips->items[other]].at);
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

static Picker picker_make(const Grove *grove, Random random) {
    Indices tips = {0};
    for (uint32_t i = 0; i < grove->twigs.count; i++)
        if (grove->twigs.items[i].kind == NODE_TIP)
            LIST_ADD(&tips, i);
    Picker picker = {grove, random, tips.count,
                     g_malloc0_n(grove->twigs.count + 1, sizeof *picker.neighbours)};
    for (size_t i = 0; i < tips.count; i++)
        find_nearest(grove->twigs.items, &tips, i, picker.neighbours[tips.items[i]]);
    g_free(tips.items);
    return picker;
}

static void picker_clear(Picker *picker) {
    g_free(picker->neighbours);
}

static int32_t any_twig(Picker *picker) {
    for (;;) {
        int32_t index = (int32_t)random_below(&picker->random, (uint32_t)picker->grove->twigs.count);
        if (!picker->grove->twigs.items[index].is_spare)
            return index;
    }
}

static double beam_length_squared(const Twig *twigs, int32_t index) {
    const Twig *twig = &twigs[index];
    return vec_distance_squared(twig->at, twigs[twig_is_foot(twig) ? twig->child[0] : twig->parent].at);
}

/* Any twig. Long beams are few but weigh the most, so they come up more than their share. */
static int32_t pick_twig(Picker *picker) {
    const Twig *twigs = picker->grove->twigs.items;
    int32_t index = any_twig(picker);
    for (int draws = random_chance(&picker->random, LONG_BEAM_CHANCE) ? LONG_BEAM_DRAWS : 0; draws > 0;
         draws--) {
        int32_t other = any_twig(picker);
        index = beam_length_squared(twigs, other) > beam_length_squared(twigs, index) ? other : index;
    }
    return index;
}

/* From one of the branch's tips to a neighbour, and down to about the branch's height. Never a foot. */
static int32_t pick_twig_near(Picker *picker, int32_t branch) {
    const Twig *twigs = picker->grove->twigs.items;
    int32_t index = branch;
    for (uint64_t bits = random_bits(&picker->random); twigs[index].kind != NODE_TIP;
         bits = bits >> 1 | bits << 63)
        index = twigs[index].child[twigs[index].child[1] != NO_NODE && (bits & 1)];
    /* A tip favours its nearest neighbours; those of a larger branch are mostly its own. */
    double share = random_unit(&picker->random);
    index = picker->neighbours[index][(int)(NEIGHBOURS * share * (index == branch ? share : 1))];
    double level = twigs[branch].at.z - picker->grove->obstacle->rules.clear_mm;
    for (uint64_t bits = random_bits(&picker->random);; bits = bits >> 4 | bits << 60) {
        const Twig *below = &twigs[twigs[index].parent];
        if (twig_is_foot(below) || (bits & 15) >= (below->at.z > level ? DESCENT_ABOVE : DESCENT_BELOW))
            return index;
        index = twigs[index].parent;
    }
}

/* The mix of moves. While tips slide, most moves are small ones, as the cover refuses the others. */
#define GROUND_CHANCE 0.1
#define SHIFT_CHANCE 0.2
#define SWAP_CHANCE 0.2
#define SMALL_MOVE_CHANCE 0.9

/* The longest steps: a share of a joint's beams, and of a contact's radius of hold. */
#define SHIFT_STEP 0.3
#define SLIDE_STEP 0.1

/* Joints are shifted this much cooler, or their jitter would drown the choice of branches. */
#define SHIFT_COOLING 0.1

typedef struct {
    Grove *grove;
    Picker picker;
    Random random;
    double allowance_mm; /* of the move in hand */
} Annealer;

static const Twig *twig_at(const Annealer *annealer, int32_t index) {
    return &annealer->grove->twigs.items[index];
}

static bool stands_on(const Annealer *annealer, int32_t twig, int32_t trunk) {
    double lowest = twig_at(annealer, trunk)->at.z - SAME_PLACE_MM;
    while (twig != NO_NODE && twig != trunk && twig_at(annealer, twig)->at.z >= lowest)
        twig = twig_at(annealer, twig)->parent;
    return twig == trunk;
}

/* A cheap guess, which saves trying a stock that is much farther than the present one. */
static bool is_hopeless(const Annealer *annealer, const Twig *branch, const Twig *stock) {
    Segment beam = {stock->at, twig_at(annealer, stock->parent)->at};
    double now = vec_distance(branch->at, twig_at(annealer, branch->parent)->at);
    return vec_distance_squared(segment_nearest_point(beam, branch->at), branch->at) >
           squared(1.5 * now + annealer->grove->obstacle->rules.cover_radius_mm);
}

static void regraft(Annealer *annealer, int32_t branch, bool swaps) {
    int32_t stock = pick_twig_near(&annealer->picker, branch);
    const Twig *twig = twig_at(annealer, branch), *other = twig_at(annealer, stock);
    if (other->parent == twig->parent || stock == twig->parent || is_hopeless(annealer, twig, other) ||
        stands_on(annealer, stock, branch))
        return;
    if (swaps && !stands_on(annealer, branch, stock)) {
        trial_swap(annealer->grove, branch, stock);
    } else {
        trial_cut(annealer->grove, branch);
        if (twig_at(annealer, stock)->is_spare) {
            trial_undo(annealer->grove);
            return;
        }
        trial_graft(annealer->grove, branch, stock);
    }
    trial_settle(annealer->grove, annealer->allowance_mm);
}

/* The nearest direction to `wanted` that is steep enough. */
static Vec3 steep_direction(const Annealer *annealer, Vec3 wanted) {
    double least_drop = annealer->grove->obstacle->rules.slope * sqrt(squared(wanted.x) + squared(wanted.y));
    wanted.z = lesser(wanted.z, -greater(least_drop, 1e-9));
    return vec_unit(wanted);
}

static Vec3 random_step(Annealer *annealer, double size) {
    double x = random_signed(&annealer->random), y = random_signed(&annealer->random);
    return (Vec3){size * x, size * y, 0};
}

static const Twig *foot_below(const Annealer *annealer, int32_t index) {
    while (!twig_is_foot(twig_at(annealer, index)))
        index = twig_at(annealer, index)->parent;
    return twig_at(annealer, index);
}

/* Half of the time anywhere at the angle. Otherwise square to the ground that it or a neighbour
 * stands on, near its present direction, or straight down. */
static Vec3 foot_direction(Annealer *annealer, int32_t branch) {
    uint32_t sixteenths = random_below(&annealer->random, 16);
    if (sixteenths >= 8)
        return steep_direction(annealer, random_step(annealer, 1));
    const Twig *foot =
        foot_below(annealer, sixteenths == 0 ? pick_twig_near(&annealer->picker, branch) : branch);
    if (sixteenths < 4)
        return steep_direction(annealer, vec_scale(foot->normal, -1));
    if (sixteenths < 7 && foot->kind == NODE_PART_FOOT)
        return steep_direction(annealer, vec_add(foot->offset, random_step(annealer, 0.2)));
    return VEC_DOWN;
}

static void ground(Annealer *annealer, int32_t branch) {
    Grove *grove = annealer->grove;
    Vec3 direction = foot_direction(annealer, branch);
    const Twig *below = twig_at(annealer, twig_at(annealer, branch)->parent);
    if (twig_is_foot(below) && vec_distance_squared(below->offset, direction) < squared(SAME_PLACE_MM))
        return;
    trial_cut(grove, branch);
    Foot foot;
    if (!obstacle_find_foot(grove->obstacle, twig_at(annealer, branch)->at, direction,
                            annealer->allowance_mm - trial_cost_mm(grove), &foot)) {
        trial_undo(grove);
        return;
    }
    trial_stand(grove, branch, &foot, direction);
    trial_settle(grove, annealer->allowance_mm);
}

/* Takes out a bend, puts a joint back on its cones, or changes its depth or its place in plan. */
static void shift_joint(Annealer *annealer, int32_t index) {
    Grove *grove = annealer->grove;
    uint32_t choice = random_below(&annealer->random, 8);
    if (choice == 0 && twig_at(annealer, index)->child[1] == NO_NODE) {
        trial_unbend(grove, index);
    } else {
        Twig *joint = trial_edit(grove, index);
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
        trial_ripple(grove, index);
    }
    trial_settle(grove, SHIFT_COOLING * annealer->allowance_mm);
}

/* Mostly toward the joint that it stands on. */
static void slide_tip(Annealer *annealer, int32_t index) {
    Grove *grove = annealer->grove;
    const Twig *tip = twig_at(annealer, index);
    Vec3 inward = vec_sub(twig_at(annealer, tip->parent)->at, tip->at);
    inward.z = 0;
    Vec3 step = vec_step(random_step(annealer, 1), vec_unit(inward), 0.75);
    double size = SLIDE_STEP * grove->obstacle->rules.cover_radius_mm * random_unit(&annealer->random);
    if (guard_slide(grove->guard, grove, index, vec_step(tip->at, step, size)))
        trial_settle(grove, annealer->allowance_mm);
}

static void try_move(Annealer *annealer) {
    int32_t index = pick_twig(&annealer->picker);
    const Twig *twig = twig_at(annealer, index);
    double choice = random_unit(&annealer->random);
    bool is_small = annealer->grove->guard && random_chance(&annealer->random, SMALL_MOVE_CHANCE);
    if (twig_is_foot(twig))
        ground(annealer, twig->child[0]);
    else if (is_small && twig->kind == NODE_TIP)
        slide_tip(annealer, index);
    else if (choice < GROUND_CHANCE)
        ground(annealer, index);
    else if (twig->kind == NODE_JOINT && (is_small || choice < GROUND_CHANCE + SHIFT_CHANCE))
        shift_joint(annealer, index);
    else
        regraft(annealer, index, choice > 1 - SWAP_CHANCE);
}

/* Tries that many random changes for each tip. One that adds d to the cost is kept with
 * probability exp(-d / temperature). */
static void anneal(Grove *grove, double moves_per_tip, double temperature_mm, Random random,
                   const Control *control) {
    Annealer annealer = {.grove = grove,
                         .picker = picker_make(grove, random_stream(random_bits(&random), 0))};
    annealer.random = random;
    size_t moves = (size_t)(moves_per_tip * (double)annealer.picker.tip_count);
    for (size_t move = 0; move < moves && !control_stopped(control); move++) {
        annealer.allowance_mm = -temperature_mm * logf((float)(1 - random_unit(&annealer.random)));
        try_move(&annealer);
    }
    picker_clear(&annealer.picker);
}

/* At normal effort. Temperatures are shares of a contact's radius of hold. */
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
    Ledger *ledger; /* NULL while the tips stay put */
    Groves groves;
    double moves_per_tip, temperature_mm;
    uint64_t seed;
} Round;

static void anneal_grove(size_t index, void *data) {
    const Round *round = data;
    /* On the stack, so that two threads do not write to one cache line. */
    Grove grove = round->groves.items[index];
    Guard guard = {.ledger = round->ledger, .grove = (uint32_t)index, .sliding = NO_NODE};
    grove.guard = round->ledger ? &guard : NULL;
    anneal(&grove, round->moves_per_tip, round->temperature_mm, random_stream(round->seed, index),
           round->control);
    grove.guard = NULL;
    g_free(guard.replaced.items);
    round->groves.items[index] = grove;
}

/* Returns the lightest forest that a round ended with; after sliding the last, which the ledger describes. */
static Forest *run_schedule(Round *round, const Forest *forest, Schedule schedule) {
    double work = rules_work_factor(round->settings);
    int rounds = (int)greater(schedule.rounds * sqrt(work), 3);
    round->moves_per_tip = schedule.moves_per_tip * work / rounds;
    round->groves = groves_plant(round->obstacle, forest);
    Forest *best = forest_copy(forest);
    double least_cost = groves_cost_mm(&round->groves);
    Random random = random_stream((uint64_t)round->settings->seed, STAGE_REFINE);
    for (int step = 0; step < rounds && !control_stopped(round->control); step++) {
        double cooled =
            pow(schedule.last_temperature / schedule.first_temperature, (double)step / (rounds - 2));
        round->temperature_mm =
            step + 1 < rounds ? round->obstacle->rules.cover_radius_mm * schedule.first_temperature * cooled
                              : 0;
        round->seed = random_bits(&random);
        groves_deal(&round->groves, &random);
        if (round->ledger)
            ledger_open(round->ledger, round->groves.items, round->groves.count);
        parallel_for(round->control, round->groves.count, anneal_grove, round);
        double cost = groves_cost_mm(&round->groves);
        if (cost < least_cost || round->ledger) {
            least_cost = cost;
            forest_unref(best);
            best = groves_forest(&round->groves);
        }
        double fraction = schedule.first_fraction +
                          (schedule.last_fraction - schedule.first_fraction) * (step + 1) / rounds;
        control_report(round->control, (Progress){.stage = STAGE_REFINE,
                                                  .fraction = fraction,
                                                  .forest = round->control->wants_previews ? best : NULL});
    }
    groves_clear(&round->groves);
    return best;
}

Forest *refine_branching(const Forest *forest, const Obstacle *obstacle, const Settings *settings,
                         const Control *control) {
    return run_schedule(&(Round){.obstacle = obstacle, .settings = settings, .control = control}, forest,
                        branching);
}

Forest *refine_sliding(const Forest *forest, const Contacts *contacts, const CoverArea *cover_area,
                       const Obstacle *obstacle, const Settings *settings, const Control *control) {
    Ledger ledger = ledger_make(cover_area, contacts);
    Round round = {.obstacle = obstacle, .settings = settings, .control = control, .ledger = &ledger};
    Forest *slid = run_schedule(&round, forest, sliding);
    /* The guard goes by samples and crossings, so the exact search has the last word. */
    g_autoptr(Contacts) extra = cover_complete(cover_area, ledger.now, ledger.count, control);
    g_autoptr(Forest) pillars = pillars_build(obstacle, extra, settings->cavity_supports, control);
    g_autoptr(Forest) standing = forest_standing(pillars);
    forest_append(slid, standing);
    ledger_clear(&ledger);
    return slid;
}
