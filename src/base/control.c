#include "base/control.h"

#include "base/error.h"

void control_request(Control *control, Request request) {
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
    if (control->on_progress)
        control->on_progress(&progress, control->data);
}
