/* The legs start as thin candidates. Those that stay thin are rejected step by step, and the others become
 * anchors. */
#pragma once

#include "generate/anchor/ground.h"

void candidates_start(Ground *ground);

/* Settles the clear cases. `rounds_left` says how soon the rest will be decided. */
void candidates_sift(Ground *ground, int rounds_left);

/* Makes every candidate an anchor or rejects it. */
void candidates_decide(Ground *ground, double voxel_mm);
