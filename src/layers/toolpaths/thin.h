/* Middle lines, which melt what the contours miss: a feature thinner than the laser spot, or the core of a
 * wall that has no room for its next contour. */
#pragma once

#include "layers/plane/drawing.h"

typedef struct {
    double spot_mm;  /* the radius of the melted track */
    double depth_mm; /* the distance from the outline to the innermost contour */
    double tolerance_mm;
} ThinRules;

/* Adds open chains to `lines`, none within the spot's radius of a contour or of another line. A chain in a
 * feature thinner than the spot is tagged 1. */
void thin_lines(const Drawing *outline, const Drawing *contours, ThinRules rules, Drawing *lines);

/* Adds a short line along a region that is too narrow even for thin_lines, so that every region has a
 * path. */
void thin_sliver_line(const Drawing *outline, Drawing *lines);
