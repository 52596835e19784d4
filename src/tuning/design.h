/* Which settings each experiment tries: table 2 of Vaissier et al. on an L32 (2^1 x 4^9) orthogonal array. */
#pragma once

#include "settings/settings.h"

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

/* In the order of table 2. */
Factor design_factor(Method method, int index);

/* A factor with three levels takes its second again in place of the column's fourth. */
int design_level(const Factor *factor, int experiment);
