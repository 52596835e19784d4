/* The one way in which a stage reports progress and learns that it should stop. */
#pragma once

#include <glib.h>
#include <stdatomic.h>
#include <stdbool.h>

/* The stages of a job, in the order in which they run. */
typedef enum {
    STAGE_READ,
    STAGE_PLACE,
    STAGE_OVERHANGS,
    STAGE_CONTACTS,
    STAGE_LATTICE,
    STAGE_EVOLVE,
    STAGE_STRAIGHTEN,
    STAGE_REFINE,
    STAGE_MESH,
    STAGE_VERIFY,
    STAGE_DONE,
} Stage;

/* What the stage is doing, for a progress line: "Pruning the lattice". */
const char *stage_activity(Stage stage);

struct Forest;
struct Generation;
struct Job;

typedef enum {
    REQUEST_NONE,
    REQUEST_STOP,   /* search no further, but finish and verify the best result so far */
    REQUEST_CANCEL, /* give up; the call fails with ESPALIER_ERROR_CANCELLED */
} ControlRequest;

/* Valid during the callback only. To keep a member, take a reference (job_copy for the job). */
typedef struct {
    Stage stage;
    double fraction;       /* of this stage, 0 to 1 */
    const struct Job *job; /* the outputs so far; NULL while reading */
    /* Previews, given only if the control asks for them, and then not in every report: */
    struct Forest *forest; /* the best supports so far, or NULL */
    GBytes *alive;         /* a byte for each beam of the lattice, zero once pruned; or NULL */
    /* In STAGE_EVOLVE, once the bound is known: */
    unsigned generation;
    const struct Generation *history; /* of generations 1 to `generation` */
    double lower_bound_mm;
} Progress;

/* Zero it, then fill in what you need. It must outlive the call that it is passed to. */
typedef struct {
    unsigned threads; /* 0 for one a processor */
    bool wants_previews;
    void (*on_progress)(const Progress *progress, void *data); /* on the calling thread; may block */
    void *data;
    /* The engine's own: */
    atomic_int request;
    const struct Job *job;
} Control;

/* Safe from any thread. A cancel outranks a stop. */
void control_request(Control *control, ControlRequest request);

/* Whether a search should end now: true after either request. */
static inline bool control_stopped(const Control *control) {
    return atomic_load_explicit(&control->request, memory_order_relaxed) != REQUEST_NONE;
}

static inline bool control_cancelled(const Control *control) {
    return atomic_load_explicit(&control->request, memory_order_relaxed) == REQUEST_CANCEL;
}

/* False, with the error set, once cancelled. */
bool control_proceed(const Control *control, GError **error);

void control_report(const Control *control, Progress progress);
