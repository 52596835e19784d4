#include "gate.h"

#include "pipeline/pipeline.h"

Job *ungated_run(const JobRequest *request, Control *control, GError **error) __asm__("__real_pipeline_run");
Job *gated_run(const JobRequest *request, Control *control, GError **error) __asm__("__wrap_pipeline_run");

typedef struct {
    const Control *control;
    void (*on_progress)(const Progress *progress, void *data);
    void *data;
} GatedRun;

static atomic_int held_stage = STAGE_DONE;
static atomic_bool holding;

void gate_hold_in(Stage stage) {
    held_stage = stage;
}

bool gate_is_holding(void) {
    return holding;
}

static void relay_progress(const Progress *progress, void *data) {
    const GatedRun *relay = data;
    relay->on_progress(progress, relay->data);
    bool has_begun = progress->forest || progress->lower_bound_mm > 0 || progress->stage == STAGE_SIMULATE;
    if (!has_begun || (int)progress->stage != held_stage)
        return;
    held_stage = STAGE_DONE;
    holding = true;
    while (!control_stopped(relay->control)) {
        g_usleep(100000);
        relay->on_progress(progress, relay->data);
    }
    holding = false;
}

Job *gated_run(const JobRequest *request, Control *control, GError **error) {
    if (!control->on_progress)
        return ungated_run(request, control, error);
    GatedRun relay = {control, control->on_progress, control->data};
    control->on_progress = relay_progress;
    control->data = &relay;
    Job *job = ungated_run(request, control, error);
    control->on_progress = relay.on_progress;
    control->data = relay.data;
    return job;
}
