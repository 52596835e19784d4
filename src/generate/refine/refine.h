/* Improves trees by simulated annealing, free of the lattice. The trees are valid after every step, so a stop
 * loses nothing. */
#pragma once

#include "generate/contacts/cover_area.h"
#include "generate/obstacle.h"
#include "model/contacts.h"

/* Regrafts branches and moves joints and feet; the tips stay where they are. */
Forest *refine_branching(const Forest *forest, const Obstacle *obstacle, const Settings *settings,
                         const Control *control);

/* Also slides the tips toward their trunks, as far as their footprints still cover the area. A rare hole
 * opens all the same, and is left to be found by the verifier and mended. */
Forest *refine_sliding(const Forest *forest, const Contacts *contacts, const CoverArea *cover_area,
                       const Obstacle *obstacle, const Settings *settings, const Control *control);
