/* Builds solid columns, which hold the whole overhang, as filament printers need. */
#pragma once

#include "generate/overhangs.h"
#include "model/supports.h"

/* Supports `part`, keeping clear of `obstacle` (see build_obstacle), and sets the level of the finest
 * octants. Fails if it is cancelled or, before any work, if the job is too large. */
Supports *columns_build(const Solid *part, const Solid *obstacle, const Overhangs *overhangs,
                        const Settings *resolved, int *octree_level, const Control *control, GError **error);
