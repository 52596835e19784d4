/* Gives supports feet that a tool can reach. */
#pragma once

#include "generate/obstacle.h"

/* Where a trapped piece of unmeshed supports starts at a node that the tool reaches, leads that node straight
 * to the nearest foot that the tool reaches too, if there is one. Returns a new reference. */
Supports *reroute_trapped(Supports *supports, const Obstacle *obstacle, const Settings *resolved,
                          const Control *control);
