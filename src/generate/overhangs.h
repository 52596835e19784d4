/* What needs support, and what the part holds by itself. After Zhang et al.; see docs/method.md. */
#pragma once

#include "model/contacts.h"
#include "model/rules.h"
#include "model/seams.h"

/* A point where an overhang rests on material that leads down at the angle or steeper. */
typedef struct {
    Vec3 at;
    uint32_t face, downskin;
} Wall;

/* A lowest point that would start in mid-air. Any contact on its faces, no higher than top_z, holds it. */
typedef struct {
    Vec3 at;
    double top_z;
    double width_mm; /* between its vertices, in plan */
    uint32_t face;
} Island;

typedef struct Overhangs {
    /* The faces come first, then the edges. Those that lie wholly on or in other material are left out,
     * and so are those that the user has blocked. */
    LIST(Facet) facets;
    size_t face_count;
    GBytes *face_flags; /* a byte for each face of the part, not zero if it is among them */
    Seams seams;
    LIST(Wall) walls;
    Grid wall_grid;
    LIST(Island) islands;
    uint32_t *island_of_face;
} Overhangs;

DECLARE_SHARED(Overhangs, overhangs)

Overhangs *overhangs_find(const Solid *solid, const Rules *rules, const Control *control, GError **error);

double overhangs_plan_area_mm2(const Overhangs *overhangs);

/* Whether the plate or other material lies right under a point of the part's surface. */
bool overhang_rests(const Solid *solid, Vec3 point);
