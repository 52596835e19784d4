#pragma once

/* The stages of a job, in the order in which they run. */
typedef enum {
    STAGE_READ,
    STAGE_PLACE,
    STAGE_OVERHANGS,
    STAGE_CONTACTS,
    STAGE_LATTICE,
    STAGE_EVOLVE,
    STAGE_STRAIGHTEN,
    STAGE_REFINE,
    STAGE_MESH,
    STAGE_VERIFY,
    STAGE_DONE,
} Stage;

/* What the stage is doing, for a progress line: "Pruning the lattice". */
const char *stage_activity(Stage stage);
