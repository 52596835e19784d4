/* The distance from each place on a job's overhangs to what holds it, measured in a task. */
#pragma once

#include "gui/task.h"
#include "pipeline/job.h"

/* Starts zeroed. */
typedef struct {
    GBytes *fine, *coarse; /* vertex arrays, NULL until they are known; see render/distances.h */
    Job *job;
    Task *task;
    void (*on_ready)(void *data);
    void *data;
} DistanceMap;

/* Starts measuring the job, which may be NULL, unless the map already fits it. `on_ready` is called from
 * the main loop, and never after distance_map_clear. */
void distance_map_ask(DistanceMap *self, const Job *job, void (*on_ready)(void *data), void *data);

void distance_map_clear(DistanceMap *self);
