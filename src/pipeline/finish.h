/* The steps that finish the supports of every method, in their order. Like any step, each does nothing if the
 * job already has its output. */
#pragma once

#include "pipeline/job.h"

/* Reinforces, meshes, mends and anchors what the method has generated. */
bool finish_supports(Job *job, const Control *control, GError **error);

bool finish_analyses(Job *job, const Control *control, GError **error);
bool finish_simulation(Job *job, const Control *control, GError **error);
