/* Volumes of solids that are given as overlapping shells. */
#pragma once

#include "base/control.h"
#include "geometry/mesh.h"

typedef struct {
    double supports_mm3; /* their union, outside the part */
    double block_mm3;    /* a solid fill from every overhanging face down to the part or the plate */
} Volumes;

Volumes volumes_measure(const Mesh *part, const Mesh *supports, double angle_deg, double beam_diameter_mm,
                        const Control *control);
