/* What `support` and `simulate` print about one finished job. */
#pragma once

#include "pipeline/job.h"

/* Prints the figures, the three answers, and what to try against a no. */
void summary_print(const Job *job);
