#include "tuning/relay.h"

static void pass_on(const Progress *progress, void *data) {
    Relay *relay = data;
    if (relay->reports)
        control_report(relay->study, (Progress){.stage = STAGE_EVOLVE, .fraction = relay->fraction});
    if (relay->ends_at_lattice && progress->stage >= STAGE_EVOLVE && !relay->job)
        relay->job = job_copy(progress->job);
    if (relay->job || control_stopped(relay->study))
        control_request(&relay->control, REQUEST_CANCEL);
}

void relay_init(Relay *relay, const Control *study, double fraction) {
    *relay = (Relay){.control = {.threads = study->threads, .on_progress = pass_on, .data = relay},
                     .study = study,
                     .fraction = fraction,
                     .reports = true};
}

Job *relay_build_lattice(const Order *order, const Control *study, GError **error) {
    Relay relay;
    relay_init(&relay, study, 0);
    relay.ends_at_lattice = true;
    g_autoptr(GError) ending = NULL;
    job_free(pipeline_run(order, &relay.control, &ending));
    if (!relay.job)
        g_propagate_error(error, g_steal_pointer(&ending));
    return relay.job;
}
