#pragma once

#include "overhangs/overhangs.h"

/* Fills in the islands and island_of_face, once the walls are known. */
void islands_find(Overhangs *overhangs, const Solid *solid, const Rules *rules);
