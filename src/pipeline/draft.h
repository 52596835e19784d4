/* A draft is the trees for some settings, found in a small share of the time, to show while a setting is
 * still being changed. Its beams keep the rules, but it is neither strengthened, meshed nor verified. */
#pragma once

#include "pipeline/job.h"

/* Whether the change of settings calls for other trees. */
bool draft_is_of_use(const Settings *before, const Settings *after);

/* The request for a draft. It borrows what the given one has. */
JobRequest draft_request(const JobRequest *request);
