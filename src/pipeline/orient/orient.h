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

/* Runs both the chosen pose and the given one with the request's own settings, and keeps the given pose
 * unless it is beaten. Contacts that were set by hand or given with the request apply to the given pose only.
 * Progress is reported as a fraction of the whole search, and a stop cancels it. */
Orientation *orient_search(const JobRequest *request, const Control *control, GError **error);

/* Returns the candidate for the given pose, or NULL if the part cannot be built as given. */
const Candidate *orientation_given(const Orientation *orientation);
