#pragma once

#include "base/random.h"
#include "refine/grove.h"

/* Tries that many random changes for each tip. One that adds d to the cost is kept with
 * probability exp(-d / temperature). */
void anneal(Grove *grove, double moves_per_tip, double temperature_mm, Random random, const Control *control);
