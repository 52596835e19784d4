/* Orders items so that the jumps between them are short. An item has two ends and may be traversed in either
 * direction. Item i has the ends 2 i and 2 i + 1, and an order lists the end by which each item is
 * entered. */
#pragma once

#include "base/random.h"
#include "layers/plane/vec2.h"
#include "model/settings.h"

/* The nearest-neighbour order: from `start`, always go to the nearest end of an item not yet visited. */
void tour_nearest(const Vec2 *ends, size_t count, Vec2 start, uint32_t *order);

/* Improves an order in place, in nearly linear time. The result may start and end anywhere. */
void tour_evolve(const Vec2 *ends, size_t count, Effort effort, Random *random, uint32_t *order);

double tour_jumps_mm(const Vec2 *ends, size_t count, const uint32_t *order);
