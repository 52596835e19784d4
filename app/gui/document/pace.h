/* How long a paced run lingers on each report. The search is often over in a tenth of a second,
 * too fast to watch. The pauses shrink geometrically, so their sum is bounded however many there are. */
#pragma once

#include "base/control.h"

#include <stdint.h>

/* Starts zeroed. */
typedef struct {
    unsigned reports[STAGE_DONE + 1];
} Pace;

/* Counts one report of the stage, and returns the pause after it. */
int64_t pace_next_pause_us(Pace *pace, Stage stage);
