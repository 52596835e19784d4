/* Shared by the files that make up the document. */
#pragma once

#include "gui/document.h"
#include "gui/document/worker.h"

typedef struct {
    Stage stage;
    double fraction;
    unsigned generation;
} Position;

typedef enum {
    GESTURE_NONE,
    GESTURE_BEGUN,
    GESTURE_UNDER_WAY, /* it has its step, which further changes share */
} Gesture;

typedef struct Errand Errand;

struct _EspalierDocument {
    GObject parent_instance;
    /* All that undo restores. Its `earlier` is a result known to fit, which spares the next run its work. */
    JobRequest present;
    GQueue undo_steps, redo_steps; /* of Orders, nearest first */
    Gesture gesture;
    Settings baseline;
    bool animated;

    GFile *source, *project;
    bool source_is_mesh;
    JobRequest saved;       /* as last opened or saved, without a result */
    bool result_is_unsaved; /* the project was saved in mid-run */

    Scene *scene;
    bool finished; /* the scene's job is the result */
    char *refusal;
    Worker *runner;
    Position position;
    bool run_wanted; /* as soon as there is no runner */
    bool from_scratch;
    Tempo tempo;
    guint start_source;

    struct Evolution *evolution, *earlier_evolution;
    GBytes *live_history; /* until there is an evolution */
    double live_bound_mm;
    Timeline *timeline;
    Scene *replay; /* shown in place of `scene` */
    size_t replay_position;

    GQueue errands; /* waiting, oldest first */
    Errand *errand; /* being served by `filer` */
    Worker *filer;
    double fraction_read;
};

void document_changed(EspalierDocument *self);

/* A copy with another `earlier`, or none. */
JobRequest request_with_result(const JobRequest *request, const Job *result);
bool orders_agree(const JobRequest *a, const JobRequest *b);

/* Takes over the order as the present one, and runs what has to be run. */
void document_adopt(EspalierDocument *self, JobRequest next);
void document_forget_steps(EspalierDocument *self);

bool document_running(const EspalierDocument *self);
void document_restart(EspalierDocument *self, Tempo tempo, bool from_scratch);

void document_follow_evolution(EspalierDocument *self, struct Evolution *evolution);
void document_follow_search(EspalierDocument *self, const Snapshot *snapshot);
void document_forget_history(EspalierDocument *self);

bool document_reading(const EspalierDocument *self);
bool document_export_waits(const EspalierDocument *self);
void document_serve_errands(EspalierDocument *self);
void document_drop_errands(EspalierDocument *self);
