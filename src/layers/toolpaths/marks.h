/* A mark is one line or arc that the laser scans. One that is shorter than the tolerance of the curves melts
 * nothing of its own, costs the scanner its delays, and comes and goes with the version of GEOS. */
#pragma once

#include "layers/plane/drawing.h"

/* Merges each short mark into its neighbours, in the loops or open chains from `first_loop` on. Removes the
 * chains of which nothing is left, and the loops that then enclose nothing. */
void marks_drop_short(Drawing *drawing, size_t first_loop, bool are_closed, double shortest_mm);

/* The same for the points of a flattened path. Its first and last points stay. */
void marks_drop_near_points(Vec2List *points, double shortest_mm);
