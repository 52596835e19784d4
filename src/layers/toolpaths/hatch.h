/* Fills a region with hatches: parallel lines that are scanned in alternating directions. */
#pragma once

#include "layers/plane/drawing.h"

typedef struct {
    Vec2 from, to;
} Hatch;

typedef LIST(Hatch) HatchList;

/* Appends the hatches of a region, whose loops must not cross, in scanning order. `direction` is a unit
 * vector. All regions of a layer share one grid of lines. Hatches below `shortest_mm` are left out. Fails if
 * the region would take millions of hatches. */
bool hatch_region(const Drawing *region, Vec2 direction, double distance_mm, double shortest_mm,
                  HatchList *hatches, GError **error);

/* Reverses the hatches in place, so that they run from the last one's end to the first one's start. */
void hatch_reverse(Hatch *hatches, size_t count);
