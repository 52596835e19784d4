/* Finds the holes in a cover, and adds or moves contacts to close them. */
#pragma once

#include "generate/contacts/cover_area.h"

/* Ties a contact to each island: one that already lies on it, or a new one. With `narrow_only`, wide islands
 * get no new contact, since a pattern may yet put one there. */
void holes_patch_islands(const CoverArea *cover_area, ContactSet *placed, bool narrow_only);

/* Covers the bare samples of edges, or else those of faces, starting with the lowest. */
void holes_patch_samples(const CoverArea *cover_area, ContactSet *placed, bool of_edges,
                         const Control *control);

/* Adds one contact that holds this sample and as many other bare samples as possible. */
void holes_patch_sample(const CoverArea *cover_area, ContactSet *placed, const RimSample *sample);

/* Finds a point of the tile at `index` that neither a contact nor a wall holds. The search is exact, so it
 * also finds holes between the samples. `reaches` is scratch space. */
bool holes_find_in_tile(const CoverArea *cover_area, const ContactSet *placed, size_t index, Reaches *reaches,
                        Vec3 *hole);

/* Covers every hole with a new contact. If the cover was whole before some contacts moved, `vacated` may have
 * those as they were, which narrows the search; otherwise it is NULL. */
void holes_fill(const CoverArea *cover_area, ContactSet *placed, const ContactSet *vacated,
                const Control *control);

/* Like holes_fill, but first tries to close each hole by moving the contacts round it. To that end the hole
 * is added to the area as a sample. */
void holes_close(CoverArea *cover_area, ContactSet *placed, const Control *control);
