/* Where a joint or a foot lies, given its children, and what its beams cost. */
#pragma once

#include "refine/grove.h"

#define SAME_PLACE_MM 1e-8

/* Sets its place, roof and cost from its children and its offset. */
void joint_derive(const Grove *grove, Twig *joint);

/* Sets its offset, roof and cost from its children and its place. */
void joint_fit(const Grove *grove, Twig *joint);

/* An offset for a new joint that leans it toward the point below. */
Vec3 joint_lean(const Grove *grove, const Twig *joint, Vec3 below);

/* Sets its place and cost as if the surface that it stands on were flat. */
void foot_derive(const Grove *grove, Twig *foot);
