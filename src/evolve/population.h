/* The GA on one cluster. Each generation selects `population` parents and breeds as many children;
 * reinsertion then leaves at most `population + span` members. */
#pragma once

#include "evolve/history.h"
#include "evolve/operators.h"

typedef struct {
    const Cluster *cluster;
    const Settings *settings;
    Member *members; /* the `count` that live, then places for children */
    size_t count;
    uint32_t *parents;
    Member best; /* ever; at first the shortest paths */
    uint8_t *tight;
    Gene *shortest;
    double bound;
    double cost_at_last_gain;
    unsigned generation, stalled;
    Random random;
} Population;

/* Finds the lower bound. There are no members until the first generation. */
Population population_make(const Cluster *cluster, const Settings *settings, Random random,
                           const Control *control);
void population_clear(Population *population);

/* Makes one child of the next generation. Different children can be made at the same time. */
void population_breed(Population *population, size_t child, Random random, const Control *control);

/* Takes in the children, and selects the next parents. */
void population_advance(Population *population);

/* Whether it has stalled, or has reached the bound and so the optimum. */
bool population_is_done(const Population *population);

Generation population_costs(const Population *population);
