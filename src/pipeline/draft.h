/* A draft is the trees for some settings, found in a small share of the time, to show while a setting is
 * still being changed. Its beams keep the rules, but it is neither strengthened, meshed nor verified. */
#pragma once

#include "pipeline/job.h"

/* Whether a draft would show anything that the earlier job, which may be NULL, does not. */
bool draft_is_of_use(const Job *earlier, const Settings *settings);

/* The request for a draft. It borrows what the given one has. */
JobRequest draft_request(const JobRequest *request);
