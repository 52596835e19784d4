/* Refuses a lattice that is too large, before any contact is placed. */
#pragma once

#include "generate/lattice/lattice.h"
#include "generate/overhangs.h"

/* About how many nodes will grow, from vertical lines through the space under the overhangs. It leaves
 * out the detours of plate_only and foot_cost, so the growth itself has the last word. */
double forecast_lattice_nodes(const Obstacle *obstacle, const Overhangs *overhangs, const Settings *settings);

bool forecast_check_lattice(const Obstacle *obstacle, const Overhangs *overhangs, const Settings *settings,
                            GError **error);
