/* The exact shapes of beams, flares and the raft, for drawing and slicing them without their triangles.
 * Their union is the solid of the mesh, with circles in place of its polygons. */
#pragma once

#include "base/list.h"
#include "base/shared.h"
#include "geometry/mesh.h"
#include "geometry/polygon.h"

typedef enum {
    STRUT_BEAM,
    STRUT_BRACE,
    STRUT_TIP,   /* the taper or collar at the top of a tip's beam */
    STRUT_DOME,  /* the short cap above a joint, which takes in the ends of its branches */
    STRUT_FLARE, /* the upright cone round a foot on the plate */
} StrutRole;

typedef enum {
    END_SEAM, /* the next strut of the same beam starts here */
    END_JOINT,
    END_CROWN,     /* the top of a dome or a flare */
    END_TIP,       /* past the contact by the bite, or short of it by the gap */
    END_PART_FOOT, /* sunk into the part by the bite */
    END_PLATE,
} StrutEndKind;

/* An end is cut by a plane through `at`. The plane is square to the axis, except at and next to a tip or a
 * foot, where it follows the surface. */
typedef struct {
    Vec3 at;     /* on the axis */
    Vec3 normal; /* the plane's unit normal, pointing out of the strut */
    double radius_mm;
    StrutEndKind kind;
} StrutEnd;

/* The solid between the rims of two ends: a frustum of a cone, which is oblique if the ends are slanted. */
typedef struct {
    StrutEnd lower, upper;
    int32_t beam; /* the beam that it is a piece of, or that stands in the flare */
    StrutRole role;
    bool is_rough; /* only a likeness: its beam's true shape is among the rough shells */
} Strut;

/* A piece of the raft: a convex prism on the plate. Its corners run anticlockwise, at z = 0. */
typedef Points Pad;

typedef struct Struts {
    LIST(Strut) list; /* the struts of one beam follow one another, from the bottom up */
    LIST(Pad) raft;   /* pads may overlap */
    double raft_thickness_mm;
    /* The shells of the beams whose foot follows so uneven a surface that no plane stands for it; or NULL. */
    Mesh *rough_shells;
} Struts;

DECLARE_SHARED(Struts, struts)

Struts *struts_new(void);
