/* Where the parts of a build lie, and what follows from that for the job of each. */
#pragma once

#include "pipeline/job.h"

typedef struct {
    Settings settings; /* the part's own; the lift includes its offset */
    Box bounds;        /* on the plate */
    Solid *solid;      /* at home; made when first needed */
    Solid *supports;   /* likewise, of its finished supports */
} LaidPart;

/* It borrows the build. */
typedef struct {
    const Build *build;
    Box plate;
    LaidPart *parts;
} Layout;

Layout layout_make(const Build *build, const Settings *settings);
void layout_clear(Layout *layout);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Layout, layout_clear)

/* The request for a part as if it were alone on the plate. Release it with job_request_clear. */
JobRequest layout_request_alone(const Layout *layout, size_t index);

/* The same among all that its supports could reach: the plate's edge, the other parts, and the supports of
 * those before it, whose jobs must be finished. */
JobRequest layout_request_crowded(const Layout *layout, size_t index, Job *const *jobs);

/* Whether a job was run on such a request, and that differs from being alone. */
bool layout_job_is_crowded(const Job *job);

/* Adds a fault, in home coordinates, if the part collides with another, leaves the plate or is too tall. */
bool layout_check_part(Layout *layout, size_t index, Faults *faults, GError **error);

/* Adds a fault if the supports of jobs[index] come that near to another part or to the supports of one before
 * it, or leave the plate. */
bool layout_check_supports(Layout *layout, size_t index, Job *const *jobs, double distance_mm, Faults *faults,
                           GError **error);
