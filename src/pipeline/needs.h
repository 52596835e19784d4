/* Forecasts the memory that a stage will take, from what the earlier stages have made. */
#pragma once

#include "pipeline/job.h"

/* Refuses a stage that would not fit. A caller that wants previews is taken to draw the outputs too. */
bool needs_check(const Job *job, Stage stage, const Control *control, GError **error);
