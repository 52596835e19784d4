/* Mends the faults that only show once the supports are meshed and verified. */
#pragma once

#include "analysis/verify/verdict.h"
#include "generate/obstacle.h"

/* What lasts from one round of mending to the next. */
typedef struct {
    Obstacle obstacle;
    const Settings *settings; /* resolved */
    bool contacts_are_given;
    Points bad_feet; /* starts zeroed: the places on the part where a foot has failed */
} Mender;

static inline void mender_clear(Mender *mender) {
    g_free(mender->bad_feet.items);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Mender, mender_clear)

/* `plain` is trees that are not yet reinforced or meshed, and the verdict is on what was made of them.
 * Returns a mended copy, or NULL if nothing could be mended. An unheld point is mended only if an existing
 * tip was meant to hold it, and the new tip refers to that tip's contact. */
Supports *mender_run(Mender *mender, const Supports *plain, const Verdict *verdict, const Control *control);
