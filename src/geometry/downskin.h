/* A sheet is a connected stretch of the part's underside, low steps included. A contact holds
 * only its own sheet, never another body or shelf that happens to pass nearby. */
#pragma once

#include "geometry/solid.h"

/* A sheet's number for each face, by shared edges alone. Free it with g_free. */
uint32_t *downskin_find(const Solid *solid);

/* Also joins the sheets that touch or cross, as those of overlapping shells do. */
void downskin_join_touching(const Solid *solid, uint32_t *downskin, const Control *control);
