/* A placed mesh, prepared for geometric queries from any thread. A point is in the material if its winding
 * number is positive, so overlapping shells count as one body. Where a face has material on neither side, as
 * where it runs through a cavity, it is void: no surface is there, and the queries pass through it. */
#pragma once

#include "base/control.h"
#include "base/list.h"
#include "geometry/bvh.h"
#include "geometry/slivers.h"

/* What the user has painted on a face. */
typedef enum {
    PAINT_NONE,
    PAINT_SUPPORT,    /* an enforcer: gets contacts even if the face is steep or a wall holds it */
    PAINT_NO_SUPPORT, /* a blocker: gets neither contacts nor feet */
    PAINT_NO_FEET,
    PAINT_MACHINED, /* is machined after the build, which takes off supports and their marks */
    PAINT_COUNT,
} Paint;

/* A down-skin region is a connected stretch of the underside, including low steps. A contact holds only its
 * own region, never another body or ledge that happens to pass nearby. */
typedef struct Solid {
    Mesh *mesh;
    Box bounds;
    Bvh *bvh;
    uint32_t *opposite;  /* see mesh_opposite_edges */
    uint32_t *downskin;  /* for each face, the number of its down-skin region */
    bool *lines_cavity;  /* for each face, whether its shell faces inward; NULL if no shell does */
    bool *may_be_void;   /* for each face, whether any of it may be void; NULL if none is */
    SliverTree *slivers; /* NULL unless the mesh has many */
    GBytes *paint;       /* a Paint in one byte for each face, or NULL */
    bool closed;
} Solid;

DECLARE_SHARED(Solid, solid)

/* Keeps references to the mesh and to the paint, which may be NULL. */
Solid *solid_new(Mesh *placed, GBytes *paint, const Control *control, GError **error);

/* Takes a mesh of closed shells as it is, for the queries that need no edges, down-skin regions or paint. It
 * is much quicker to make. */
Solid *solid_of_shells(Mesh *mesh, GError **error);

static inline Paint solid_paint(const Solid *solid, uint32_t face) {
    return solid->paint ? ((const uint8_t *)g_bytes_get_data(solid->paint, NULL))[face] : PAINT_NONE;
}

/* Whether the user wants no support on the face. */
static inline bool solid_is_blocked(const Solid *solid, uint32_t face) {
    return solid_paint(solid, face) == PAINT_NO_SUPPORT;
}

/* Whether a face that is painted to allow no feet lies within the radius. */
bool solid_bars_foot(const Solid *solid, Vec3 foot, double radius);

typedef struct {
    Vec3 at, normal;
    double distance;
    uint32_t face;
} Hit;

/* Finds the first face along a unit direction, whichever way it faces. */
bool solid_cast(const Solid *solid, Vec3 from, Vec3 direction, double length, Hit *hit);

/* Finds the nearest point of the surface. Returns false if none is within the radius. */
bool solid_nearest(const Solid *solid, Vec3 point, double radius, Hit *hit);

/* Whether the surface comes nearer to the segment than `distance`. */
bool solid_near_segment(const Solid *solid, Segment segment, double distance);

bool solid_contains(const Solid *solid, Vec3 point);

/* The winding number at a point, as counted along one ray. Only in an open mesh does the direction matter. */
int solid_winding_along(const Solid *solid, Vec3 point, Vec3 direction);

/* Whether a face is void at one of its points. */
bool solid_is_void_at(const Solid *solid, uint32_t face, Vec3 on_face);

/* Whether a point of the mesh lies only on void faces, so that there is nothing there to hold. */
bool solid_is_void(const Solid *solid, Vec3 point);

/* Whether the point is in the material or on its surface. */
bool solid_touches(const Solid *solid, Vec3 point);

/* Whether a horizontal disc meets the material. */
bool solid_meets_disc(const Solid *solid, Vec3 centre, double radius);

/* Whether the point is in a sealed cavity, that is, inside a closed shell that faces inward. */
bool solid_seals(const Solid *solid, Vec3 point);

/* Replaces `faces` with the faces that may lie within `margin` of the triangle, each listed once. The
 * bounding box of each comes within `margin` of the triangle's. */
void solid_neighbours(const Solid *solid, const Triangle *shape, double margin, Indices *faces);

/* The faces of `mesh` from `first_face` up to `end_face` form a convex shell. Returns whether the solid's
 * surface is inside that shell or nearer to it than `distance`, and if so sets `at` to a point of the solid
 * there. */
bool solid_near_convex(const Solid *solid, const Mesh *mesh, size_t first_face, size_t end_face,
                       double distance, Vec3 *at);
