/* The genetic operators in table 2 of Vaissier et al., and the population of one cluster. */
#pragma once

#include "base/random.h"
#include "generate/lattice/cluster.h"
#include "generate/lattice/evolve.h"
#include "model/settings.h"

typedef struct {
    Gene *genes;
    double cost;
} Chromosome;

/* Fills `parents` with `wanted` indices of members, in random order. Where an operator needs a fitness, that
 * is how much cheaper a member is than the dearest one. */
void population_select(Selection selection, const Chromosome *members, size_t count, uint32_t *parents,
                       size_t wanted, Random *random);

/* `genes` holds the first parent on entry, and the child on return. Only CROSSOVER_THREE_PARENTS reads
 * `third`. */
void population_cross(Crossover crossover, Gene *genes, const Gene *second, const Gene *third, size_t count,
                      Random *random);

/* A gene that is moved to a switch node with too few arcs is taken modulo their number. */
void population_mutate(Mutation mutation, const Cluster *cluster, Gene *genes, Random *random);

/* The members from index `old_count` on are the new children. Reorders all the members so that the first
 * `room` are those that survive. */
void population_reinsert(Reinsertion reinsertion, Chromosome *members, size_t old_count, size_t count,
                         size_t room, Random *random);

/* Each generation selects `population` parents and breeds as many children. Reinsertion then leaves at most
 * `population + span` members. */

typedef struct {
    const Cluster *cluster;
    const Settings *settings;
    Chromosome *members; /* `count` living members, followed by room for the children */
    size_t count;
    uint32_t *parents;
    Chromosome best; /* the best so far; before the first generation, the shortest paths */
    uint8_t *tight;
    Gene *shortest;
    double bound;
    double cost_at_last_gain;
    unsigned generation, stalled;
    Random random;
} Population;

/* Also finds the cluster's lower bound. There are no members until the first generation has been bred. */
Population population_make(const Cluster *cluster, const Settings *settings, Random random,
                           const Control *control);
void population_clear(Population *population);

/* Makes one child of the next generation. Different children may be made in parallel. */
void population_breed(Population *population, size_t child, Random random, const Control *control);

/* Reinserts the children, and selects the next parents. */
void population_advance(Population *population);

/* Whether the population has stalled, or has reached the lower bound and so the optimum. */
bool population_is_done(const Population *population);

Generation population_costs(const Population *population);
