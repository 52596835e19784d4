/* Extra contacts for whatever a pattern leaves uncovered. */
#pragma once

#include "generate/contacts/cover_area.h"

/* Gives each island a site that stays on it: one of those there, or a new one. A wide island
 * can wait for its pattern, which `narrow_only` lets it do. */
void holes_patch_islands(const CoverArea *cover_area, ContactSet *placed, bool narrow_only);

/* Covers the samples of edges, or of faces, from the lowest outward. */
void holes_patch_samples(const CoverArea *cover_area, ContactSet *placed, bool of_edges,
                         const Control *control);

/* Adds the site that holds the sample and the most others that are still bare. */
void holes_patch_sample(const CoverArea *cover_area, ContactSet *placed, const RimSample *sample);

/* The exact search for what a cover leaves bare, between the samples too. */

/* Finds a point of one tile that neither a site nor a wall holds. `holds` is scratch space. */
bool holes_find_in_tile(const CoverArea *cover_area, const ContactSet *placed, size_t index, Reaches *reaches,
                        Vec3 *hole);

/* Covers every hole with a new site. */
void holes_fill(const CoverArea *cover_area, ContactSet *placed, const Control *control);

/* The same, but first tries to move the sites round each hole, which becomes a sample for that. */
void holes_close(CoverArea *cover_area, ContactSet *placed, const Control *control);
