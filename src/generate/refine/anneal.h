/* Anneals the trees of one partition at one temperature. */
#pragma once

#include "generate/refine/coverage.h"

/* Tries about `moves_per_tip` moves for each tip. A move that adds d to the cost is kept with probability
 * exp(-d / temperature). Without a coverage the trees change their branching; with one, their tips slide. */
void anneal(Partition *partition, CoverageTrial *coverage_trial, double moves_per_tip, double temperature_mm,
            Random random, const Control *control);
