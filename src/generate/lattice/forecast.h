/* Estimates the size of the lattice, so that one that is too large is refused before any contact is placed.
 */
#pragma once

#include "generate/lattice/lattice.h"
#include "generate/overhangs.h"

/* Estimates how many nodes will grow. This leaves out the detours for plate_only and foot_cost, so
 * lattice_build checks the limit again. */
double forecast_lattice_nodes(const Obstacle *obstacle, const Overhangs *overhangs, const Settings *settings);

/* Fails if the estimate is clearly over MAX_LATTICE_NODES. */
bool forecast_check_lattice(const Obstacle *obstacle, const Overhangs *overhangs, const Settings *settings,
                            GError **error);
