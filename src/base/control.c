#include "base/control.h"

#include "base/error.h"

#include <glib/gi18n.h>

const char *stage_activity(Stage stage) {
    static const char *const activities[] = {
        [STAGE_READ] = N_("Reading the part"),
        [STAGE_PLACE] = N_("Placing the part"),
        [STAGE_OVERHANGS] = N_("Finding overhangs"),
        [STAGE_CONTACTS] = N_("Placing contacts"),
        [STAGE_LATTICE] = N_("Building the lattice"),
        [STAGE_EVOLVE] = N_("Pruning the lattice"),
        [STAGE_STRAIGHTEN] = N_("Straightening"),
        [STAGE_REFINE] = N_("Refining the trees"),
        [STAGE_MESH] = N_("Meshing the beams"),
        [STAGE_ANCHOR] = N_("Anchoring"),
        [STAGE_VERIFY] = N_("Verifying"),
        [STAGE_SIMULATE] = N_("Simulating the build"),
        [STAGE_DONE] = N_("Done"),
    };
    return activities[stage];
}

void control_request(Control *control, ControlRequest request) {
    int seen = atomic_load(&control->request);
    while (seen < (int)request && !atomic_compare_exchange_weak(&control->request, &seen, request)) {
    }
}

bool control_proceed(const Control *control, GError **error) {
    if (!control_cancelled(control))
        return true;
    g_set_error_literal(error, ESPALIER_ERROR, ESPALIER_ERROR_CANCELLED, "The job was cancelled.");
    return false;
}

void control_report(const Control *control, Progress progress) {
    progress.job = control->job;
    progress.part_index = control->part_index;
    if (!control->on_progress)
        return;
    int64_t start_us = g_get_monotonic_time();
    control->on_progress(&progress, control->data);
    if (control->reporting_us)
        *control->reporting_us += g_get_monotonic_time() - start_us;
}

static void pass_on(G_GNUC_UNUSED const Progress *progress, void *data) {
    Relay *relay = data;
    if (relay->reports)
        control_report(relay->study, (Progress){.stage = STAGE_EVOLVE, .fraction = relay->fraction});
    if (control_stopped(relay->study))
        control_request(&relay->control, REQUEST_CANCEL);
}

void relay_init(Relay *relay, const Control *study, double fraction) {
    g_assert(fraction >= 0 && fraction <= 1);
    *relay = (Relay){.control = {.threads = study->threads, .on_progress = pass_on, .data = relay},
                     .study = study,
                     .fraction = fraction,
                     .reports = true};
}
