/* Stretches of overhanging face that lie together, each to get a pattern of its own. */
#pragma once

#include "contacts/demand.h"

typedef struct {
    Indices tiles;
    Box bounds;
    double area_mm2; /* in plan */
} Region;

typedef LIST(Region) Regions;

/* The largest first. */
Regions regions_find(const Demand *demand);
void regions_clear(Regions *regions);
