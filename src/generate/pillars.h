/* The simplest whole result: each contact on a way down of its own. */
#pragma once

#include "generate/obstacle.h"
#include "model/contacts.h"

/* Each tip is followed by the nodes of its way. A tip with no way down has no node below it:
 * the lattice may still find one. Tips in cavities are left out unless they are wanted. */
Forest *pillars_build(const Obstacle *obstacle, const Contacts *contacts, bool in_cavities,
                      const Control *control);
