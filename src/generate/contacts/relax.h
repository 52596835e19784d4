/* Closes holes in a cover by moving its sites. Each site answers for its Voronoi cell: the cell's
 * corners and the rim's samples in it pull on the site if they are out of its reach. */
#pragma once

#include "generate/contacts/cover_area.h"

typedef struct {
    uint32_t index;
    Contact contact;
} ContactChange;

typedef struct {
    Vec3 velocity;
    uint32_t queued_in, changed_in; /* the sweep and the trial */
} Motion;

typedef struct {
    const CoverArea *cover_area;
    ContactSet placed;
    Box movable;        /* sites outside it, in plan, only look on */
    size_t evaluations; /* the work done so far */
    Contact deepest;    /* a place for a site in the worst hole of the last sweep */
    /* Its own: */
    LIST(Motion) motions;
    uint32_t sweep, trial;
    Indices queue, next_queue;
    LIST(ContactChange) changes;
} Relaxer;

/* Takes over the sites. */
Relaxer relaxer_make(const CoverArea *cover_area, ContactSet placed, Box movable);
void relaxer_clear(Relaxer *relaxer);

/* Starts a trial: relaxer_undo goes back to here. */
void relaxer_begin(Relaxer *relaxer);
void relaxer_undo(Relaxer *relaxer);

/* Wakes the sites that could answer for a sample; false if there are none. */
bool relaxer_wake_near(Relaxer *relaxer, const RimSample *sample);

/* True once no hole is left; false as soon as that seems out of reach. */
bool relaxer_settle(Relaxer *relaxer);

/* Removes sites from a whole cover wherever the others can move to close the hole. */
void relaxer_thin(const CoverArea *cover_area, ContactSet *placed, const Settings *settings,
                  const Control *control);
