/* Prunes the lattice with a genetic algorithm, after Vaissier et al.; see docs/method.md. */
#pragma once

#include "evolve/history.h"
#include "lattice/lattice.h"

typedef struct Evolution {
    Forest *forest;                         /* the best trees found, still on the lattice */
    double cost_mm;                         /* their length, plus the cost of their feet on the part */
    double lower_bound_mm;                  /* on that cost */
    LIST(Generation) history;               /* from generation 1 */
    SearchSpace whole_space, reduced_space; /* before and after pre-optimization */
} Evolution;

DECLARE_SHARED(Evolution, evolution)

/* The settings are resolved. */
Evolution *evolve(const Lattice *lattice, const Settings *settings, const Control *control, GError **error);
