#include "refine/refine.h"

#include "base/parallel.h"
#include "beams/pillars.h"
#include "contacts/cover.h"
#include "refine/anneal.h"
#include "refine/groves.h"
#include "refine/guard.h"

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
    double work = work_factor(round->settings);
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
            step + 1 < rounds ? round->obstacle->rules.hold_mm * schedule.first_temperature * cooled : 0;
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

Forest *refine_sliding(const Forest *forest, const Contacts *contacts, const Demand *demand,
                       const Obstacle *obstacle, const Settings *settings, const Control *control) {
    Ledger ledger = ledger_make(demand, contacts);
    Round round = {.obstacle = obstacle, .settings = settings, .control = control, .ledger = &ledger};
    Forest *slid = run_schedule(&round, forest, sliding);
    /* The guard goes by samples and crossings, so the exact search has the last word. */
    g_autoptr(Contacts) extra = cover_complete(demand, ledger.now, ledger.count, control);
    g_autoptr(Forest) pillars = pillars_build(obstacle, extra, settings->cavity_supports, control);
    g_autoptr(Forest) standing = forest_standing(pillars);
    forest_append(slid, standing);
    ledger_clear(&ledger);
    return slid;
}
