/* A study of many runs, such as a tuning, on a thread of its own, reporting to the main loop. */
#pragma once

#include "base/control.h"
#include "pipeline/job.h"

/* Returns the outcome, or NULL with the error set. */
typedef void *(*StudyWork)(const JobRequest *request, const Control *control, GError **error);

typedef struct {
    double fraction;
    bool last; /* then one of the following is set */
    GError *error;
    void *outcome;
    GDestroyNotify outcome_free;
} StudyNews;

typedef struct Study Study;

/* `receive` gets the newest StudyNews and `data`. It may steal the news' members, and free the study. */
Study *study_start(StudyWork work, GDestroyNotify outcome_free, const JobRequest *request, GFunc receive,
                   void *data);

/* The last news still arrives. */
void study_cancel(Study *self);
bool study_cancelled(const Study *self);

/* Cancels it and waits for the thread. No news arrives afterwards. */
void study_free(Study *self);
