/* Finds the genetic algorithm's best settings for one lattice; see docs/tuning.md. */
#pragma once

#include "model/settings.h"
#include "pipeline/pipeline.h"

/* The design: table 2 of Vaissier et al. on an L32 (2^1 x 4^9) orthogonal array. */
enum {
    EXPERIMENTS = 32,
    COLUMNS = 10,
    FACTORS = 8,
    MOST_LEVELS = 4,
};

/* Column 0 has two levels and the others four. Any two columns show each pair of levels equally often. */
int l32_level(int experiment, int column);

typedef struct {
    const SettingInfo *info;
    int column, level_count;
    double values[MOST_LEVELS];
} Factor;

/* The factors are numbered in the order of table 2. */
Factor design_factor(Method method, int index);

/* The factor's level in one experiment. */
int design_level(const Factor *factor, int experiment);

enum {
    REPEATS = 5
};

/* Levels whose effects on length differ by no more than this count as tied. */
#define NEAR_TIE 0.001

/* Times are noisy, so a tied level beats the shortest only if it takes less than this share of its time. */
#define CLEARLY_QUICKER 0.9

typedef struct {
    double length_mm, time_s;
} Response;

/* Drops the lowest and the highest of each quantity on its own, and averages the other three. */
Response trimmed_mean(const Response repeats[REPEATS]);

typedef struct {
    /* The mean response at each level, over the mean of all experiments. */
    double length[MOST_LEVELS], time[MOST_LEVELS];
    int best_level; /* the shortest, or the quickest of those tied with it */
} Effects;

Effects main_effects(const Factor *factor, const Response responses[EXPERIMENTS]);

typedef struct {
    Settings settings; /* as requested */
    Factor factors[FACTORS];
    Effects effects[FACTORS];
    Response responses[EXPERIMENTS]; /* each a trimmed mean, with time on the thread's CPU clock */
    Response before, after;          /* for the requested settings, and for the best levels */
    double lower_bound_mm;
    double cpu_time_s; /* summed over all runs */
} Tuning;

/* Reports the fraction of the runs that have ended. Free the result with g_free. */
Tuning *tuning_run(const JobRequest *request, const Control *control, GError **error);

/* The settings with the eight factors at their best levels. */
Settings tuning_apply(const Tuning *tuning, const Settings *settings);
