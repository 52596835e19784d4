/* The operators of Vaissier et al., table 2. */
#pragma once

#include "base/random.h"
#include "generate/lattice/cluster.h"
#include "generate/lattice/evolve.h"
#include "model/settings.h"

typedef struct {
    Gene *genes;
    double cost;
} Chromosome;

/* Fills `parents` with `wanted` indices of members, in random order. A member's fitness, where an
 * operator needs one, is how much cheaper it is than the dearest. */
void population_select(Selection selection, const Chromosome *members, size_t count, uint32_t *parents,
                       size_t wanted, Random *random);

/* `genes` holds the first parent's and becomes the child's. Only one operator reads `third`. */
void population_cross(Crossover crossover, Gene *genes, const Gene *second, const Gene *third, size_t count,
                      Random *random);

/* A gene that lands on a switch with too few arcs wraps round. */
void population_mutate(Mutation mutation, const Cluster *cluster, Gene *genes, Random *random);

/* The members from `old_count` on are children. Reorders them all so that the first `room` live on. */
void population_reinsert(Reinsertion reinsertion, Chromosome *members, size_t old_count, size_t count,
                         size_t room, Random *random);

/* The GA on one cluster. Each generation selects `population` parents and breeds as many children;
 * reinsertion then leaves at most `population + span` members. */

typedef struct {
    const Cluster *cluster;
    const Settings *settings;
    Chromosome *members; /* the `count` that live, then places for children */
    size_t count;
    uint32_t *parents;
    Chromosome best; /* ever; at first the shortest paths */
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
