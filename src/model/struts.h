/* The supports as simple solids, for whatever draws, slices or exports them without the mesh. The
 * union of the struts and the pads is the mesh's solid, with circles for its polygons. */
#pragma once

#include "base/list.h"
#include "base/shared.h"
#include "base/vec.h"

typedef enum {
    STRUT_BEAM,
    STRUT_BRACE,
    STRUT_TIP,   /* the taper or collar at the top of a tip's beam */
    STRUT_DOME,  /* short, above a joint, round the ends of its branches */
    STRUT_FLARE, /* upright on the plate, round a foot */
} StrutRole;

typedef enum {
    END_SEAM, /* the next strut of its beam goes on from here */
    END_JOINT,
    END_CROWN,     /* the top of a dome or a flare */
    END_TIP,       /* past the contact by the bite, or short of it by the gap */
    END_PART_FOOT, /* likewise sunk in */
    END_PLATE,
} StrutEndKind;

/* An end is cut by the plane through `at`. That is square to the axis, except at and next to a tip
 * or a foot, where it follows the surface. */
typedef struct {
    Vec3 at;     /* on the axis */
    Vec3 normal; /* of the plane; a unit vector out of the strut */
    double radius_mm;
    StrutEndKind kind;
} StrutEnd;

/* The solid between the rims of its ends: a frustum of a cone, which is oblique if the ends are slanted. */
typedef struct {
    StrutEnd lower, upper;
    int32_t node; /* of the forest, at the top of its beam; for a flare, of the beam that stands in it */
    StrutRole role;
} Strut;

/* A piece of the raft: a convex prism on the plate. Its corners run anticlockwise, at z = 0. */
typedef LIST(Vec3) Pad;

typedef struct Struts {
    LIST(Strut) list; /* those of a beam follow one another, upward */
    LIST(Pad) raft;   /* pads may overlap */
    double raft_thickness_mm;
} Struts;

DECLARE_SHARED(Struts, struts)

Struts *struts_new(void);
