/* Thickens, splits and braces trees until their estimates are within the limits. */
#pragma once

#include "generate/obstacle.h"

/* Tips stay where they are and as they lean, and a tree without a warning stays as it is. Where the part
 * leaves no room for enough, a tree is made as strong as it can be. */
Forest *reinforce_supports(const Forest *forest, const Obstacle *obstacle, const Settings *resolved,
                           const Control *control);
