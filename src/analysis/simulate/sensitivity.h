/* How the warp and the pulls depend on each member's section. */
#pragma once

#include "analysis/simulate/distortion.h"

/* A weighted sum of what the build does. The warp itself is a percentile, and has no slope, so a high power
 * mean of the same displacements stands in for it. */
typedef struct {
    double of_warp;            /* the weight of the warp's logarithm */
    const double *of_stresses; /* for each member, the weight of its greatest stress in tension, in MPa */
} Objective;

typedef struct {
    double *gains; /* for each member, how much the objective falls when its section grows by a small share */
    /* For each stage of the distortion, how the structure that is built by then yields to the objective's
     * slope as a load. By reciprocity, a force at a point raises the objective by its work on this. */
    LIST(Deformed) adjoints;
} Sensitivity;

/* This takes one more solve for each layer. Returns false like distortion_find. Clear the result in either
 * case. */
bool sensitivity_find(const TiedStructure *structure, const Distortion *distortion, Objective objective,
                      double tolerance, const Control *control, Sensitivity *sensitivity);
void sensitivity_clear(Sensitivity *sensitivity);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sensitivity, sensitivity_clear)
