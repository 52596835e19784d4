/* Gives supports feet that a tool can reach. */
#pragma once

#include "generate/obstacle.h"

/* Finds the cheapest straight way down from a node to a foot that the tool reaches. */
bool reroute_find_foot(const Obstacle *obstacle, const Node *top, double radius_mm, Node *foot);

/* Where a trapped piece of unmeshed supports starts at a node that the tool reaches, leads that node straight
 * to the nearest foot that the tool reaches too, if there is one. Returns a new reference. */
Supports *reroute_trapped(Supports *supports, const Obstacle *obstacle, const Settings *resolved,
                          const Control *control);
