#pragma once

#include "generate/obstacle.h"

/* Replaces each path between forks by the fewest straight beams along it that are clear.
 * A shortcut through steep beams is itself steep. */
Forest *straighten(const Forest *forest, const Obstacle *obstacle, const Control *control);
