#pragma once

#include "pipeline/job.h"

/* How far the pruned lattice is above its lower bound, in percent. It is rounded up to a tenth, so that
 * "within" stays true; 0 at the bound, and negative if no lattice was pruned. */
double gap_percent(const Summary *summary);
