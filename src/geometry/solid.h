/* The placed part as an obstacle: exact answers to geometric questions, from any thread.
 * Material is wherever the shells' winding number is positive, so overlapping shells are one body. */
#pragma once

#include "base/control.h"
#include "base/list.h"
#include "geometry/bvh.h"

/* What the user asks of a face. */
typedef enum {
    PAINT_NONE,
    PAINT_SUPPORT,    /* gets contacts, even if it is steep or a wall holds it */
    PAINT_NO_SUPPORT, /* gets neither contacts nor feet */
    PAINT_NO_FEET,
    PAINT_COUNT,
} Paint;

typedef struct Solid {
    Mesh *mesh;
    Box bounds;
    Bvh *bvh;
    uint32_t *opposite; /* see mesh_opposite_edges */
    uint32_t *downskin; /* for each face; see solid/sheets.h */
    bool *lines_cavity; /* for each face; NULL if no shell faces inward */
    GBytes *paint;      /* a byte for each face, or NULL */
    bool closed;
} Solid;

DECLARE_SHARED(Solid, solid)

Solid *solid_new(Mesh *placed, GBytes *paint, const Control *control, GError **error);

static inline Paint solid_paint(const Solid *solid, uint32_t face) {
    return solid->paint ? ((const uint8_t *)g_bytes_get_data(solid->paint, NULL))[face] : PAINT_NONE;
}

/* Whether the user wants no support on the face. */
static inline bool solid_is_blocked(const Solid *solid, uint32_t face) {
    return solid_paint(solid, face) == PAINT_NO_SUPPORT;
}

/* Whether paint that bars feet lies within the radius. */
bool solid_bars_foot(const Solid *solid, Vec3 foot, double radius);

typedef struct {
    Vec3 at, normal;
    double distance;
    uint32_t face;
} Hit;

/* The first surface along a unit direction, met from either side. */
bool solid_cast(const Solid *solid, Vec3 from, Vec3 direction, double length, Hit *hit);

/* The point of the surface that is nearest, if one is within the radius. */
bool solid_nearest(const Solid *solid, Vec3 point, double radius, Hit *hit);

/* Whether the surface comes nearer to the segment than `distance`. */
bool solid_near_segment(const Solid *solid, Segment segment, double distance);

bool solid_contains(const Solid *solid, Vec3 point);

/* Whether the point is in the material or on its surface. */
bool solid_touches(const Solid *solid, Vec3 point);

/* Whether a level disc meets the material. */
bool solid_meets_disc(const Solid *solid, Vec3 centre, double radius);

/* Whether an inward-facing shell encloses the point. */
bool solid_seals(const Solid *solid, Vec3 point);

/* Fills `faces`, once each, with those whose box comes within `margin` of the shape's
 * and that may touch it. */
void solid_neighbours(const Solid *solid, const Triangle *shape, double margin, Indices *faces);

/* The distance from a convex shell to the part. */

/* Whether the part's surface lies in the shell with those faces, or nearer to it than `distance`.
 * Sets `at` to a point of the part there. */
bool solid_near_convex(const Solid *solid, const Mesh *mesh, size_t first_face, size_t end_face,
                       double distance, Vec3 *at);
