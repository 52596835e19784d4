/* A fast estimate of the supports that a build direction would need, made from samples of the part's surface.
 */
#pragma once

#include "base/list.h"
#include "geometry/pose.h"
#include "geometry/solid.h"
#include "pipeline/orient/candidate.h"

/* The unit direction that is tilted from `axis` by `tilt` and turned round it by `turn`, both in radians. */
static inline Vec3 sphere_tilted(Vec3 axis, double tilt, double turn) {
    Pose frame = pose_laid(&POSE_AS_GIVEN, axis);
    return pose_turn_back(&frame, (Vec3){sin(tilt) * cos(turn), sin(tilt) * sin(turn), -cos(tilt)});
}

/* A flat with less than this share of the surface is too small for the part to stand on. */
#define LEAST_FLAT_SHARE 0.005

/* The samples are grouped into cubic cells at several levels. The cells of level k are 2^k pitches wide. */
enum {
    CELL_LEVELS = 8
};

typedef struct {
    Vec3 at, normal;
    uint32_t face;
    bool on_ridge;
    bool is_trapped;             /* no tool reaches it */
    Vec3 along, flanks[2];       /* on a ridge: its direction, and those from it into its two faces */
    uint32_t cells[CELL_LEVELS]; /* its cell at each level, named by the cell's first sample */
} Sample;

typedef struct {
    LIST(Sample) list;
    double pitch_mm, surface_mm2;
    double area_mm2, length_mm; /* what a sample stands for on a face, and on a ridge */
} Samples;

/* Samples the faces and ridges. The faces get one sample for each square of the pitch, but from `least` to
 * `most` in all. Samples that are buried in another shell are left out. */
Samples samples_take(const Solid *solid, const Settings *resolved, size_t least, size_t most,
                     const Control *control);
void samples_clear(Samples *samples);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Samples, samples_clear)

/* Finds the normals of the largest flats, largest first. Returns how many it found, at most `room`. */
size_t samples_flat_normals(const Samples *samples, Vec3 *normals, size_t room);

/* What a build direction would cost. The figures are good for comparing directions, but not as predictions.
 */

typedef struct {
    Figures figures;
    bool has_base;    /* at least LEAST_FLAT_SHARE of the surface lies on the plate */
    double unheld;    /* how many contacts the paint or the settings would leave without a support */
    double seat_load; /* as in a Candidate, for the whole part as one body */
} Estimate;

/* `down` is a unit direction in the solid's coordinates. Whatever is within `margin_deg` of overhanging
 * counts as an overhang. This may be called from any thread. */
Estimate estimate_direction(const Solid *solid, const Samples *samples, const Settings *resolved, Vec3 down,
                            double margin_deg);

/* The side of the square that one contact holds. */
double estimate_pitch_mm(const Settings *resolved);

/* The area of the mark that it leaves. */
double estimate_mark_mm2(const Settings *resolved);
