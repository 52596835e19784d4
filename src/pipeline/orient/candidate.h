/* A pose that has had a real run, and how poses are compared. */
#pragma once

#include "pipeline/job.h"

typedef enum {
    ORIGIN_GIVEN,
    ORIGIN_AXIS,   /* an axis of the part or of the plate points down */
    ORIGIN_FLAT,   /* a large flat face does */
    ORIGIN_TILTED, /* any other direction */
} Origin;

/* What the user weighs. */
typedef struct {
    double volume_mm3;
    double marks; /* tips, and feet on the part */
    double height_mm;
} Figures;

typedef struct {
    Origin origin;
    Placement placement;
    Effort effort; /* of the run that the rest comes from */
    Figures figures;
    double score; /* see figures_score */
    bool verified;
    bool waives;       /* paint keeps supports from something that needs them */
    double unheld_mm2; /* for that reason or any other */
    Mesh *supports;
} Candidate;

/* Without a score. Release it with candidate_clear. */
Candidate candidate_of(const Job *finished, Origin origin);
void candidate_clear(Candidate *candidate);

/* There is no score unless this is above zero. */
double weights_total(const Settings *weights);

/* The weighted mean of the figures as shares of the reference's: less is better, and the reference gets 1. */
double figures_score(Figures figures, Figures reference, const Settings *weights);

/* Verified before not, all held before some waived, less unheld before more; then by score, then height. */
bool candidate_beats(const Candidate *a, const Candidate *b);

/* "tilted", for reports. */
const char *origin_key(Origin origin);
