/* Lays rectangles out on the plate. Boxes are read in plan only. */
#pragma once

#include "base/vec.h"

#include <stddef.h>

/* Finds a shift for each box that puts them all on the plate, `gap_mm` apart and round `centre`. Those that
 * find no room are put in a row beside the plate. */
void arrange_all(const Box *boxes, size_t count, Box plate, Vec3 centre, double gap_mm, Vec3 *shifts);

/* The shift that puts one more box at the free place nearest to `centre`: on the plate if it can, or else
 * beside. */
Vec3 arrange_one_more(Box box, const Box *others, size_t count, Box plate, Vec3 centre, double gap_mm);
