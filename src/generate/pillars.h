/* The simplest complete supports: a separate pillar under each contact. */
#pragma once

#include "generate/obstacle.h"
#include "model/contacts.h"

/* In the result, each tip is followed by the other nodes of its pillar. A tip for which no pillar was found
 * has no node below it; the lattice may still find it a route. Contacts that are absent get no tip. */
Forest *pillars_build(const Obstacle *obstacle, const Contacts *contacts, const Control *control);
