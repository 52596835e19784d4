/* Chooses the beams' radii. No beam is thinner than one that stands on it, so none overhangs another. */
#pragma once

#include "analysis/strength.h"
#include "generate/obstacle.h"

/* Radii come in grades, each 8% more than the last; grade 0 is the plain beam. */
enum {
    GRADE_DOUBLE = 9,
    GRADE_MOST = 36
};

/* That grade for each node's beam, or 0 throughout a tree that is within the limits as it is. The
 * functions below take it as `room`; joints must not be added afterwards, though other nodes may. */
GByteArray *sizing_survey(const Structure *structure, const Obstacle *obstacle, const Control *control);

/* Gives each beam all that it and those below it have room for, up to a grade. Here and below, the
 * structure must be that of the forest. */
void sizing_fill(Forest *forest, const Structure *structure, const GByteArray *room, int most);

/* Gives each beam no more than it needs; with no `room`, as if the part were not there. */
void sizing_trim(Forest *forest, const Structure *structure, const GByteArray *room);

/* Where the part leaves a trunk no room to be thick enough, stands what it carries on a new foot. */

/* Splits each such tree once, and returns whether any could be. `room` is that of sizing_survey, and
 * is kept up to date. The nodes of a beam that is left with nothing to carry become bare feet, so
 * that every node keeps its number. Leaves the radii undefined. */
bool splitting_apply(Forest *forest, GByteArray *room, const Obstacle *obstacle, const Settings *resolved,
                     const Control *control);
