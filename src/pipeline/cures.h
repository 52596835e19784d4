/* What to try against each fault and warning of a finished job. */
#pragma once

#include "pipeline/job.h"

typedef enum {
    CURE_NONE,
    CURE_SETTINGS,
    CURE_POSE,
    CURE_ARRANGE,
} CureKind;

typedef struct {
    CureKind kind;
    const char *label; /* for a button; in English, and marked for translation */
    char changes[96];  /* to the settings, as "key=value key=value" */
} Cure;

Cure cure_for_fault(const Job *job, FaultKind kind);
Cure cure_for_unreachable(const Job *job);
Cure cure_for_trapped(const Job *job);
Cure cure_for_risk(const Job *job, const Risk *risk);
Cure cure_for_weak_trees(const Job *job);
Cure cure_for_overloads(void);
