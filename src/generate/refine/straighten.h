/* Straightens the paths that the lattice leaves. */
#pragma once

#include "generate/obstacle.h"

/* Replaces each path between tips, forks and feet by as few straight beams as the obstacle admits. The angle
 * needs no test, because a shortcut across steep beams is itself steep. */
Forest *straighten(const Forest *forest, const Obstacle *obstacle, const Control *control);
