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
    bool may_leave_out; /* the user has chosen to go without supports that could not be removed */
} Subject;

/* The overhang within `reach_mm`, in plan, of a footprint or of a point on a wall. */
typedef struct {
    Vec3 at;               /* the middle of the footprint */
    double half_height_mm; /* the footprint reaches this far above and below `at` */
    double spread_mm;      /* and this far from it in plan */
    double inner_mm;       /* it takes in all that is this near to `at`; 0 if that is not known */
    double reach_mm;
    uint32_t first_corner, corner_count; /* its convex outline among the corners; none for a point */
    uint32_t face;
    bool is_wall;
} HeldArea;

/* A face is joined to something older from this height on. That is what holds a lowest point. */
typedef struct {
    double z;
    uint32_t face;
} Grip;

/* All that holds the part. It starts zeroed. */
typedef struct {
    LIST(HeldArea) areas;
    Points corners;
    LIST(Grip) grips;
} Holds;

/* A wall that holds the overhangs within its reach, but no lowest point. */
static inline void holds_add_wall_area(Holds *holds, Vec3 at, uint32_t face, double reach_mm) {
    LIST_ADD(&holds->areas, (HeldArea){.at = at, .reach_mm = reach_mm, .face = face, .is_wall = true});
}

static inline void holds_add_wall(Holds *holds, Vec3 at, uint32_t face, double reach_mm) {
    holds_add_wall_area(holds, at, face, reach_mm);
    LIST_ADD(&holds->grips, (Grip){at.z, face});
}

static inline void holds_clear(Holds *holds) {
    g_free(holds->areas.items);
    g_free(holds->corners.items);
    g_free(holds->grips.items);
}

/* Points 3 to 5 for the beams and the footings. Adds the holds of the tips that stand on something. */
void check_beams(const Subject *subject, Holds *holds, Findings *findings);

/* Two parts of check_beams. `is_grounded` says for each node whether beams lead from it down to a foot. */
void check_tips(const Subject *subject, const bool *is_grounded, Holds *holds, Findings *findings);
void check_low_points(const Subject *subject, const BeamLinks *links, const Beam *beam, Findings *findings);

/* Points 3 to 5 for the columns, and their holds. False only for want of memory. */
bool check_columns(const Subject *subject, Holds *holds, Findings *findings, GError **error);

/* Points 1 and 2: the holds, with the walls that this adds to them, take in every overhang and every lowest
 * point. */
void check_coverage(const Subject *subject, Holds *holds, Findings *findings);
