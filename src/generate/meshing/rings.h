/* The shape of each beam's shell, as a stack of rings from its lower end to its upper. */
#pragma once

#include "generate/forest.h"
#include "geometry/solid.h"
#include "model/rules.h"

/* A foot on the part has a heel if its beam's radius is over this. */
#define STOUT_RADIUS_MM 0.26

enum {
    MAX_RINGS = 5
};

typedef struct {
    Vec3 rings[MAX_RINGS][BEAM_SIDES];
    int ring_count;
    Vec3 peak; /* a tip's cap has a vertex over the contact */
    Vec3 heel; /* and a stout foot's has one under its axis, to follow a curved surface */
    bool has_peak, has_heel;
} Stack;

/* One for each node, of the beam below it; a foot's has no rings. Free them with g_free. */
Stack *stacks_shape(const Forest *forest, const Solid *solid, const Rules *rules, const Control *control);
