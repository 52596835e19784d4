/* What the verifier's files share. The numbered points are those of docs/promise.md. */
#pragma once

#include "analysis/verify/verdict.h"
#include "model/column_rules.h"
#include "model/supports.h"

/* The resolution of the checks on coverage. */
#define CHECK_TOLERANCE_MM 0.01

typedef struct {
    const Supports *supports;
    const Solid *part, *obstacle;
    const Rules *rules;
    const ColumnRules *column_rules;
    const Control *control;
} Subject;

typedef enum {
    HELD_BY_WALL,
    HELD_BY_CONTACT,
    /* The end of a leaning tip's ellipse, or a head that is farther below the part than the gap. It holds the
     * overhang around it, but not a lowest point. */
    HELD_BY_FRINGE,
} HeldBy;

/* The footprint of a contact or a wall on a face of the part, widened by the reach. */
typedef struct {
    Vec3 at;
    double radius_mm; /* in plan */
    uint32_t face;
    HeldBy by;
} HeldArea;

typedef LIST(HeldArea) HeldAreas;

/* Points 3 to 5 for the beams and the footings. Adds the areas held by the tips that do stand on something.
 */
void check_beams(const Subject *subject, HeldAreas *held_areas, Findings *findings);

/* The same for the columns. False only for want of memory. */
bool check_columns(const Subject *subject, HeldAreas *held_areas, Findings *findings, GError **error);

/* Points 1 and 2: the held areas, with those of the walls that this adds, take in every overhang and every
 * lowest point. */
void check_coverage(const Subject *subject, HeldAreas *held_areas, Findings *findings);
