/* Chooses where the legs stand. An upright leg is strained by the part's lift over its own length, however
 * thick it is. The part also shrinks sideways, so a leg that leans the way its tip moves is strained less. */
#pragma once

#include "generate/anchor/ground.h"
#include "generate/anchor/response.h"

/* A load above this share of the strength counts as an overload. */
#define LOAD_MARGIN 0.8

#define OVERLOAD_POWER 3

/* The sum of this over the beams measures a design's overload. It weighs the worst beams most. */
static inline double overload_of(double load) {
    return pow(greater(load - LOAD_MARGIN, 0), OVERLOAD_POWER);
}

static inline double overload_slope(double load) {
    return OVERLOAD_POWER * pow(greater(load - LOAD_MARGIN, 0), OVERLOAD_POWER - 1);
}

/* What a round expects of one beam of the ground structure. */
typedef struct {
    bool is_used;
    bool is_offered; /* a rejected leg that has a way down; the figures are then those of its least radius */
    double load;     /* with the fine grid's correction */
    double gain_mm3; /* what its stiffness is worth, for a small share of growth */
} Outlook;

typedef struct {
    const Sensitivity *worth; /* of the warp and the overloads at their prices, in mm3 */
    double overload_mm3;      /* the worth of a unit of overload_of() */
    double step;              /* how much a loaded beam's lean may change, as a share of its range */
    bool keeps_footprints;    /* only overloaded legs move, and every tip still covers what it did */
} LeaningTerms;

/* Moves each foot to where its beam does most for its volume, and brings the outlooks, one for each beam of
 * the ground, up to date. `design` is what the response is of. */
void leaning_choose(Ground *ground, const Supports *design, const Response *response, LeaningTerms terms,
                    Outlook *outlooks, const Control *control);
