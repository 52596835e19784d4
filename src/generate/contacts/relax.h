/* Closes holes in a cover by moving its contacts, and uses that to thin the cover. */
#pragma once

#include "generate/contacts/cover_area.h"

typedef struct {
    uint32_t index;
    Contact contact;
} ContactChange;

typedef struct {
    Vec3 velocity;
    uint32_t queued_in,
        changed_in; /* the last sweep that queued the contact, and the last trial that changed it */
} Motion;

typedef struct {
    const CoverArea *cover_area;
    ContactSet placed;
    Box movable;        /* contacts outside this box hold their share but do not move */
    size_t evaluations; /* the work done so far */
    Contact deepest;    /* a place for a contact in the worst hole of the last sweep */
    /* Private: */
    LIST(Motion) motions;
    uint32_t sweep, trial;
    Indices queue, next_queue;
    LIST(ContactChange) changes;
} Relaxer;

/* The relaxer takes ownership of the set. */
Relaxer relaxer_make(const CoverArea *cover_area, ContactSet placed, Box movable);
void relaxer_clear(Relaxer *relaxer);

/* Starts a trial. relaxer_undo returns the contacts to where they are now. */
void relaxer_begin(Relaxer *relaxer);
void relaxer_undo(Relaxer *relaxer);

/* Queues the contacts that could move to hold the sample. Returns false if there are none. */
bool relaxer_wake_near(Relaxer *relaxer, const RimSample *sample);

/* Moves the queued contacts and their neighbours. Returns true once no hole is left, and false as soon as
 * progress stalls. */
bool relaxer_settle(Relaxer *relaxer);

/* Removes contacts from a complete cover wherever the others can move to close the hole. */
void relaxer_thin(const CoverArea *cover_area, ContactSet *placed, const Settings *settings,
                  const Control *control);
