#include "base/stage.h"

const char *stage_activity(Stage stage) {
    static const char *const activities[] = {
        [STAGE_READ] = "Reading the part",
        [STAGE_PLACE] = "Placing the part",
        [STAGE_OVERHANGS] = "Finding overhangs",
        [STAGE_CONTACTS] = "Placing contacts",
        [STAGE_LATTICE] = "Building the lattice",
        [STAGE_EVOLVE] = "Pruning the lattice",
        [STAGE_STRAIGHTEN] = "Straightening",
        [STAGE_REFINE] = "Refining the trees",
        [STAGE_MESH] = "Meshing the beams",
        [STAGE_VERIFY] = "Verifying",
        [STAGE_DONE] = "Done",
    };
    return activities[stage];
}
