/* Unit directions. */
#pragma once

#include "base/list.h"
#include "geometry/pose.h"
#include "geometry/solid.h"
#include "pipeline/orient/candidate.h"

/* No two multiples of this angle, in radians, point the same way. */
#define GOLDEN_TURN (M_PI * (3 - sqrt(5)))

/* One of `count` that a Fibonacci spiral spreads evenly. */
static inline Vec3 sphere_point(int index, int count) {
    double z = (2 * index + 1.0) / count - 1, radius = sqrt(1 - z * z);
    return (Vec3){radius * cos(index * GOLDEN_TURN), radius * sin(index * GOLDEN_TURN), z};
}

/* One on the cone round an axis. Both angles are in radians. */
static inline Vec3 sphere_tilted(Vec3 axis, double tilt, double turn) {
    Pose frame = pose_laid(&POSE_AS_GIVEN, axis);
    return pose_turn_back(&frame, (Vec3){sin(tilt) * cos(turn), sin(tilt) * sin(turn), -cos(tilt)});
}

/* Points spread over a part's surface and along its ridges, which stand for all of it in an estimate. */

/* A flat that is a smaller share of the surface is nothing to stand on. */
#define LEAST_FLAT_SHARE 0.005

/* Cells of level k are 2^k pitches wide. */
enum {
    CELL_LEVELS = 8
};

typedef struct {
    Vec3 at, normal;
    uint32_t face;
    bool on_ridge;
    Vec3 along, flanks[2];       /* of a ridge: its direction, and those that lead from it into its faces */
    uint32_t cells[CELL_LEVELS]; /* a cell is named by the index of the first sample in it */
} Sample;

typedef struct {
    LIST(Sample) list;
    double pitch_mm, surface_mm2;
    double area_mm2, length_mm; /* what one on a face stands for, and one on a ridge */
} Samples;

/* One to a square of the pitch, as far as the limits allow. What is buried in another shell is left out. */
Samples samples_take(const Solid *solid, double pitch_mm, size_t least, size_t most);
void samples_clear(Samples *samples);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Samples, samples_clear)

/* The normals that the most area shares, largest first. Returns how many there are, up to `room`. */
size_t samples_flat_normals(const Samples *samples, Vec3 *normals, size_t room);

/* What a build direction would cost, from one ray under each overhanging sample. It is good for comparing
 * directions, and no measure of any one. */

typedef struct {
    Figures figures;
    bool has_base; /* a fair share of the surface lies on the plate */
    double unheld; /* the contacts that the paint or the settings would deny a support */
} Estimate;

/* `down` is a unit direction in the solid's coordinates. Whatever is within `margin_deg` of overhanging
 * counts as if it did. Safe from any thread. */
Estimate estimate_direction(const Solid *solid, const Samples *samples, const Settings *resolved, Vec3 down,
                            double margin_deg);

/* The side of the square that one contact holds. */
double estimate_pitch_mm(const Settings *resolved);
