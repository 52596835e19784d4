/* The search for the best orientation: a fast estimate of many build directions, then real runs of a few. */
#pragma once

#include "pipeline/job.h"
#include "pipeline/orient/candidate.h"

enum {
    MAX_CANDIDATES = 6
};

typedef struct Orientation {
    Candidate candidates[MAX_CANDIDATES]; /* the chosen one first, then from better to worse */
    size_t count;
    size_t directions; /* how many were estimated */
    Job *job;          /* of the chosen one, as pipeline_run would give it; its edits hold the pose */
} Orientation;

void orientation_free(Orientation *orientation);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Orientation, orientation_free)

/* The chosen pose and the given one are both run with the order's own settings, and the given one stays
 * unless it is beaten. Contacts set by hand or given with the order count for the given pose only.
 * Reports the fraction of the whole search; a stop cancels it. */
Orientation *orient_search(const JobRequest *request, const Control *control, GError **error);

/* NULL if the part cannot be built as given. */
const Candidate *orientation_given(const Orientation *orientation);
