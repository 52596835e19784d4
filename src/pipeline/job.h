/* A job supports one part of a build. It holds what was asked for, and the output of each stage that has
 * run. Outputs never change once made, so jobs and threads share them. */
#pragma once

#include "analysis/access/access.h"
#include "analysis/holding.h"
#include "analysis/simulate/simulate.h"
#include "analysis/strength.h"
#include "analysis/verify/verdict.h"
#include "generate/anchor/anchor.h"
#include "generate/contacts/cover_area.h"
#include "generate/lattice/evolve.h"
#include "generate/overhangs.h"
#include "model/build.h"
#include "model/painted.h"

/* The figures of a finished job. */
typedef struct {
    double volume_mm3;       /* the union of the supports, outside the part */
    double block_volume_mm3; /* a solid fill under the overhangs, for comparison */
    double mass_g, cost;
    double length_mm;
    double thickest_beam_mm;                  /* its diameter */
    double lattice_length_mm, lower_bound_mm; /* both on the lattice, before straightening */
    size_t contacts;                          /* a column or a post counts as one */
    size_t beams, feet_on_part;
    size_t braces;               /* also counted among the beams */
    size_t unreachable_contacts; /* left without a support, since they have no way down */
    size_t trapped_contacts, trapped_feet;
    size_t sealed_contacts;   /* those of the trapped ones that lie in a closed void */
    size_t left_out_contacts; /* left without a support, since it would be trapped */
    double trapped_mm3;
    double marks_mm2;           /* the area of tips and feet on the part */
    double self_supporting_mm2; /* overhang, in plan */
    size_t columns, posts;
    double too_low_mm2; /* overhang, in plan, that is too low for the columns' ratio */
    unsigned generations;
    SearchSpace whole_space, reduced_space; /* before and after pre-optimization */
} Summary;

/* Adds the figures of another part. */
void summary_add(Summary *sum, const Summary *more);

/* How far the pruned lattice is above its lower bound, in percent. It is rounded up to a tenth, so that
 * "within" stays true. It is 0 at the bound, and negative if no lattice was pruned. */
double summary_gap_percent(const Summary *summary);

/* Every shared output, as X(type, prefix of its ref and unref, member, the stage that makes it). The members
 * of Job, their copying and their dropping all follow from this list. An output is NULL until its stage has
 * run, and stays NULL if the method has no use for it. */
#define JOB_OUTPUTS(X)                                                                                       \
    /* The part on the plate, and the same with its faces divided to follow any paint. */                    \
    X(Mesh, mesh, placed, STAGE_PLACE)                                                                       \
    X(Painted, painted, painted, STAGE_PLACE)                                                                \
    /* What is to be supported, and all that is in the way. */                                               \
    X(Solid, solid, solid, STAGE_PLACE)                                                                      \
    X(Solid, solid, obstacle, STAGE_PLACE)                                                                   \
    X(Overhangs, overhangs, overhangs, STAGE_OVERHANGS)                                                      \
    /* The area to cover, unless the contacts were given, and a whole cover of it by upright tips. */        \
    X(CoverArea, cover_area, cover_area, STAGE_CONTACTS)                                                     \
    X(Contacts, contacts, contacts, STAGE_CONTACTS)                                                          \
    /* The searches, from a way down for each contact to straight trees. */                                  \
    X(Forest, forest, pillars, STAGE_LATTICE)                                                                \
    X(Lattice, lattice, lattice, STAGE_LATTICE)                                                              \
    X(GBytes, job_bytes, lattice_beams, STAGE_LATTICE) /* for previews; see lattice_beams() */               \
    X(Evolution, evolution, evolution, STAGE_EVOLVE)                                                         \
    X(Forest, forest, straightened, STAGE_STRAIGHTEN)                                                        \
    /* What the method made, and the same once it is reinforced, meshed and given its footings. */           \
    X(Supports, supports, generated, STAGE_REFINE)                                                           \
    X(Supports, supports, supports, STAGE_MESH)                                                              \
    X(Strength, strength, strength, STAGE_VERIFY)                                                            \
    X(Holding, holding, holding, STAGE_VERIFY)                                                               \
    X(Access, access, access, STAGE_VERIFY)                                                                  \
    X(Verdict, verdict, verdict, STAGE_VERIFY)                                                               \
    /* Only if the layout of the build has added faults: the verdict without them. */                        \
    X(Verdict, verdict, verdict_alone, STAGE_VERIFY)                                                         \
    /* It is also missing if a stop came before it was done. */                                              \
    X(Simulation, simulation, simulation, STAGE_SIMULATE)

/* What has become of the supports that were read from a project. */
typedef enum {
    SAVED_UNTOUCHED, /* there were none, or nothing that bears on them has changed */
    SAVED_KEPT,      /* they verify under the new terms */
    SAVED_REMESHED,  /* the saved trees or columns got other tips, thicknesses or footings */
    SAVED_REPLACED,  /* the settings or the edits ask for other supports */
    SAVED_FAILED,    /* they did not verify under the new terms, and were replaced */
} SavedFate;

typedef struct Job {
    Build build;
    size_t part_index;
    Settings settings; /* resolved */

#define DECLARE_OUTPUT(Type, prefix, member, stage) Type *member;
    JOB_OUTPUTS(DECLARE_OUTPUT)
#undef DECLARE_OUTPUT

    Placement placement;        /* comes with `placed` */
    int octree_level;           /* comes with columns: the level of the finest octants */
    Summary summary;            /* comes with `verdict` */
    PillarsWarp pillars_warp;   /* comes with anchored `supports`, and saves the simulation a solve */
    double seconds[STAGE_DONE]; /* that each stage took, in this run or the one whose output was kept */
    Stage stopped_in;           /* the first stage that a stop cut short, or STAGE_DONE */
    /* The supports were read from a project. They are verified like any others, but the searches that found
     * them have left nothing to build on. */
    bool restored;
    bool saved_on_trial;  /* the terms have changed since, so they stay only if they verify */
    SavedFate saved_fate; /* later runs inherit it, so that a cancelled run cannot hide it */
} Job;

/* Cheap, since the copy shares every output. */
Job *job_copy(const Job *job);
void job_free(Job *job);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Job, job_free)

/* Drops the outputs of a stage and of all later ones. */
void job_forget_from(Job *job, Stage stage);

/* The figures of a job whose supports are meshed. */
Summary job_summarize(const Job *job, const Control *control);

/* How long the whole job would take if it had nothing to build on. */
double job_seconds(const Job *job);

/* Adds faults to the verdict of a finished job that is not yet shared. A later run does not inherit them. */
void job_add_layout_faults(Job *job, const Faults *faults);

/* Of the placed part and whatever supports it has. */
Box job_bounds(const Job *job);

static inline Part *job_part(const Job *job) {
    return job->build.parts[job->part_index].part;
}

static inline Edits *job_edits(const Job *job) {
    return job->build.parts[job->part_index].edits;
}

/* Those that were given on the plate, or NULL. */
static inline Contacts *job_given_contacts(const Job *job) {
    return job->build.parts[job->part_index].given_contacts;
}

static inline bool job_has_given_contacts(const Job *job) {
    return job_given_contacts(job) || edits_contacts(job_edits(job));
}

/* The mesh whose faces the solid, the contacts and the overhangs refer to. */
static inline Mesh *job_surface(const Job *job) {
    return job->painted ? job->painted->mesh : job->placed;
}

/* Whether the job is finished and keeps the whole promise. */
static inline bool job_verified(const Job *job) {
    return job->verdict && job->verdict->count == 0;
}

/* Whether a finished job was asked for a raft and has none, since no foot stands where one could lie. */
static inline bool job_lacks_raft(const Job *job) {
    return job->settings.raft && job->supports->struts && job->supports->struts->raft.count == 0;
}

/* What a job is asked to do. It borrows its members, unless it came from job_request_copy. */
typedef struct {
    Build build;
    size_t part_index; /* the part to support; the build's other parts are in its way */
    Settings settings;
    /* Optional: a job, finished or not, whose outputs are kept wherever they still fit this request. */
    const Job *earlier;
    /* Optional: the job ends, unfinished, just before this stage. */
    Stage until;
} JobRequest;

/* The part to support with its edits; all NULL if the build is empty. */
BuildPart job_request_target(const JobRequest *request);

/* The first stage whose output in the earlier job does not fit the request, or STAGE_DONE if all fit. It is
 * STAGE_READ if there is no earlier job, or if that is of another part. */
Stage job_request_first_change(const JobRequest *request);

/* A copy that holds its own references, as another thread needs. Release it with job_request_clear. */
JobRequest job_request_copy(const JobRequest *request);

/* The same, with other edits. Contacts that were given on the plate are dropped, since the pose may differ.
 */
JobRequest job_request_with_edits(const JobRequest *request, Edits *edits);

void job_request_clear(JobRequest *copy);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(JobRequest, job_request_clear)
