/* Carries what a simulation on the fine grid finds back to the ground structure. */
#pragma once

#include "generate/anchor/ground.h"
#include "generate/anchor/response.h"

/* Both the simulation and the response are of the design. Notes each load that the fine grid finds higher,
 * and asks for anchors where the part runs hot or rises toward the recoater. */
void corrections_take(Ground *ground, const Supports *design, const Simulation *fine, const Response *coarse);
