#include "pipeline/relay.h"

static void pass_on(G_GNUC_UNUSED const Progress *progress, void *data) {
    Relay *relay = data;
    if (relay->reports)
        control_report(relay->study, (Progress){.stage = STAGE_EVOLVE, .fraction = relay->fraction});
    if (control_stopped(relay->study))
        control_request(&relay->control, REQUEST_CANCEL);
}

void relay_init(Relay *relay, const Control *study, double fraction) {
    *relay = (Relay){.control = {.threads = study->threads, .on_progress = pass_on, .data = relay},
                     .study = study,
                     .fraction = fraction,
                     .reports = true};
}
