/* Uniting, subtracting and offsetting loops, keeping their arcs where possible. */
#pragma once

#include "layers/plane/drawing.h"

/* Adds to `result` the boundary of the area in which the loops' winding number is positive: overlapping
 * outlines are united, and holes are cut from them. No loop may cross itself. If rounding keeps the exact
 * pieces from meeting, GEOS does the work instead, with the curves flattened to the tolerance. */
bool overlay_loops(const Drawing *loops, double tolerance_mm, Drawing *result, GError **error);

/* Adds to `result` the boundary of a region (one outline, then its holes) grown by a distance, or shrunk if
 * the distance is negative. A circle gives a circle, an ellipse gives circular arcs, and anything else gives
 * lines. The result is within the tolerance of the true offset, and may be empty. */
bool overlay_offset(const Drawing *region, double distance_mm, double tolerance_mm, Drawing *result,
                    GError **error);
