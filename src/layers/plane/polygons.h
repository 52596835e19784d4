/* Polygon operations by GEOS. GEOS handles only lines, so curves are flattened to the tolerance. Functions
 * with a `result` add nested loops to it, and leave out slivers under a micrometre wide. */
#pragma once

#include "layers/plane/drawing.h"

/* Finds the boundary of the area in which the loops' winding number is positive. The loops may cross in any
 * way. */
bool polygons_fill(const Drawing *loops, double tolerance_mm, Drawing *result, GError **error);

/* Grows a region (one outline, then its holes) by a distance, or shrinks it if the distance is negative. */
bool polygons_offset(const Drawing *region, double distance_mm, double tolerance_mm, Drawing *result,
                     GError **error);

/* Subtracts the cutter from the drawing. Both must be nested. A region that is clear of the cutter keeps its
 * exact curves. */
bool polygons_subtract(const Drawing *drawing, const Drawing *cutter, double tolerance_mm, Drawing *result,
                       GError **error);

/* Whether no loop crosses or touches itself or another. */
bool polygons_are_simple(const Drawing *loops, double tolerance_mm);
