/* Places contacts so that every overhang is held. Such a set of contacts is called a cover. */
#pragma once

#include "generate/contacts/cover_area.h"

/* A stop ends the searches early, but the cover is complete all the same. This may add samples to the area.
 */
Contacts *cover_place(CoverArea *cover_area, const Settings *settings, const Control *control);

/* Moves the user's points onto the surface, and leaves out those under a blocker. Fails if a point is not on
 * the part. */
Contacts *cover_adopt(const Solid *part, const Contacts *given, GError **error);
