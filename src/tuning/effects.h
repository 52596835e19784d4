/* The analysis of the experiments, as in section 5.1 of Vaissier et al. */
#pragma once

#include "tuning/design.h"

enum {
    REPEATS = 5
};

/* Levels whose effects on length differ by no more than this count as tied. */
#define NEAR_TIE 0.001

/* Times are noisy, so a tied level displaces the shortest only if it takes less than this share of its time.
 */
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
