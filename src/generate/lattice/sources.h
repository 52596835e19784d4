/* The paper's sources: wherever a line of the lattice runs up into an overhanging face. */
#pragma once

#include "generate/obstacle.h"
#include "generate/overhangs.h"
#include "model/contacts.h"

/* Each tip is followed by the end of its one beam: a foot, or the next node along its line as a
 * joint with nothing below. */
Forest *lattice_sources(const Obstacle *obstacle, const Overhangs *overhangs, const Settings *settings,
                        Contacts **contacts, const Control *control, GError **error);
