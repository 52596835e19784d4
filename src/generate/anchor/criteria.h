/* One round of optimality criteria: from a design's response to the next design. */
#pragma once

#include "generate/anchor/ground.h"
#include "generate/anchor/response.h"

typedef struct {
    double warp_mm;        /* to aim at, on the response's grid */
    double step;           /* a section changes by at most this factor */
    double lean_step;      /* see leaning.h */
    double urgency;        /* above 1, a beam's own overload counts this many times; its neighbours' do not */
    bool may_drop;         /* anchors that do not earn their volume give their tips back to the trees */
    bool only_strengthens; /* no section shrinks, and only overloaded legs move */
} RoundTerms;

/* What each round takes over from the one before. It starts zeroed. */
typedef struct {
    double warp;         /* what a share of the warp is worth, in shares of the volume */
    double overload_mm3; /* what a unit of overload_of() is worth */
    double last_warp_mm;
} Prices;

/* Returns false, and leaves the design as it is, if a solve fails or is stopped. Settle the ground
 * afterwards. */
bool criteria_apply(Ground *ground, const Supports *design, const Response *response, RoundTerms terms,
                    Prices *prices, const Control *control);
