/* Chooses the beams' radii against the estimates of strength. No beam ends up thinner than one that stands on
 * it, so none overhangs another. Tips and braces keep the plain radius. */
#pragma once

#include "analysis/strength.h"
#include "generate/obstacle.h"

/* Radii come in grades. Grade 0 is the plain beam, and each further grade is 8% thicker. */
enum {
    GRADE_DOUBLE = 9,
    GRADE_MOST = 36
};

/* For each joint, the highest grade that the obstacle leaves room for in the beam below it. It is 0
 * throughout a tree that is already within the limits. The functions below take this list as `room`, so no
 * joint may be added after it is made. Free it with g_free. */
uint8_t *sizing_find_room(const Structure *structure, const Obstacle *obstacle, const Control *control);

/* The room of a beam that may have up to this radius. */
uint8_t sizing_room_within(double plain_radius_mm, double radius_mm);

/* Makes each beam as thick as it and those below it have room for, up to the grade `most`. */
void sizing_fill(Supports *supports, const Structure *structure, const uint8_t *room, int most);

/* Makes each beam no thicker than it needs to be. */
void sizing_trim(Supports *supports, const Structure *structure, const uint8_t *room);

/* Where a trunk has no room to be thick enough, stands what it carries on a new foot. Splits each such tree
 * once, updates and lengthens `room`, and returns whether any tree was split. A node that is left with
 * nothing to carry loses its beam but keeps its number. The radii are undefined afterwards. */
bool sizing_split_trees(Supports *supports, uint8_t **room, const Obstacle *obstacle,
                        const Settings *resolved, const Control *control);
