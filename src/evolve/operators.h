/* The operators that Vaissier et al. found best (their table 3). */
#pragma once

#include "base/random.h"
#include "evolve/cluster.h"

typedef struct {
    Gene *genes;
    double cost;
} Member;

/* The cheaper of two drawn at random. */
const Member *select_by_tournament(const Member *members, size_t count, Random *random);

/* Each gene is kept or taken from `other`, with equal chance. */
void cross_uniformly(Gene *genes, const Gene *other, size_t count, Random *random);

/* Twors: two genes change places. One too large for its new switch wraps round. */
void mutate_twors(const Cluster *cluster, Gene *genes, Random *random);

/* Elitist reinsertion: sorts parents and children together, cheapest first, so that the first of
 * them are the next generation. Among equals the later goes first, which lets a population drift. */
void reinsert_elite(Member *members, size_t count);
