#pragma once

#include "mesh/part.h"

/* The part with its lowest point at `lift_mm`. It keeps its x and y, unless it lies over 10 m
 * from the origin, where floats are too coarse for thin beams; then it is centred. */
Mesh *place_part(const Part *part, double lift_mm, GError **error);
