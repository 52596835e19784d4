#include "tuning/design.h"

#define DUMMY_LEVEL 1

static int parity(unsigned bits) {
    return bits ? 1 ^ parity(bits & (bits - 1)) : 0;
}

/* In GF(8), modulo x^3 + x + 1. */
static unsigned times_x(unsigned element) {
    return element & 4 ? (element << 1) ^ 11 : element << 1;
}

/* A level's bits are parities of the experiment's five bits under two masks, and columns are orthogonal if
 * their masks span planes that meet only in zero. With a mask read as (y, z), y of two bits and z in GF(8),
 * the eight planes z = a y are such; the last two columns share out y = 0. */
int l32_level(int experiment, int column) {
    unsigned bits = (unsigned)experiment;
    if (column == 0)
        return parity(bits & 4);
    if (column == COLUMNS - 1)
        return experiment & 3;
    unsigned slope = (unsigned)column - 1;
    return parity(bits & (8 | slope)) + 2 * parity(bits & (16 | times_x(slope)));
}

Factor design_factor(Method method, int index) {
    static const struct {
        const char *key;
        int column, level_count;
        double values[MOST_LEVELS];
        double for_tree[MOST_LEVELS]; /* if other: each of its children costs a local search */
    } factors[FACTORS] = {
        {"selection", 1, 4,
         .values = {SELECTION_ELITE, SELECTION_ROULETTE, SELECTION_UNIVERSAL, SELECTION_TOURNAMENT}},
        {"crossover", 2, 4,
         .values = {CROSSOVER_ONE_POINT, CROSSOVER_TWO_POINTS, CROSSOVER_UNIFORM, CROSSOVER_THREE_PARENTS}},
        {"mutation", 3, 3, .values = {MUTATION_REVERSE, MUTATION_TWORS, MUTATION_UNIFORM}},
        {"reinsertion", 0, 2, .values = {REINSERTION_ELITIST, REINSERTION_UNIFORM}},
        {"population", 4, 4, .values = {50, 100, 500, 1000}, .for_tree = {4, 8, 16, 32}},
        {"span", 5, 4, .values = {50, 100, 500, 1000}, .for_tree = {2, 8, 16, 32}},
        {"crossover_probability", 6, 4, .values = {0.25, 0.5, 0.75, 1}},
        {"mutation_probability", 7, 4, .values = {0.01, 0.1, 0.3, 0.5}},
    };
    Factor factor = {
        settings_find(factors[index].key), factors[index].column, factors[index].level_count, {0}};
    bool is_scaled = method == METHOD_TREE && factors[index].for_tree[0] > 0;
    for (int level = 0; level < factor.level_count; level++)
        factor.values[level] = (is_scaled ? factors[index].for_tree : factors[index].values)[level];
    return factor;
}

int design_level(const Factor *factor, int experiment) {
    int level = l32_level(experiment, factor->column);
    return level < factor->level_count ? level : DUMMY_LEVEL;
}
