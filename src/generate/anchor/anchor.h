/* Anchors and thickens trees where the simulation asks for it. See docs/anchoring.md. */
#pragma once

#include "generate/obstacle.h"
#include "model/contacts.h"

typedef struct {
    const Mesh *part; /* on the plate */
    const Obstacle *obstacle;
    const Contacts *contacts;
    const Settings *settings; /* resolved */
} Anchoring;

/* How far the part warps on a plain pillar under every contact, at one size of voxel. */
typedef struct {
    double voxel_mm, warp_mm;
} PillarsWarp;

/* The limit that is set, or else the pillars' warp at this size of voxel; 0 if that cannot be simulated.
 * `known` saves a solve if it is of the same size, and is brought up to date. */
double anchor_warp_limit_mm(const Anchoring *anchoring, double voxel_mm, PillarsWarp *known,
                            const Control *control);

typedef struct Anchorer Anchorer;

/* Borrows all that `anchoring` refers to, and `known`. Returns NULL if the part cannot be simulated. */
Anchorer *anchorer_new(const Anchoring *anchoring, PillarsWarp *known, const Control *control);
void anchorer_free(Anchorer *anchorer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Anchorer, anchorer_free)

/* Takes the next step from supports that are not meshed, and returns NULL once there is none. Anchors change
 * the tips' footprints, so each step's result is to be verified and mended before it is passed to the next.
 * After a stop, or if a round cannot be simulated, a step returns the design so far. */
Supports *anchorer_step(Anchorer *anchorer, const Supports *supports, const Control *control);
