/* The operators of Vaissier et al., table 2. */
#pragma once

#include "base/random.h"
#include "evolve/cluster.h"
#include "settings/settings.h"

typedef struct {
    Gene *genes;
    double cost;
} Member;

/* Fills `parents` with `wanted` indices of members, in random order. A member's fitness, where an
 * operator needs one, is how much cheaper it is than the dearest. */
void select_parents(Selection selection, const Member *members, size_t count, uint32_t *parents,
                    size_t wanted, Random *random);

/* `genes` holds the first parent's and becomes the child's. Only one operator reads `third`. */
void cross_genes(Crossover crossover, Gene *genes, const Gene *second, const Gene *third, size_t count,
                 Random *random);

/* A gene that lands on a switch with too few arcs wraps round. */
void mutate_genes(Mutation mutation, const Cluster *cluster, Gene *genes, Random *random);

/* The members from `old_count` on are children. Reorders them all so that the first `room` live on. */
void reinsert_children(Reinsertion reinsertion, Member *members, size_t old_count, size_t count, size_t room,
                       Random *random);
