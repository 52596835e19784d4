/* A thin leg that the part stretches too far, however it leans, holds little down. It gets a knee, at which
 * it gives way as the branches of a tree do. Thick legs never get one: they would carry their load in
 * bending, which the simulation does not judge. */
#pragma once

#include "generate/anchor/ground.h"

/* Bends each leg of the ground's design that is marked to give way, if it has room. */
void knees_add(Supports *design, const Ground *ground);
