/* A pose that has had a real run, and how poses are compared. */
#pragma once

#include "pipeline/job.h"

typedef enum {
    ORIGIN_GIVEN,
    ORIGIN_AXIS,   /* an axis of the part or of the plate points down */
    ORIGIN_FLAT,   /* a large flat face points down */
    ORIGIN_TILTED, /* any other direction */
} Origin;

typedef struct {
    double volume_mm3;
    double marks_mm2, height_mm; /* the user's weights apply to these and to the volume */
    double touches;              /* the places where supports touch the part: tips, and feet on it */
    double trapped;              /* those of them that cannot be removed */
} Figures;

typedef struct {
    Origin origin;
    Placement placement;
    Effort effort; /* of the run that gave the figures below */
    Figures figures;
    double score; /* see figures_score */
    bool verified, comes_off;
    bool waives;           /* something that needs supports goes without, by the user's choice */
    double unheld_mm2;     /* the overhang left unheld, by choice or otherwise */
    double seat_load;      /* the worst stress from any section, as a share of the strength; see holding.h */
    double simulated_load; /* the worst risk against its limit, if the pose was simulated; at least 1 */
    Mesh *supports;
} Candidate;

/* The score is left for the caller to set. Release the result with candidate_clear. */
Candidate candidate_of(const Job *finished, Origin origin);
void candidate_clear(Candidate *candidate);

static inline bool candidate_holds(const Candidate *candidate) {
    return candidate->seat_load <= 1 && candidate->simulated_load <= 1;
}

/* The sum of the three weights. A score is defined only if this is above zero. */
double figures_weights_total(const Settings *weights);

/* The weighted mean of the figures as shares of the reference's: less is better, and the reference gets 1. */
double figures_score(Figures figures, Figures reference, const Settings *weights);

/* The factor by which trapped supports count against a score. Four times as many double it. */
static inline double figures_trapping_factor(Figures figures) {
    return sqrt(1 + figures.trapped);
}

/* Whether `a` is the better pose. A verified pose beats one that is not, then one that waives nothing wins,
 * then the one with less unheld area, then one whose tips and trunks suffice, then one whose supports all
 * come off, then one that the simulation passes. After that the score decides, times any simulated overload
 * and the trapping factor, and with a small advantage for the given pose, and last the height. */
bool candidate_beats(const Candidate *a, const Candidate *b);

/* The name of an origin in reports, such as "tilted". */
const char *origin_key(Origin origin);
