/* A part, its settings and the output of each stage that has run. */
#pragma once

#include "analysis/strength.h"
#include "analysis/verify/verify.h"
#include "generate/forest.h"
#include "generate/lattice/evolve.h"
#include "geometry/solid.h"
#include "model/columns.h"
#include "model/contacts.h"
#include "model/painted.h"
#include "model/part.h"
#include "model/settings.h"
#include "model/struts.h"

typedef struct {
    double volume_mm3; /* the union of the supports, outside the part */
    double block_volume_mm3;
    double mass_g, cost; /* of volume_mm3 */
    double length_mm;
    double lattice_length_mm, lower_bound_mm; /* both on the lattice, before straightening */
    size_t contacts, beams, feet_on_part;
    size_t braces;               /* among the beams */
    size_t sealed_contacts;      /* in cavities from which their supports cannot be removed */
    size_t unreachable_contacts; /* left without a beam by plate_only or cavity_supports */
    size_t columns, posts;
    double too_low_mm2; /* overhang, in plan, that is too low for the ratio */
    unsigned generations;
    SearchSpace whole_space, reduced_space; /* before and after pre-optimization */
} Summary;

/* A member is NULL until its stage has run. */
typedef struct Job {
    Part *part;
    Settings settings; /* resolved */
    Edits *edits;      /* as ordered, if any */
    Placement placement;
    Mesh *placed;     /* the part on the plate */
    Painted *painted; /* stays NULL without paint */
    struct Solid *solid;
    struct Overhangs *overhangs;
    GBytes *overhanging_faces;    /* a byte for each face of job_surface, not zero if it overhangs */
    Contacts *given_contacts;     /* as ordered, if any */
    struct CoverArea *cover_area; /* stays NULL with given contacts */
    Contacts *contacts;           /* a whole cover by upright tips; those of the forest slide a little */
    Forest *stems;                /* for `published` only; see lattice_sources */
    Forest *pillars;
    struct Lattice *lattice; /* stays NULL where none is used */
    GBytes *lattice_beams;   /* six floats a beam: its upper end, then its lower */
    struct Evolution *evolution;
    Forest *straightened;
    Forest *refined;
    Forest *forest;   /* the same, thickened and braced if the settings ask */
    Columns *columns; /* for `column` only; the contacts and the forest are then empty */
    Mesh *supports;
    Struts *struts;
    Strength *strength;
    GBytes *first_faces; /* of each node's beam among the supports, as in Shells; NULL with columns */
    Verdict *verdict;
    Summary summary;
    Stage stopped_in; /* the first stage that a stop cut short, or STAGE_DONE */
    size_t unreachable_contacts;
    /* The result comes from a project. It is verified like any other, but the searches have left nothing
     * to build on. */
    bool restored;
} Job;

/* Cheap: the copy shares every output. */
Job *job_copy(const Job *job);
void job_free(Job *job);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Job, job_free)

/* Drops the outputs of a stage and of all after it. */
void job_forget_from(Job *job, Stage stage);

/* The mesh whose faces the solid, the contacts and the overhangs refer to. */
static inline Mesh *job_surface(const Job *job) {
    return job->painted ? job->painted->mesh : job->placed;
}

/* Whether the job is finished and keeps the whole promise. */
static inline bool job_verified(const Job *job) {
    return job->verdict && job->verdict->count == 0;
}

/* What a job is asked to be. It borrows its members, unless it came from job_request_copy. */

typedef struct {
    Part *part;
    Settings settings;
    /* Optional: a job, finished or not, whose outputs are kept where the settings and edits still allow. */
    const Job *earlier;
    /* Optional: contacts to use instead of placing them; only their positions on the plate are read. */
    Contacts *given_contacts;
    /* Optional: the pose, the paint, and contacts that count if none are given above. */
    Edits *edits;
    /* Optional: the job ends, unfinished, where this stage would start. */
    Stage until;
} JobRequest;

/* The first stage at which the earlier job, which must be of the same part, departs from the order; or
 * STAGE_DONE. */
Stage job_request_first_change(const JobRequest *request);

/* One that holds its own references, for another thread. */
JobRequest job_request_copy(const JobRequest *request);
void job_request_clear(JobRequest *copy);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(JobRequest, job_request_clear)

/* Marks the nodes that lie in cavities. */
void mark_sealed(Forest *forest, const Solid *solid);

/* The figures of a job whose supports are meshed. */
Summary summary_of(const Job *job, const Control *control);

/* How far the pruned lattice is above its lower bound, in percent. It is rounded up to a tenth, so that
 * "within" stays true; 0 at the bound, and negative if no lattice was pruned. */
double summary_gap_percent(const Summary *summary);
