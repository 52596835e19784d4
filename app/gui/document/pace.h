/* The pacing of a run. A search is often over in a tenth of a second, too fast to watch, so a paced run
 * pauses after each report. The pauses shrink geometrically, which bounds their sum. */
#pragma once

#include "base/control.h"

#include <stdint.h>

typedef enum {
    PACING_NONE,
    PACING_PAUSES,  /* pauses on the first previews, so that the eye can follow the search */
    PACING_STOPPED, /* as if the user had pressed Stop at the very start */
} Pacing;

/* Counts a run's reports. Starts zeroed. */
typedef struct {
    unsigned reports[STAGE_DONE + 1];
} Pace;

/* Counts one report of the stage, and returns the length of the pause that follows it. */
int64_t pace_next_pause_us(Pace *pace, Stage stage);
