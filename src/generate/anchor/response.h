/* What the simulation says of one design, in the terms that sizing needs. */
#pragma once

#include "analysis/simulate/sensitivity.h"
#include "analysis/simulate/simulate.h"

/* A part on one grid, on which many designs are tried. */
typedef struct {
    Grids grids;
    const Settings *settings;
    Medium medium;
    double strain, strength_mpa;
} Testbed;

/* Returns false if the part gives no voxels to speak of, or if memory is short. */
bool testbed_make(Testbed *testbed, const Mesh *part, const Settings *resolved, double size_mm,
                  const Control *control);
void testbed_clear(Testbed *testbed);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Testbed, testbed_clear)

typedef struct {
    double warp_mm;
    /* For each beam: its worst pull, against the strength of the beam, its neck or its joint. */
    double *loads;

    const Testbed *testbed;
    BeamModel beams;
    TiedStructure structure; /* it borrows `beams`, so a response must not be copied */
    Distortion distortion;
    double *member_loads;
} Response;

/* Returns false if a solve does not converge or is stopped, or if memory is short. Clear the response in
 * either case. */
bool testbed_try(const Testbed *testbed, const Supports *design, const Control *control, Response *response);
void response_clear(Response *response);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Response, response_clear)

/* The slopes of the warp's logarithm and the loads, each times its weight. The weights of the loads, and the
 * gains, are for each beam. Returns false like testbed_try. */
bool response_find_slopes(const Response *response, double warp_weight, const double *load_weights,
                          const Control *control, Sensitivity *slopes);

/* How one point moves in each stage of the build, and its adjoint displacement in that stage. */
typedef struct {
    const Response *response;
    const Sensitivity *slopes;
    size_t first; /* the stage from which the point is there */
    Vec3 *moves, *adjoints;
} Track;

Track track_make(const Response *response, const Sensitivity *slopes);
void track_clear(Track *track);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Track, track_clear)

/* Returns false if no voxel is near the point. */
bool track_follow_part(Track *track, Vec3 at);

/* Follows the joint at the top of a beam of the design. */
void track_follow_joint(Track *track, size_t beam);

typedef struct {
    double load, gain; /* as in a Response and a Sensitivity */
} Forecast;

/* What a beam would do between two points if they still moved as they do now. `lower` is NULL for the plate.
 */
Forecast track_forecast(const Track *upper, const Track *lower, Segment axis, double radius_mm);
