/* The faults, warnings and notes of a finished job, each with the places where it occurs. */
#pragma once

#include "base/list.h"
#include "pipeline/cures.h"

/* The fault comes first, then the warnings up to FINDING_WEAK, then the notes. */
typedef enum {
    FINDING_FAULT,
    FINDING_UNREACHABLE,
    FINDING_TRAPPED,
    FINDING_RISK,       /* from the simulation */
    FINDING_OVERLOADED, /* too little holds a section */
    FINDING_WEAK,
    FINDING_BLOCKED, /* left unheld by the user's choice */
    FINDING_TOO_LOW, /* an overhang too low for the columns' volume ratio */
    FINDING_ISLANDS,
    FINDING_EDGES,
} FindingKind;

/* Points that lie close enough to be seen together. */
typedef struct {
    Vec3 at;      /* the first of the points */
    size_t first; /* that point's index in the job's list of faults, warnings or the like */
    Box bounds;
} FindingPlace;

typedef struct {
    FindingKind kind;
    int variety;  /* the FaultKind of a fault, the RiskKind of a risk, or the Measure of a weak tree */
    size_t count; /* the number of points in all its places */
    LIST(FindingPlace) places;
} Finding;

typedef LIST(Finding) FindingList;

/* The job must be finished. */
FindingList finding_list_make(const Job *job, Box part_bounds);
void finding_list_clear(FindingList *list);

/* The cure for its worst place. Notes have none. */
Cure finding_cure(const Finding *finding, const Job *job);
