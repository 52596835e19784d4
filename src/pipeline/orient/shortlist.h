/* Picks the build directions that deserve a real run. */
#pragma once

#include "pipeline/orient/estimate.h"

typedef struct {
    Origin origin;
    Vec3 down; /* the direction to turn downward, in the plate's coordinates with the part as given */
    Pose pose;
    Estimate estimate;
    /* The score against the given direction, plus a penalty for what stays unheld. It is infinite if the pose
     * does not fit the plate or is ruled out. */
    double score;
} Direction;

typedef LIST(Direction) Directions;

typedef struct {
    Direction given;
    Directions rivals; /* in the order in which to try them; no two are alike */
    size_t estimated;
} Shortlist;

/* The job must have run as far as its solid. */
Shortlist shortlist_make(const Job *placed, const Control *control);
void shortlist_clear(Shortlist *shortlist);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Shortlist, shortlist_clear)
