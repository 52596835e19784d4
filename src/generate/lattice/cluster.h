/* The choices that are left on a lattice after pre-optimization, as independent problems: in
 * each, find the cheapest beams that lead from every source to a well (a directed Steiner tree). */
#pragma once

#include "generate/lattice/lattice.h"

#define WELL UINT32_MAX

/* The switch-node encoding: a node's gene says which of its arcs it uses, if anything uses it. */
typedef uint8_t Gene;

typedef struct {
    uint32_t head[LATTICE_DEGREE]; /* a later switch, or WELL */
    float cost[LATTICE_DEGREE];
    uint8_t degree;
    bool is_source;
} SwitchNode;

typedef struct {
    LIST(SwitchNode) switches;
    Indices sources;
    Indices nodes; /* the lattice's node for each switch */
} Cluster;

typedef struct {
    LIST(Cluster) clusters; /* the largest first */
    /* For each node of the lattice, its beam if pre-optimization left no choice, else UNDECIDED. */
    Gene *decided;
    double fixed_cost; /* of the beams that every solution has */
} Problem;

enum {
    UNDECIDED = UINT8_MAX
};

/* Unless `in_clusters`, all switches make one cluster, as in the paper. */
Problem problem_make(const Lattice *lattice, bool in_clusters);
void problem_clear(Problem *problem);

static inline uint32_t cluster_next(const Cluster *cluster, const Gene *genes, uint32_t node) {
    return cluster->switches.items[node].head[genes[node]];
}

/* The fitness. `used` is zero for every switch on entry, and is set for those in the tree. */
double cluster_cost(const Cluster *cluster, const Gene *genes, bool *used);

/* A proven lower bound, after Wong, "A dual ascent approach for Steiner tree problems on a
 * directed graph", 1984. */

/* No tree of the cluster costs less than this. Sets a bit in `tight`, a byte for each switch, for
 * each arc whose cost the bound has used up; good trees keep to those. Unless it was stopped,
 * they lead from every source to a well. More `work` tightens the bound of a large cluster. */
double cluster_lower_bound(const Cluster *cluster, uint8_t *tight, double work, const Control *control);
