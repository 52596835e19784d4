/* Which outputs of an earlier job a run keeps. */
#pragma once

#include "pipeline/job.h"

/* A job for the request, with every output of the earlier job that still fits. Supports from a project are
 * kept if only the promise's terms have changed; they are then on trial. */
Job *reuse_start_job(const JobRequest *request, const Control *control);
