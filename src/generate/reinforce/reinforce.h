/* Thickens, splits and braces trees until their estimates of strength are within the limits. */
#pragma once

#include "generate/obstacle.h"

/* Takes trees of plain beams that are not yet meshed. Tips keep their place and their lean, and a tree
 * without a warning is left as it is. Where the obstacle leaves too little room, a tree is made as strong as
 * it can be. */
Supports *reinforce_supports(const Supports *plain, const Obstacle *obstacle, const Settings *resolved,
                             const Control *control);
