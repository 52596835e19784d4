/* Anchors and thickens trees where the simulation asks for it. See docs/anchoring.md. */
#pragma once

#include "analysis/simulate/simulate.h"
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

/* Chooses the anchors for trees that are not meshed, and sizes all beams. After a stop, or if a round cannot
 * be simulated, it returns the design so far, which is NULL before the first round. */
Supports *anchorer_choose(Anchorer *anchorer, const Supports *trees, const Control *control);

/* Strengthens a mended design where its simulation, which may be NULL, finds risks. Returns NULL once there
 * is nothing more to try, and after a stop. */
Supports *anchorer_strengthen(Anchorer *anchorer, const Supports *design, const Simulation *fine,
                              const Control *control);

/* How far a design falls short of its limits, for comparing designs; 0 if it meets them all. */
double anchor_shortfall(const Supports *design, const Simulation *simulation, const Settings *resolved);
