/* From a part to verified supports. */
#pragma once

#include "base/control.h"
#include "pipeline/job.h"

/* Reports as each stage starts and while it runs. A job with faults is returned like any other;
 * NULL means that it was cancelled or refused. */
Job *pipeline_run(const JobRequest *request, Control *control, GError **error);
