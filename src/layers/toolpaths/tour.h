/* The order in which to visit things that have two ends and may be passed in either direction.
 * Thing i has the ends 2 i and 2 i + 1. An order lists the end by which each thing is entered. */
#pragma once

#include "base/random.h"
#include "layers/plane/vec2.h"
#include "model/settings.h"

/* From `start`, always on to the nearest end of a thing not yet visited. */
void tour_nearest(const Vec2 *ends, size_t count, Vec2 start, uint32_t *order);

/* Shortens the jumps of an order, which may then start and end anywhere. The work is near linear. */
void tour_evolve(const Vec2 *ends, size_t count, Effort effort, Random *random, uint32_t *order);

double tour_jumps_mm(const Vec2 *ends, size_t count, const uint32_t *order);
