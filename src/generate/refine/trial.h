/* Changes to a grove that are kept only if they are cheap enough and clear of the part. */
#pragma once

#include "generate/contacts/cover.h"
#include "generate/refine/partition.h"
#include "model/contacts.h"

/* The twig, to be changed. Valid until a twig is added. */
Twig *trial_edit(Grove *grove, int32_t index);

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

/* Lets tips slide over the part, and lean, only as far as the cover stays whole. */

/* The prints of all tips, by contact, shared by the groves of a round. A grove writes only its own,
 * and sees the others as they were; where two groves meet, one side's prints are locked. */
typedef struct {
    const CoverArea *cover_area;
    size_t count;
    Print *before, *now;
    uint32_t *grove_of;
    bool *locked;
    Grid grid; /* of `before` */
} Ledger;

Ledger ledger_make(const CoverArea *cover_area, const Contacts *contacts);
void ledger_clear(Ledger *ledger);

/* Starts a round with these groves. */
void ledger_open(Ledger *ledger, const Grove *groves, size_t count);

typedef struct {
    int32_t tip;
    Vec3 normal;
    Print print;
} OldPrint;

typedef struct Guard {
    Ledger *ledger;
    uint32_t grove;
    int32_t sliding; /* the tip that the trial moves, or NO_NODE */
    Site destination;
    LIST(OldPrint) replaced;
} Guard;

/* Starts a trial that moves a tip over the part, toward a target in plan. False if it cannot move. */
bool guard_slide(Guard *guard, Grove *grove, int32_t tip, Vec3 target);
