/* Seams: the places where other faces meet a facet, either along its border or by passing through it. */
#pragma once

#include "base/grid.h"
#include "base/list.h"
#include "geometry/solid.h"
#include "model/rules.h"

/* A face of the part, or one of its edges. An edge is stored as a triangle whose last two corners are equal.
 */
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
    LIST(SeamPoint) points; /* each is a crossing, or steep below, or both */
    bool *crossed;          /* for each facet, whether any face passes through it */
    Grid crossings;         /* indexes the points that are crossings */
    double pitch_mm;
} Seams;

/* Samples the seams of the facets at intervals of at most rules->wall_pitch_mm. */
Seams seams_find(const Solid *solid, const Facet *facets, size_t count, const Rules *rules,
                 const Control *control);
void seams_clear(Seams *seams);

/* A conservative test. It returns false only if no face passes through a facet within `radius` in plan and
 * between the heights of the box. */
bool seams_cross_near(const Seams *seams, Vec3 centre, double radius, Box heights);
