/* Where other faces meet a given face or edge: along its border, or by passing through it. */
#pragma once

#include "base/grid.h"
#include "base/list.h"
#include "geometry/solid.h"
#include "model/rules.h"

/* A face, or one of its edges with a corner repeated. */
typedef struct {
    Triangle shape;
    uint32_t face;
} Facet;

typedef struct {
    Vec3 at;
    uint32_t face;    /* of the facet that it lies on */
    bool crossing;    /* a face passes through here, so the facet may be buried on one side */
    bool steep_below; /* a steep or upward face, or the plate, leads down from here */
} SeamPoint;

typedef struct {
    LIST(SeamPoint) points; /* only those that are one or the other */
    bool *crossed;          /* for each facet */
    Grid crossings;         /* the points that are */
    double pitch_mm;
} Seams;

/* The points are as far apart as the rules judge walls. */
Seams seams_find(const Solid *solid, const Facet *facets, size_t count, const Rules *rules,
                 const Control *control);
void seams_clear(Seams *seams);

/* False only if no face passes through a facet within the radius, in plan, and between the heights. */
bool seams_cross_near(const Seams *seams, Vec3 centre, double radius, Box heights);
