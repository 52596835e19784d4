/* Whether the cover stays whole when a tip moves or leans another way. */
#pragma once

#include "generate/contacts/layout.h"
#include "model/contacts.h"

/* Where a tip touches the part. */
typedef struct {
    Site site;
    Lobes lobes;
} Print;

enum {
    MAX_PRINTS_NEAR = 24
};

/* How far from its site a print can hold. */
double print_range_mm(const Rules *rules);

/* Whether all that `old` held is held by one of `prints`, of which the first replaces it. A hole
 * would show as a bare sample of the rim, or as a bare point where two circles cross. */
bool prints_cover(const CoverArea *cover_area, const Print *old, Vec3 old_normal, const Print *const *prints,
                  size_t count);

/* Places contacts so that every overhang is held. */

/* A stop ends the searches early; the cover is whole all the same. */
Contacts *cover_place(CoverArea *cover_area, const Settings *settings, const Control *control);

/* The contacts that are needed besides these prints; usually none. */
Contacts *cover_complete(const CoverArea *cover_area, const Print *prints, size_t count,
                         const Control *control);

/* Moves given points onto the surface, and leaves out those on blocked faces. Fails if one is not on the
 * part. */
Contacts *cover_adopt(const Solid *solid, const Contacts *given, GError **error);
