/* Extra contacts for whatever a pattern leaves uncovered. */
#pragma once

#include "contacts/sites.h"

/* Gives each island a site that stays on it: one of those there, or a new one. A wide island
 * can wait for its pattern, which `narrow_only` lets it do. */
void patch_islands(const Demand *demand, Sites *sites, bool narrow_only);

/* Covers the samples of edges, or of faces, from the lowest outward. */
void patch_samples(const Demand *demand, Sites *sites, bool of_edges, const Control *control);

/* Searches every tile exactly, between the samples too, and covers each hole that it finds. */
void patch_holes(const Demand *demand, Sites *sites, const Control *control);
