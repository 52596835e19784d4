/* From a part to verified supports. */
#pragma once

#include "pipeline/job.h"

/* Runs the stages that the request still needs, and reports as each starts and while it runs. A job with
 * faults is returned like any other; NULL means that it was cancelled or refused. */
Job *pipeline_run(const JobRequest *request, Control *control, GError **error);
