/* Covers overhanging faces with a periodic pattern of contacts. */
#pragma once

#include "generate/contacts/cover_area.h"

/* Lays a pattern on each region of faces that is large enough for one. Holes may remain along the rims. */
void pattern_place(const CoverArea *cover_area, ContactSet *placed, const Settings *settings,
                   const Control *control);
