/* The charts of the genetic algorithm's history, and of the studies. */
#pragma once

#include "chart/chart.h"
#include "pipeline/sweep.h"
#include "pipeline/trade.h"
#include "pipeline/tuning.h"

/* The history of one run of the genetic algorithm. */
typedef struct {
    const Generation *generations;
    size_t count;
    double lower_bound_mm;
} RunHistory;

/* Either history may be empty. Generations count from 1, and the `marked` one gets a ring unless it is 0. */
Chart *plots_history(RunHistory history, RunHistory earlier, unsigned marked);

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
