/* Rules out moves that are sure to cost too much, at a fraction of what it takes to try them. */
#pragma once

#include "generate/refine/partition.h"

/* Whether grafting the branch onto the beam below the target, or swapping the two, may add less than
 * `allowance_mm` to the cost. */
bool guess_regraft_may_pay(const Partition *partition, int32_t branch, int32_t target, bool swaps,
                           double allowance_mm);

/* The longest beam to a foot of the branch's own that may add less than `allowance_mm`. */
double guess_longest_leg_mm(const Partition *partition, int32_t branch, double allowance_mm);
