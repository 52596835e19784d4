/* Trees off the lattice. Only their branching is stored: each joint follows from its children as
 * the highest point in both of their cones, plus an offset, so a change ripples down to the foot. */
#pragma once

#include "base/list.h"
#include "beams/obstacle.h"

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

Grove grove_make(const Obstacle *obstacle);
void grove_clear(Grove *grove);

/* Takes in the trees exactly as they stand. */
void grove_plant(Grove *grove, const Forest *forest);

/* Copies the tree that stands on a foot of another grove. */
void grove_transplant(Grove *grove, const Grove *from, int32_t foot);

Forest *grove_forest(const Grove *grove);
double grove_cost_mm(const Grove *grove);

static inline bool twig_is_foot(const Twig *twig) {
    return twig->kind == NODE_PLATE_FOOT || twig->kind == NODE_PART_FOOT;
}
