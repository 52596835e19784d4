/* The contacts of the method `published`, which lie wherever a line of the lattice runs up into an
 * overhanging face. */
#pragma once

#include "generate/obstacle.h"
#include "generate/overhangs.h"
#include "model/contacts.h"

/* Sets `contacts`, and returns a stem for each: the one beam that leads down from the tip along its line. In
 * the forest each tip is followed by the lower end of its stem, which is a foot, or a node of the lattice
 * stored as a joint with nothing below. */
Forest *lattice_sources(const Obstacle *obstacle, const Overhangs *overhangs, const Settings *settings,
                        Contacts **contacts, const Control *control, GError **error);
