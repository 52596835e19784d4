/* Each round deals the trees into small groves of neighbours, along new lines, to be annealed
 * side by side. The dealing does not depend on the number of threads. */
#pragma once

#include "base/random.h"
#include "refine/grove.h"

typedef LIST(Grove) Groves;

Groves groves_plant(const Obstacle *obstacle, const Forest *forest);
void groves_clear(Groves *groves);
void groves_deal(Groves *groves, Random *random);
double groves_cost_mm(const Groves *groves);
Forest *groves_forest(const Groves *groves);
