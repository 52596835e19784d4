#pragma once

#include "lattice/lattice.h"

/* Adds the pillars' tips, in order, then grows the lattice down from them. Dead ends are left in. */
bool lattice_grow(Lattice *lattice, const Obstacle *obstacle, const Forest *pillars, const Settings *settings,
                  const Control *control, GError **error);
