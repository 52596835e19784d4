#include "gui/view/distance-map.h"

#include "render/distances.h"
#include "render/surface.h"

#include <gio/gio.h>

typedef struct Measuring {
    DistanceMap *map; /* not to be touched once cancelled */
    void (*on_ready)(void *data);
    void *data;
    Job *job;
    Control control;
    GBytes *fine, *coarse;
} Measuring;

static void measuring_free(void *data) {
    Measuring *self = data;
    job_free(self->job);
    g_bytes_unref(self->fine);
    g_bytes_unref(self->coarse);
    g_free(self);
}

static void measure(GTask *task, void *source G_GNUC_UNUSED, void *data, GCancellable *unused G_GNUC_UNUSED) {
    Measuring *self = data;
    self->fine = distances_vertices(self->job, &self->control);
    self->coarse = surface_coarse(self->fine);
    g_task_return_boolean(task, TRUE);
}

static void on_measured(GObject *source G_GNUC_UNUSED, GAsyncResult *result G_GNUC_UNUSED, void *data) {
    Measuring *self = data;
    if (control_cancelled(&self->control))
        return;
    self->map->measuring = NULL;
    self->map->fine = g_steal_pointer(&self->fine);
    self->map->coarse = g_steal_pointer(&self->coarse);
    self->on_ready(self->data);
}

void distance_map_ask(DistanceMap *self, const Job *job, void (*on_ready)(void *data), void *data) {
    if (job && self->job && job->supports == self->job->supports)
        return;
    distance_map_clear(self);
    if (!job || !distances_known(job))
        return;
    self->job = job_copy(job);
    self->measuring = g_new0(Measuring, 1);
    *self->measuring = (Measuring){.map = self, .on_ready = on_ready, .data = data, .job = job_copy(job)};
    g_autoptr(GTask) task = g_task_new(NULL, NULL, on_measured, self->measuring);
    g_task_set_task_data(task, self->measuring, measuring_free);
    g_task_run_in_thread(task, measure);
}

void distance_map_clear(DistanceMap *self) {
    if (self->measuring)
        control_request(&self->measuring->control, REQUEST_CANCEL);
    job_free(self->job);
    g_bytes_unref(self->fine);
    g_bytes_unref(self->coarse);
    *self = (DistanceMap){0};
}
