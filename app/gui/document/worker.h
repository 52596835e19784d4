/* One piece of slow work on a thread of its own, reporting to the main loop in snapshots. */
#pragma once

#include "gui/document/files.h"
#include "gui/document/timeline.h"
#include "pipeline/pipeline.h"
#include "render/scene.h"

typedef struct {
    Stage stage;
    double fraction;
    unsigned generation;
    GBytes *history; /* Generations, while the GA runs */
    double lower_bound_mm;
    Timeline *timeline; /* of the scene's pruning, if this run did it */
    Scene *scene;       /* holds the job so far; NULL until the part is placed */
    bool last;          /* the work has ended, with an error or with its result */
    GError *error;
    Project *project; /* the result of reading */
} Snapshot;

typedef struct {
    /* Called from the main loop, with the newest snapshot only. It may free the worker. */
    void (*receive)(const Snapshot *snapshot, void *data);
    void *data;
} Listener;

typedef enum {
    TEMPO_PLAIN,
    TEMPO_PACED,   /* lingers on the first previews, so that the eye can follow the search */
    TEMPO_STOPPED, /* as if stopped at the very start */
} Tempo;

typedef struct Worker Worker;

Worker *worker_read(GFile *file, Listener listener);

/* `shown` is the scene on screen, if any. */
Worker *worker_run(const JobRequest *request, Scene *shown, Tempo tempo, Listener listener);

Worker *worker_write(const JobRequest *request, Target target, GFile *file, Listener listener);

/* After a cancel, only the last snapshot arrives. Writing ignores both requests. */
void worker_request(Worker *self, ControlRequest request);
bool worker_cancelled(const Worker *self);

/* Cancels the work and waits for the thread. No snapshot arrives afterwards. */
void worker_free(Worker *self);
