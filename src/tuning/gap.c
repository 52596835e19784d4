#include "tuning/gap.h"

#define ROUNDING_NOISE 1e-6

double gap_percent(const Summary *summary) {
    if (summary->lower_bound_mm <= 0)
        return -1;
    double excess = summary->lattice_length_mm / summary->lower_bound_mm - 1;
    return excess <= ROUNDING_NOISE ? 0 : ceil(1000 * (excess - ROUNDING_NOISE)) / 10;
}
