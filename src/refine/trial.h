/* Changes to a grove that are kept only if they are cheap enough and clear of the part. */
#pragma once

#include "refine/grove.h"

/* The twig, to be changed. Valid until a twig is added. */
Twig *trial_edit(Grove *grove, int32_t index);

/* The twig as it was when the trial began. */
const Twig *trial_original(const Grove *grove, int32_t index);

/* Derives a twig afresh, and all below it. */
void trial_ripple(Grove *grove, int32_t index);

/* Cuts a branch off its tree, which closes up; a foot with nothing left on it goes too. */
void trial_cut(Grove *grove, int32_t branch);

/* Joins a cut branch to the beam below `stock`, at a new joint. */
void trial_graft(Grove *grove, int32_t branch, int32_t stock);

/* Stands a cut branch on a foot of its own. */
void trial_stand(Grove *grove, int32_t branch, const Foot *foot, Vec3 direction);

/* Each branch takes the other's place. Neither may stand on the other. */
void trial_swap(Grove *grove, int32_t a, int32_t b);

void trial_unbend(Grove *grove, int32_t bend);

/* How much the changes so far add to the cost. */
double trial_cost_mm(const Grove *grove);

/* Keeps the changes if they add less than `allowance_mm` and break no rule; otherwise undoes them. */
bool trial_settle(Grove *grove, double allowance_mm);
void trial_undo(Grove *grove);
