/* Whether the cover stays whole when a tip moves or leans another way. */
#pragma once

#include "generate/contacts/cover_area.h"

/* A stop ends the searches early; the cover is whole all the same. */
Contacts *cover_place(CoverArea *cover_area, const Settings *settings, const Control *control);

/* The contacts that are needed besides these prints; usually none. */
Contacts *cover_complete(const CoverArea *cover_area, const Footprint *footprints, size_t count,
                         const Control *control);

/* Moves given points onto the surface, and leaves out those on blocked faces. Fails if one is not on the
 * part. */
Contacts *cover_adopt(const Solid *part, const Contacts *given, GError **error);
