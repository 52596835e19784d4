/* What the steps of the pipeline share. */
#pragma once

#include "pipeline/job.h"

/* Announces a stage. False if the job is cancelled, or if the stage would not fit into memory. */
bool step_begin(Stage stage, const Control *control, GError **error);

/* Notes whether a stop cut the stage short, so that no later run builds on its output. False if the job is
 * cancelled. */
bool step_end(Job *job, Stage stage, const Control *control, GError **error);

Obstacle step_obstacle(const Job *job);
