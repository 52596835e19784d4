/* Which build directions deserve a real run. */
#pragma once

#include "pipeline/orient/estimate.h"

typedef struct {
    Origin origin;
    Vec3 down; /* on the plate, with the part as given */
    Pose pose;
    Estimate estimate;
    double score; /* against the given direction, with a penalty for what stays unheld; infinite if it does
                     not fit */
} Direction;

typedef LIST(Direction) Directions;

typedef struct {
    Direction given;
    Directions rivals; /* in the order in which to try them; no two are alike */
    size_t estimated;
} Shortlist;

/* Tries the axes, the large flat faces and a spread over the sphere, and descends from the best of the
 * spread. The job need only have its solid. */
Shortlist shortlist_make(const Job *placed, const Control *control);
void shortlist_clear(Shortlist *shortlist);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Shortlist, shortlist_clear)
