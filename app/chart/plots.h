/* The charts of the genetic algorithm's history, and of the studies. */
#pragma once

#include "chart/chart.h"
#include "pipeline/sweep.h"
#include "pipeline/trade.h"
#include "pipeline/tuning.h"

/* The volume of the beams after each round of a search, with their overlaps counted twice. */
typedef struct {
    const double *mm3;
    size_t count;
} Rounds;

/* The history of one run: the genetic algorithm's generations, then the later searches. */
typedef struct {
    const Generation *generations;
    size_t count;
    double lower_bound_mm;
    double section_mm2; /* of the lattice's beams */
    Rounds refinement, anchoring;
} RunHistory;

static inline size_t run_history_steps(RunHistory history) {
    return history.count + history.refinement.count + history.anchoring.count;
}

/* Either history may be empty. Steps count from 1 through all searches, and the `marked` one gets a ring
 * unless it is 0. */
Chart *plots_history(RunHistory history, RunHistory earlier, size_t marked);

typedef enum {
    QUANTITY_LENGTH,
    QUANTITY_TIME,
    QUANTITY_COUNT,
} Quantity;

/* The main effect of each factor's levels on the length or on the time. */
Chart *plots_effects(const Tuning *tuning, Quantity quantity);
Chart *plots_sweep(const Sweep *sweep);

/* Its first series has a point for each design, in their order. */
Chart *plots_trade(const Trade *trade);
