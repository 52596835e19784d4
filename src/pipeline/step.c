#include "pipeline/step.h"

#include "pipeline/needs.h"

bool step_begin(Stage stage, const Control *control, GError **error) {
    if (!needs_check(control->job, stage, control, error))
        return false;
    control_report(control, (Progress){.stage = stage});
    return control_proceed(control, error);
}

bool step_end(Job *job, Stage stage, const Control *control, GError **error) {
    if (control_stopped(control))
        job->stopped_in = MIN(job->stopped_in, stage);
    return control_proceed(control, error);
}

Obstacle step_obstacle(const Job *job) {
    Obstacle obstacle = obstacle_make(job->solid, job->obstacle, &job->settings);
    for (size_t i = 0; job->contacts && i < job->contacts->count; i++)
        obstacle.has_steep_tips |= job->contacts->items[i].normal.z > STEEP_NZ;
    return obstacle;
}
