/* Splits the pruning of a lattice into independent problems, called clusters. Each asks for the cheapest arcs
 * (beams) that lead from every source to a well, which is a directed Steiner tree. See lattice.h for sources
 * and wells.
 *
 * Pre-optimization first fixes the beams that leave no choice. The nodes that remain are the switch nodes. A
 * chromosome has one gene for each switch node, and describes one solution. */
#pragma once

#include "generate/lattice/lattice.h"

#define WELL UINT32_MAX

/* Which of its arcs a switch node takes. The gene has no effect unless a path from a source reaches the node.
 */
typedef uint8_t Gene;

typedef struct {
    uint32_t head[LATTICE_DEGREE]; /* a switch node with a higher index, or WELL */
    float cost[LATTICE_DEGREE];
    uint8_t degree;
    bool is_source;
} SwitchNode;

typedef struct {
    LIST(SwitchNode) switches;
    Indices sources;
    Indices nodes; /* for each switch node, its index in the lattice */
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

/* Pre-optimizes the lattice. Without `in_clusters`, all switch nodes form one cluster, as in the paper. */
Problem problem_make(const Lattice *lattice, bool in_clusters);
void problem_clear(Problem *problem);

static inline uint32_t cluster_next(const Cluster *cluster, const Gene *genes, uint32_t node) {
    return cluster->switches.items[node].head[genes[node]];
}

/* The cost of a chromosome. `used` has a flag for each switch node. All must be false on entry, and those of
 * the nodes in the solution are set. */
double cluster_cost(const Cluster *cluster, const Gene *genes, bool *used);

/* Returns a proven lower bound on the cost of any solution. More `work` tightens the bound of a large
 * cluster.
 *
 * `tight` receives a byte for each switch node, with a bit set for each arc whose cost the bound has used up.
 * Good solutions mostly keep to these tight arcs. Unless the search was stopped, they lead from every source
 * to a well. */
double cluster_lower_bound(const Cluster *cluster, uint8_t *tight, double work, const Control *control);
