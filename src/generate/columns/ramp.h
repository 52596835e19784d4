/* The shapes that columns are fitted with. A ramp is a tilted square that lies as close to a surface as it
 * can without cutting in. A loft is a solid through a row of such squares. */
#pragma once

#include "geometry/solid.h"
#include "model/column_rules.h"

typedef struct {
    Vec3 centre;
    double half_mm;
    double rise_x, rise_y; /* the slopes along x and y */
} Ramp;

static inline double ramp_z(const Ramp *ramp, Vec3 at) {
    return ramp->centre.z + ramp->rise_x * (at.x - ramp->centre.x) + ramp->rise_y * (at.y - ramp->centre.y);
}

/* Corners 0 to 3 run anticlockwise from the one with the least x and y. */
static inline int corner_x(int corner) {
    return corner == 1 || corner == 2;
}

static inline int corner_y(int corner) {
    return corner >= 2;
}

static inline Vec3 ramp_corner(const Ramp *ramp, int corner) {
    Vec3 at =
        vec_step(ramp->centre, (Vec3){2 * corner_x(corner) - 1, 2 * corner_y(corner) - 1, 0}, ramp->half_mm);
    at.z = ramp_z(ramp, at);
    return at;
}

/* How far the highest corner lies above the centre, and the lowest below it. */
static inline double ramp_tilt_mm(const Ramp *ramp) {
    return (fabs(ramp->rise_x) + fabs(ramp->rise_y)) * ramp->half_mm;
}

/* The normal points up, and is not of unit length. */
static inline Vec3 ramp_normal(const Ramp *ramp) {
    return (Vec3){-ramp->rise_x, -ramp->rise_y, 1};
}

typedef struct {
    Ramp ramp;
    double level_z;        /* where it would stop if it were not tilted */
    double overhang_share; /* the share of the square under nearby overhangs or enforcers */
    bool painted;
    bool blocked, bars_feet; /* by paint on a nearby face */
    bool seated;             /* a floor lies within half of seat_mm under the whole square */
    double rim_mm;           /* how far the rim alone could bend on toward the surface, like a funnel */
    Vec3 flattest;           /* the normal of the flattest nearby face */
} RampFit;

/* Moves a square from `start` toward the height `until_z`, up to a ceiling or down to a floor, and tilts it
 * so that its centre gets as far as possible. */
RampFit ramp_fit(const Solid *solid, const ColumnRules *terms, Vec3 start, double half_mm, double until_z);

enum {
    LOFT_MAX_RINGS = 8
};

typedef struct {
    /* The squares, from the top down. Only the first and the last may be tilted, and a tilted one lies
     * straight over or under a square of its own size. */
    Ramp rings[LOFT_MAX_RINGS];
    int count;
    double rim_mm; /* a level top may be a cup, whose rim is this much higher than its middle */
} Loft;

typedef enum {
    FACES_ALL,
    FACES_WALLS,
    FACES_BLOCKED,
} FaceChoice;

/* A space round a loft, and which faces must stay out of it. The space is the loft, widened, raised, and cut
 * off at two heights. */
typedef struct {
    FaceChoice faces;
    double widened_mm, raised_mm;
    double low_z, high_z;
} KeepOut;

/* The rim of a cup is not tested. */
bool loft_is_clear(const Loft *loft, const Solid *solid, KeepOut keep_out);

/* Returns a closed shell, with a vertex in the middle of each end. */
Mesh *loft_mesh(const Loft *loft);
