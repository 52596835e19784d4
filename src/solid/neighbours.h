#pragma once

#include "base/list.h"
#include "solid/solid.h"

/* Fills `faces`, once each, with those whose box comes within `margin` of the shape's
 * and that may touch it. */
void solid_neighbours(const Solid *solid, const Triangle *shape, double margin, Indices *faces);
