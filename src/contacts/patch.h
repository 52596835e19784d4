/* Extra contacts for whatever a pattern leaves uncovered. */
#pragma once

#include "contacts/sites.h"

/* Gives each island a site that stays on it: one of those there, or a new one. A wide island
 * can wait for its pattern, which `narrow_only` lets it do. */
void patch_islands(const Demand *demand, Sites *sites, bool narrow_only);

/* Covers the samples of edges, or of faces, from the lowest outward. */
void patch_samples(const Demand *demand, Sites *sites, bool of_edges, const Control *control);

/* Adds the site that holds the sample and the most others that are still bare. */
void patch_sample(const Demand *demand, Sites *sites, const Sample *sample);
