/* A study is many runs: a tuning, a sweep, or the search for an orientation. Each run has a control of its
 * own, which takes the study's requests and reports the study's progress in place of the run's. A stop
 * cancels a run, since half a study has no result. */
#pragma once

#include "base/control.h"

typedef struct {
    Control control; /* for the run */
    const Control *study;
    double fraction; /* of the study */
    bool reports;    /* only a run on the study's own thread may */
} Relay;

void relay_init(Relay *relay, const Control *study, double fraction);
