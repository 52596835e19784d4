/* The GA on one cluster. */
#pragma once

#include "evolve/operators.h"
#include "settings/settings.h"

typedef struct {
    const Cluster *cluster;
    const Settings *settings;
    Member *members; /* `size` parents, the best first, then as many children */
    size_t size;
    uint8_t *tight;
    Gene *shortest;
    double bound;
    unsigned generation, stalled;
} Population;

/* Finds the lower bound. Until the first generation is reinserted, its one member is the shortest paths. */
Population population_make(const Cluster *cluster, const Settings *settings, const Control *control);
void population_clear(Population *population);

/* Makes one child of the next generation. Different children can be made at the same time. */
void population_breed(Population *population, size_t child, Random random, const Control *control);
void population_reinsert(Population *population);

/* Whether it has stalled, or has reached the bound and so the optimum. */
bool population_is_done(const Population *population);
