/* Lets tips slide over the part, and lean, only as far as the cover stays whole. */
#pragma once

#include "contacts/contacts.h"
#include "contacts/prints.h"
#include "refine/grove.h"

/* The prints of all tips, by contact, shared by the groves of a round. A grove writes only its own,
 * and sees the others as they were; where two groves meet, one side's prints are locked. */
typedef struct {
    const Demand *demand;
    size_t count;
    Print *before, *now;
    uint32_t *grove_of;
    bool *locked;
    Grid grid; /* of `before` */
} Ledger;

Ledger ledger_make(const Demand *demand, const Contacts *contacts);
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

/* Enters the prints that the grove's trial changes, and returns whether the cover is still whole. */
bool guard_admits(Guard *guard, const Grove *grove);

/* Ends the trial, with or without its prints. */
void guard_end_trial(Guard *guard, const Grove *grove, bool keep);
