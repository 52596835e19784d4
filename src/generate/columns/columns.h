/* Builds solid columns, which hold the whole overhang, as filament printers need. */
#pragma once

#include "generate/overhangs.h"
#include "model/columns.h"

/* Supports `part`, keeping clear of `obstacle`. The obstacle is the part itself, or a solid whose mesh starts
 * with the part's faces and whose other faces are all painted PAINT_NO_SUPPORT. Fails if it is cancelled or,
 * before any work, if the job is too large. */
Columns *columns_build(const Solid *part, const Solid *obstacle, const Overhangs *overhangs,
                       const Settings *resolved, const Control *control, GError **error);
