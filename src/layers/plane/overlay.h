/* Uniting and subtracting loops without flattening their arcs. */
#pragma once

#include "layers/plane/drawing.h"

/* Adds to `result` the boundary of where the loops wind anticlockwise more often than clockwise: overlapping
 * outlines are united, and holes are cut from them. No loop may cross itself. If rounding keeps the exact
 * pieces from meeting, GEOS does the same with curves flattened to the tolerance. */
bool overlay_loops(const Drawing *loops, double tolerance_mm, Drawing *result, GError **error);

/* Growing and shrinking a region. */

/* Adds to `result` the boundary of a region (one outline, then its holes) grown by a distance, or shrunk by a
 * negative one. A circle gives a circle, an ellipse gives circular arcs, and anything else lines. The result
 * is within the tolerance of the true one, and may be empty. */
bool offset_region(const Drawing *region, double distance_mm, double tolerance_mm, Drawing *result,
                   GError **error);
