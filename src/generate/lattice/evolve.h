/* Prunes a lattice to trees with a genetic algorithm. Costs are lengths, plus foot_cost for each foot on the
 * part. */
#pragma once

#include "generate/lattice/lattice.h"

/* The most memory that all chromosomes together may take. */
#define MAX_GENE_BYTES 4e9

typedef struct Generation {
    double best_mm, mean_mm, worst_mm; /* of the living members, summed over the clusters */
} Generation;

/* How many chromosomes an encoding allows, as a power of ten (the paper's table 1). */
typedef struct {
    double activation_log10, switch_node_log10;
} SearchSpace;

typedef struct Evolution {
    Forest *forest;                         /* the best trees found, still on the lattice */
    double cost_mm;                         /* their length, plus the cost of their feet on the part */
    double lower_bound_mm;                  /* no trees on this lattice cost less */
    LIST(Generation) history;               /* from generation 1 */
    SearchSpace whole_space, reduced_space; /* before and after pre-optimization */
} Evolution;

DECLARE_SHARED(Evolution, evolution)

/* The settings must be resolved. Fails if the chromosomes would take more than MAX_GENE_BYTES. After a stop
 * it returns the best trees so far. */
Evolution *evolve(const Lattice *lattice, const Settings *settings, const Control *control, GError **error);

/* The memory that a run takes with this many members alive, parents and children. */
double evolve_bytes(const Lattice *lattice, double members);
