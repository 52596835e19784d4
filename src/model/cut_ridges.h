/* Overhanging edges that are no edges of the mesh. Where a cavity or a fold cuts through another surface, the
 * material that is left can end in a ridge along the line in which two faces cross. */
#pragma once

#include "model/seams.h"

typedef LIST(Facet) CutRidges;

/* Lists them as edges, each with the flatter of its two faces. Ridges beside an overhanging face are left to
 * that. */
CutRidges cut_ridges_find(const Solid *solid, const Rules *rules, const Control *control);
