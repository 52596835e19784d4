/* Cuts facets into the tiles and samples of a Demand. */
#pragma once

#include "contacts/demand.h"

/* The most, as a share of a contact's radius of hold. */
#define TILE_RADIUS 0.4

typedef struct {
    LIST(Tile) tiles;
    LIST(Polygon) shapes;
    LIST(Sample) samples; /* with repeats */
} Cutting;

/* Reads only the demand's solid, overhangs and measures. */
Cutting cut_facets(const Demand *demand, size_t from, size_t to, const Control *control);
void cutting_clear(Cutting *cutting);
