/* What holds supports to the plate: a flare round each beam's foot, and a raft. */
#pragma once

#include "generate/meshing/tubes.h"
#include "geometry/solid.h"
#include "model/rules.h"
#include "model/supports.h"

/* Adds as much of the flares and the raft as the rules ask for and the obstacle leaves room for: to the
 * supports' solids and struts, and to `tubes`, the mesh that is being made. */
void footings_add(Supports *supports, const Solid *obstacle, Box plate, const Rules *rules, Tubes *tubes);
