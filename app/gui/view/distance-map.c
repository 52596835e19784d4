#include "gui/view/distance-map.h"

#include "render/distances.h"
#include "render/surface.h"

typedef struct {
    Job *job;
    GBytes *fine, *coarse;
} DistanceWork;

static void measure(void *data, Control *control) {
    DistanceWork *work = data;
    work->fine = distances_vertices(work->job, control);
    work->coarse = surface_coarse(work->fine);
}

static void on_measured(void *owner, void *data, bool cancelled G_GNUC_UNUSED) {
    DistanceMap *self = owner;
    DistanceWork *work = data;
    self->fine = g_steal_pointer(&work->fine);
    self->coarse = g_steal_pointer(&work->coarse);
    self->on_ready(self->data);
}

static void distance_work_free(void *data) {
    DistanceWork *work = data;
    job_free(work->job);
    g_bytes_unref(work->fine);
    g_bytes_unref(work->coarse);
    g_free(work);
}

void distance_map_ask(DistanceMap *self, const Job *job, void (*on_ready)(void *data), void *data) {
    static const TaskKind kind = {measure, on_measured, .free_work = distance_work_free};
    if (job && self->job && job->supports == self->job->supports)
        return;
    distance_map_clear(self);
    if (!job || !distances_known(job))
        return;
    *self = (DistanceMap){.job = job_copy(job), .on_ready = on_ready, .data = data};
    DistanceWork work = {.job = job_copy(job)};
    task_start(&self->task, &kind, g_memdup2(&work, sizeof work), self);
}

void distance_map_clear(DistanceMap *self) {
    task_cancel(self->task);
    task_detach(&self->task);
    job_free(self->job);
    g_bytes_unref(self->fine);
    g_bytes_unref(self->coarse);
    *self = (DistanceMap){0};
}
