/* Whether the cover stays whole when a tip moves or leans another way. */
#pragma once

#include "contacts/sites.h"

/* Where a tip touches the part. */
typedef struct {
    Site site;
    Lobes lobes;
} Print;

enum {
    MAX_PRINTS_NEAR = 24
};

/* How far from its site a print can hold. */
double print_range_mm(const Rules *rules);

/* Whether all that `old` held is held by one of `prints`, of which the first replaces it. A hole
 * would show as a bare sample of the rim, or as a bare point where two circles cross. */
bool prints_cover(const Demand *demand, const Print *old, Vec3 old_normal, const Print *const *prints,
                  size_t count);
