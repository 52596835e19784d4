/* Finds the GA's best settings for one lattice by a design of experiments; see docs/tuning.md. */
#pragma once

#include "pipeline/pipeline.h"
#include "tuning/effects.h"

typedef struct {
    Settings settings; /* as ordered */
    Factor factors[FACTORS];
    Effects effects[FACTORS];
    Response responses[EXPERIMENTS]; /* each a trimmed mean, with time on the thread's CPU clock */
    Response before, after;          /* the same for the ordered settings, and for the best levels */
    double lower_bound_mm;
    double cpu_time_s; /* of all runs */
} Tuning;

/* Reports the fraction of the runs that have ended. Free the result with g_free. */
Tuning *tuning_run(const Order *order, const Control *control, GError **error);

/* The settings with the eight factors at their best levels. */
Settings tuning_apply(const Tuning *tuning, const Settings *settings);
