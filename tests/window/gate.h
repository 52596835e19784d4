/* Holds the real engine in mid-search, so that tests can act there without a race. The linker routes
 * the window's calls of pipeline_run through here. */
#pragma once

#include "base/control.h"

#include <stdbool.h>

/* The next run to preview supports or bound the pruning in this stage, or to start simulating, repeats that
 * report until it is stopped or cancelled. */
void gate_hold_in(Stage stage);
bool gate_is_holding(void);
