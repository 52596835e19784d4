/* Trees off the lattice. Only their branching is stored: each joint follows from its children as
 * the highest point in both of their cones, plus an offset, so a change ripples down to the foot. */
#pragma once

#include "base/list.h"
#include "base/random.h"
#include "generate/obstacle.h"

typedef struct {
    Vec3 at;
    /* A joint's offset: along the line between its children, across it, and down.
     * A foot's: the unit direction of its beam. */
    Vec3 offset;
    Vec3 normal;              /* of the surface at a tip or a foot */
    double cost_mm;           /* of the beams above it */
    int32_t parent, child[2]; /* a bend or a foot has only the first child */
    int32_t roof;             /* the tip above whose surface is nearest, or NO_NODE if all are far */
    int32_t contact;
    uint32_t saved_in; /* the trial */
    NodeKind kind;
    bool is_spare;
} Twig;

typedef struct {
    int32_t index;
    Twig twig;
} SavedTwig;

typedef struct {
    const Obstacle *obstacle;
    struct Guard *guard; /* of the cover, while tips may slide */
    LIST(Twig) twigs;
    LIST(int32_t) spares;
    /* The trial in hand: */
    uint32_t trial;
    LIST(SavedTwig) saved;
    size_t spares_taken;
} Grove;

static inline bool twig_is_foot(const Twig *twig) {
    return twig->kind == NODE_PLATE_FOOT || twig->kind == NODE_PART_FOOT;
}

/* Where a joint or a foot lies, given its children, and what its beams cost. */

#define SAME_PLACE_MM 1e-8

/* Sets its place, roof and cost from its children and its offset. */
void joint_derive(const Grove *grove, Twig *joint);

/* An offset for a new joint that leans it toward the point below. */
Vec3 joint_lean(const Grove *grove, const Twig *joint, Vec3 below);

/* Sets its place and cost as if the surface that it stands on were flat. */
void foot_derive(const Grove *grove, Twig *foot);

/* Each round deals the trees into small groves of neighbours, along new lines, to be annealed
 * side by side. The dealing does not depend on the number of threads. */

typedef LIST(Grove) Groves;

Groves groves_plant(const Obstacle *obstacle, const Forest *forest);
void groves_clear(Groves *groves);
void groves_deal(Groves *groves, Random *random);
double groves_cost_mm(const Groves *groves);
Forest *groves_forest(const Groves *groves);
