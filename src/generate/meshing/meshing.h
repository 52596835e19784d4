/* Turns supports into the mesh that is exported. */
#pragma once

#include "geometry/solid.h"
#include "model/rules.h"
#include "model/supports.h"

enum {
    /* Exceeded only by a cone's neck, and by a stout beam that has both a tip and a foot on the part. */
    MAX_FACES_PER_BEAM = 40
};

/* A copy of the supports in which each beam has a closed shell, and with the flares and the raft that the
 * rules ask for. The shells overlap at the joints. Incomplete if cancelled. */
Supports *meshing_run(const Supports *unmeshed, const Solid *part, const Solid *obstacle, const Rules *rules,
                      const Control *control);
