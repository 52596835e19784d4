/* From a part to verified supports. */
#pragma once

#include "base/control.h"
#include "pipeline/job.h"

typedef struct {
    Part *part;
    Settings settings;
    /* Optional: a job, finished or not, whose outputs are kept where the settings still allow. */
    const Job *earlier;
    /* Optional: contacts to use instead of placing them; only their positions are read. */
    Contacts *given_contacts;
} Order;

/* Reports as each stage starts and while it runs. A job with faults is returned like any other;
 * NULL means that it was cancelled or refused. */
Job *pipeline_run(const Order *order, Control *control, GError **error);
