#include "tuning/effects.h"

#include "base/vec.h"

Response trimmed_mean(const Response repeats[REPEATS]) {
    Response sum = {0}, low = repeats[0], high = repeats[0];
    for (const Response *run = repeats; run < repeats + REPEATS; run++) {
        sum = (Response){sum.length_mm + run->length_mm, sum.time_s + run->time_s};
        low = (Response){lesser(low.length_mm, run->length_mm), lesser(low.time_s, run->time_s)};
        high = (Response){greater(high.length_mm, run->length_mm), greater(high.time_s, run->time_s)};
    }
    return (Response){(sum.length_mm - low.length_mm - high.length_mm) / (REPEATS - 2),
                      (sum.time_s - low.time_s - high.time_s) / (REPEATS - 2)};
}

/* Over the experiments at one level, or over all if it is negative. A repeated level has twice as many. */
static Response mean_at(const Factor *factor, int level, const Response responses[EXPERIMENTS]) {
    Response sum = {0};
    double count = 0;
    for (int i = 0; i < EXPERIMENTS; i++) {
        if (level < 0 || design_level(factor, i) == level) {
            sum.length_mm += responses[i].length_mm;
            sum.time_s += responses[i].time_s;
            count++;
        }
    }
    return (Response){sum.length_mm / count, sum.time_s / count};
}

/* A coarse clock can time every run at zero. */
static double ratio(double part, double whole) {
    return whole > 0 ? part / whole : 1;
}

Effects main_effects(const Factor *factor, const Response responses[EXPERIMENTS]) {
    Effects effects = {0};
    Response overall = mean_at(factor, -1, responses);
    for (int level = 0; level < factor->level_count; level++) {
        Response mean = mean_at(factor, level, responses);
        effects.length[level] = ratio(mean.length_mm, overall.length_mm);
        effects.time[level] = ratio(mean.time_s, overall.time_s);
        if (effects.length[level] < effects.length[effects.best_level])
            effects.best_level = level;
    }
    double tied = effects.length[effects.best_level] + NEAR_TIE;
    double time_to_beat = CLEARLY_QUICKER * effects.time[effects.best_level];
    for (int level = 0; level < factor->level_count; level++) {
        if (effects.length[level] <= tied && effects.time[level] < time_to_beat) {
            effects.best_level = level;
            time_to_beat = effects.time[level];
        }
    }
    return effects;
}
