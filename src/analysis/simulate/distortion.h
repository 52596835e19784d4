/* The inherent strain method: each layer of voxels is born free of stress where it was drawn, and then
 * shrinks in plan. All stays elastic, so the layers' effects add up. */
#pragma once

#include "analysis/simulate/solver.h"

/* The displacements once a layer is built. */
typedef struct {
    uint32_t layer;
    size_t corner_count; /* of those that are built by then */
    float (*corners)[3];
    float (*joints)[3];
} Deformed;

/* Nothing has moved in it. */
Deformed deformed_make(uint32_t layer, size_t corner_count, size_t joint_count);
void deformed_clear(Deformed *deformed);

static inline Vec3 deformed_corner(const Deformed *deformed, size_t corner) {
    const float *moved = deformed->corners[corner];
    return (Vec3){moved[0], moved[1], moved[2]};
}

static inline Vec3 deformed_joint(const Deformed *deformed, size_t joint) {
    const float *moved = deformed->joints[joint];
    return (Vec3){moved[0], moved[1], moved[2]};
}

typedef struct {
    LIST(Deformed)
    stages; /* after every layer or, in a large model, every LANES; the last is the finished build */
    /* What each layer adds to each member's strains, as [layer * members + member]. */
    float (*member_strains)[MEMBER_MODES];
    float *top_rise_mm; /* for each voxel, how far its own layer's shrinking lifts its top */
    double (
        *unbalanced_n)[3]; /* for each corner, the force that the finished voxels put on what holds them */
} Distortion;

typedef struct {
    double strain;
    double tolerance; /* see solver_run */
    double from, to;  /* the range of progress */
} Shrinking;

/* For each voxel, the grounding that holds it on the plate. Free it with g_free. */
double *distortion_grounding(const TiedStructure *structure);

/* Returns false if a solve does not converge, or is stopped. Clear the result in either case. */
bool distortion_find(const TiedStructure *structure, Shrinking shrinking, const Control *control,
                     Distortion *distortion);
void distortion_clear(Distortion *distortion);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Distortion, distortion_clear)

double distortion_bytes(const TiedStructure *structure);

static inline const Deformed *distortion_finished(const Distortion *distortion) {
    return &distortion->stages.items[distortion->stages.count - 1];
}

/* Parts the finished build from the plate between two values of x, and sets `added` to what that adds to
 * the displacements. A body that is wholly freed keeps its mean place. Returns false like
 * distortion_find. */
bool distortion_cut(const TiedStructure *structure, const Distortion *distortion, double from_x, double to_x,
                    double tolerance, const Control *control, Deformed *added);

/* The axial force in a member after each layer, positive in tension. */
void distortion_axial_forces(const TiedStructure *structure, const Distortion *distortion, size_t member,
                             double *forces_n);

/* Marks the corners of the well filled voxels of the part. Free the list with g_free. */
bool *distortion_counted_corners(const Voxels *voxels);

/* How far the part has moved up or down, but for the highest half percent of those corners. */
double distortion_warp_mm(const Voxels *voxels, float (*moved_mm)[3]);
