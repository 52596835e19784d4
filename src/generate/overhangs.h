/* Finds what needs support (overhanging faces, hanging edges and lowest points) and the walls with which the
 * part holds itself. */
#pragma once

#include "model/contacts.h"
#include "model/rules.h"
#include "model/self_support.h"

/* A point where an overhang rests on material that leads down at the angle or steeper, or the centre of a
 * self-supporting piece. */
typedef struct {
    Vec3 at;
    uint32_t face, downskin;
    bool is_crossing;     /* another face, or the plate, passes through the overhang here */
    float half_height_mm; /* of the piece */
} Wall;

/* A lowest point that would start in mid-air. It is held by any contact on its faces that is no higher than
 * top_z. */
typedef struct {
    Vec3 at;
    double top_z;
    double width_mm; /* the diagonal of its vertices' bounds, in plan */
    uint32_t face;
} Island;

typedef struct Overhangs {
    /* The first `face_count` facets are faces, and the rest are edges. Facets that lie wholly on or in other
     * material are left out, and so are those under a blocker. */
    LIST(Facet) facets;
    size_t face_count;
    GBytes *face_flags; /* a byte for each face of the part, nonzero if that face is among the facets */
    Seams seams;
    SelfSupportingPieces self_supporting;
    LIST(Wall) walls;
    Grid wall_grid;
    LIST(Island) islands;
    /* For each face of the part, the island that it rises from, or NO_ISLAND. */
    uint32_t *island_of_face;
} Overhangs;

DECLARE_SHARED(Overhangs, overhangs)

Overhangs *overhangs_find(const Solid *solid, const Rules *rules, const Control *control, GError **error);

/* Only for overhangs that are not yet shared. */
void overhangs_add_wall(Overhangs *overhangs, Wall wall);

/* The area of the overhanging faces, seen from above. */
double overhangs_plan_area_mm2(const Overhangs *overhangs);

/* Whether the plate or other material lies right under a point of the part's surface. */
bool overhangs_point_rests(const Solid *solid, const Rules *rules, Vec3 point);

/* How much of that area is self-supporting. */
double overhangs_self_supporting_mm2(const Overhangs *overhangs);
