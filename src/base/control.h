/* The one way in which a stage reports progress and learns that it should stop. */
#pragma once

#include <glib.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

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
    STAGE_ANCHOR, /* only if the settings ask for it; its output is that of STAGE_MESH */
    STAGE_VERIFY,
    STAGE_SIMULATE, /* only if the settings ask for it */
    STAGE_DONE,
} Stage;

/* What the stage is doing, for a progress line: "Pruning the lattice". */
const char *stage_activity(Stage stage);

/* Progress only passes these along, so this folder need not know them. */
struct Forest;
struct Generation;
struct Job;
struct Supports;

typedef enum {
    REQUEST_NONE,
    REQUEST_STOP,   /* search no further, but finish and verify the best result so far */
    REQUEST_CANCEL, /* give up; the call fails with ESPALIER_ERROR_CANCELLED */
} ControlRequest;

/* One report of progress. It is valid only during the callback; to keep a member, take a reference to it, or
 * call job_copy for the job. */
typedef struct {
    Stage stage;
    double fraction;       /* how much of this stage is done, from 0 to 1 */
    const struct Job *job; /* the outputs so far; NULL while reading */
    /* Previews, which come only if the control asks for them, and not with every report: */
    struct Forest *forest; /* the best trees so far, or NULL */
    /* A byte for each beam of the lattice: the share of the population that uses it, from 0 to 255. The first
     * reports have 255 for what pre-optimization leaves, and then for what the bound favours. Or NULL. */
    GBytes *alive;
    /* In STAGE_EVOLVE, once the bound is known: */
    unsigned generation;
    const struct Generation *history; /* one entry for each generation so far */
    double lower_bound_mm;
    struct Supports *supports; /* a preview in STAGE_ANCHOR: the design of this round; or NULL */
    size_t part_index;         /* in a build, the part that the job is of */
} Progress;

/* A caller zeroes a Control and fills in what it needs. It must outlive the call that it is passed to. */
typedef struct {
    unsigned threads; /* 0 means one for each processor */
    bool wants_previews;
    void (*on_progress)(const Progress *progress, void *data); /* on the calling thread; may block */
    void *data;
    /* Set by the engine: */
    atomic_int request;
    const struct Job *job;
    size_t part_index;
    int64_t *reporting_us; /* optional: the time that on_progress takes is added to it */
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

/* Returns false and sets the error if the work is cancelled. */
bool control_proceed(const Control *control, GError **error);

void control_report(const Control *control, Progress progress);

/* A study is made of many runs: a tuning, a sweep, or the search for an orientation. Each run gets a control
 * of its own, which reports the study's progress in place of the run's. Either request to the study cancels
 * the run, since half a study has no result. */
typedef struct {
    Control control; /* to pass to the run */
    const Control *study;
    double fraction; /* how much of the study is done */
    bool reports;    /* must be false unless the run is on the study's own thread */
} Relay;

void relay_init(Relay *relay, const Control *study, double fraction);
