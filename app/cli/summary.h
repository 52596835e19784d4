/* What `support` and `simulate` print about a finished build. */
#pragma once

#include "pipeline/build_run.h"

/* Prints the figures, the three answers, and what to try against a no. */
void summary_print(const BuildResult *result);
