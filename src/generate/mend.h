/* Adds tips where the verifier has found that the meshed supports leave the part unheld. */
#pragma once

#include "generate/obstacle.h"
#include "geometry/polygon.h"

/* `plain` is trees that are not yet reinforced or meshed, and `bare` is the unheld points. Only points that
 * an existing tip was meant to hold are mended, and each new tip refers to that tip's contact. Returns a copy
 * with the new tips, or NULL if none could be added. */
Supports *mend_supports(const Supports *plain, bool contacts_are_given, const Points *bare,
                        const Obstacle *obstacle, const Settings *resolved, const Control *control);
