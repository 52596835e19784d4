/* Measures the volume of supports whose shells overlap each other and the part. */
#pragma once

#include "base/control.h"
#include "geometry/mesh.h"

typedef struct {
    double supports_mm3; /* the union of the supports, outside the part */
    double block_mm3;    /* a solid fill from every overhanging face down to the part or the plate */
} Volumes;

/* Both volumes are sampled, and are the same on any number of threads. They are incomplete if the control is
 * cancelled. `angle_deg` is the overhang angle, and the beam diameter guides the spacing of the samples. */
Volumes volumes_measure(const Mesh *part, const Mesh *supports, double angle_deg, double beam_diameter_mm,
                        const Control *control);
