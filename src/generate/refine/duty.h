/* The duty of a tip: the overhang that it alone holds, and so must go on holding as it slides and leans.
 *
 * That area is bounded by the rim and by the circles of the neighbours' footprints, which curve into it. So a
 * convex footprint holds all of it if it holds the samples of the rim in it and the corners where those
 * circles cross. */
#pragma once

#include "generate/contacts/cover_area.h"

enum {
    MOST_NEIGHBOURS = 17
};

typedef struct {
    Vec3 at;
    double margin_mm, slope_down; /* see RimSample */
} DutyPoint;

typedef LIST(DutyPoint) Duty;

/* Lists the points of the duty that the footprint could lose if its contact moved by up to `step_mm`. */
void duty_find(Duty *duty, const CoverArea *cover_area, const Footprint *own, const Footprint *const *others,
               size_t other_count, double step_mm);

bool duty_is_held(const Duty *duty, const Rules *rules, const Footprint *footprint);

/* How far the footprint can move in plan along a unit direction, up to `most_mm`, and still hold the duty. */
double duty_free_step_mm(const Duty *duty, const Rules *rules, const Footprint *footprint, Vec3 direction,
                         double most_mm);
