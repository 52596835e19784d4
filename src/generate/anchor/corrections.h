/* Carries what a simulation on the fine grid finds back to the ground structure. */
#pragma once

#include "generate/anchor/ground.h"
#include "generate/anchor/response.h"

/* The simulation is of `checked`, and the response of `design`, which is the same or nearly so. In both, a
 * beam's twist is its number in the ground. Notes each load that the fine grid finds higher, and asks for
 * anchors where the part runs hot or rises toward the recoater. */
void corrections_take(Ground *ground, const Supports *checked, const Simulation *fine, const Supports *design,
                      const Response *coarse);
