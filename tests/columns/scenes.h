/* Parts and queries that the tests of columns share. */
#pragma once

#include "support/jobs.h"
#include "support/solids.h"

/* Settings for columns on a filament printer. The text ends in a space, so more changes may be appended. */
#define FILAMENT "method=column lift=0 gap=0.2 reach=1 clearance=0.3 layer_height=0.2 resolution=0.4 "

/* A wall at x = 0 to 2, 8 deep, with a thin shelf to x = 8 at z = 6 and a roof to x = 16 at z = 14.
 * A needle hangs from the roof to (13, 4, 9). */
GArray *shelves_with_needle(void);

/* The first column or post whose top lies at most `within_mm` below the point, or NULL. */
const SupportSolid *column_under(const Job *job, Vec3 point, double within_mm);

/* The distance from the point straight down to the supports, or infinity if it misses them. */
double drop_to_supports_mm(const Job *job, Vec3 point);

Box column_bounds(const Supports *supports, const SupportSolid *column);
