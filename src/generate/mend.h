/* Mends the faults that only show once the supports are meshed and verified. */
#pragma once

#include "analysis/verify/verdict.h"
#include "generate/obstacle.h"

/* What lasts from one round of mending to the next. */
typedef struct {
    Obstacle obstacle;
    bool contacts_are_given;
    bool follows_neighbours; /* for anchored supports: a new tip is strained like the one beside it */
    Points deleted;          /* the places of the contacts that the user has deleted; the mender frees them */
    /* These start zeroed: */
    Points bad_feet; /* the places on the part where a foot has failed; reinforcing must avoid them too */
    Points bad_aims; /* for each tip that has failed, a point on its beam's axis */
} Mender;

static inline void mender_clear(Mender *mender) {
    g_free(mender->deleted.items);
    g_free(mender->bad_feet.items);
    g_free(mender->bad_aims.items);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Mender, mender_clear)

/* `plain` is trees that are not yet reinforced or meshed, `meshed` is what was made of them, and the verdict
 * is on that. Returns a copy of the trees to try next, or NULL if nothing could be mended. An unheld point is
 * mended only if an existing tip was meant to hold it, and the new tip refers to that tip's contact. */
Supports *mender_run(Mender *mender, const Supports *plain, const Supports *meshed, const Verdict *verdict,
                     const Control *control);
