/* The simplest complete supports: a separate pillar under each contact. */
#pragma once

#include "generate/obstacle.h"
#include "model/contacts.h"

/* In the result, each tip is followed by the other nodes of its pillar. A tip for which no pillar was found
 * has no node below it; the lattice may still find it a route. Contacts in sealed cavities are left out
 * unless `in_cavities` is set. */
Forest *pillars_build(const Obstacle *obstacle, const Contacts *contacts, bool in_cavities,
                      const Control *control);
