#pragma once

#include "beams/obstacle.h"
#include "contacts/contacts.h"

/* Anneals the trees off the lattice. Every step keeps the angle and the clearance, and the
 * lightest forest that it saw is returned, so a stop loses nothing. */
Forest *refine(const Forest *forest, const Contacts *contacts, const Obstacle *obstacle,
               const Settings *settings, const Control *control);
