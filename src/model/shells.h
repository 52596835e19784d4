/* The beams as a mesh: one closed shell each, overlapping at the joints. */
#pragma once

#include "generate/forest.h"
#include "geometry/solid.h"
#include "model/rules.h"
#include "model/struts.h"

enum {
    MAX_FACES_PER_BEAM = 40 /* but for a cone's neck, and a heel on a beam that has a tip too */
};

typedef struct {
    Mesh *mesh;
    /* The beam below node n has the faces from first_face[n] up to first_face[n + 1].
     * Flares and the raft follow the last. */
    uint32_t *first_face;
    Struts *struts;
} Shells;

Shells shells_build(const Forest *forest, const Solid *solid, const Rules *rules, const Control *control);
void shells_clear(Shells *shells);
