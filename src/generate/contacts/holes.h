/* Extra contacts for whatever a pattern leaves uncovered. */
#pragma once

#include "generate/contacts/layout.h"

/* Gives each island a site that stays on it: one of those there, or a new one. A wide island
 * can wait for its pattern, which `narrow_only` lets it do. */
void patch_islands(const CoverArea *cover_area, Sites *sites, bool narrow_only);

/* Covers the samples of edges, or of faces, from the lowest outward. */
void patch_samples(const CoverArea *cover_area, Sites *sites, bool of_edges, const Control *control);

/* Adds the site that holds the sample and the most others that are still bare. */
void patch_sample(const CoverArea *cover_area, Sites *sites, const Sample *sample);

/* The exact search for what a cover leaves bare, between the samples too. */

/* Finds a point of one tile that neither a site nor a wall holds. `holds` is scratch space. */
bool hole_in_tile(const CoverArea *cover_area, const Sites *sites, size_t index, Reaches *holds, Vec3 *hole);

/* Covers every hole with a new site. */
void holes_fill(const CoverArea *cover_area, Sites *sites, const Control *control);

/* The same, but first tries to move the sites round each hole, which becomes a sample for that. */
void holes_close(CoverArea *cover_area, Sites *sites, const Control *control);
