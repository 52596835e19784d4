/* Boyard, Christmann, Rivette, Kerbrat and Richir, "Support optimization for additive manufacturing:
 * application to FDM", 2018. docs/columns.md lists the departures. */
#pragma once

#include "generate/overhangs.h"
#include "model/columns.h"

/* Fails if it is cancelled or, before any work, if the job is too large. */
Columns *columns_build(const Solid *part, const Solid *obstacle, const Overhangs *overhangs,
                       const Settings *resolved, const Control *control, GError **error);
