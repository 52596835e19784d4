#include "pipeline/pipeline.h"

#include "analysis/verify/columns.h"
#include "analysis/verify/verify.h"
#include "base/error.h"
#include "generate/columns/columns.h"
#include "generate/contacts/cover.h"
#include "generate/contacts/enforcers.h"
#include "generate/lattice/evolve.h"
#include "generate/lattice/forecast.h"
#include "generate/lattice/sources.h"
#include "generate/meshing/footings.h"
#include "generate/pillars.h"
#include "generate/refine/refine.h"
#include "generate/refine/straighten.h"
#include "generate/reinforce/reinforce.h"
#include "model/placement.h"
#include "model/plate.h"

#include <string.h>

/* Where a job's contacts come from: a cover of the overhangs, the user, the paint, or the paper's lattice. */

static bool method_takes_given_contacts(Method method, GError **error) {
    if (method != METHOD_COLUMN && method != METHOD_PUBLISHED)
        return true;
    g_set_error_literal(
        error, ESPALIER_ERROR, ESPALIER_ERROR_SETTING,
        method == METHOD_COLUMN
            ? "Columns hold the whole overhang, so they cannot use given contacts."
            : "The published method takes its contacts from the lattice, so it cannot use given ones.");
    return false;
}

/* Refuses a part that is off the plate, given contacts that the method cannot use, and settings that
 * imply too many contacts or lattice nodes. */
static bool contacting_check_limits(const Job *job, GError **error) {
    if (!plate_fits(&job->settings, job->solid->bounds, error))
        return false;
    if (job->given_contacts || edits_contacts(job->edits))
        return method_takes_given_contacts(job->settings.method, error);
    if (job->settings.method == METHOD_COLUMN)
        return true;
    Obstacle obstacle = obstacle_make(job->solid, job->solid, &job->settings);
    return cover_area_check_size(job->overhangs, &obstacle.rules, error) &&
           (!job->settings.use_lattice ||
            forecast_check_lattice(&obstacle, job->overhangs, &job->settings, error));
}

/* Pillars under an unsearched cover: something valid to look at while the searches run. */
static void preview_draft(const Job *job, CoverArea *cover_area, const Obstacle *obstacle,
                          const Control *control) {
    Settings hasty = job->settings;
    hasty.optimize_pattern = hasty.thin_contacts = false;
    g_autoptr(Contacts) contacts = cover_place(cover_area, &hasty, control);
    g_autoptr(Forest) pillars = pillars_build(obstacle, contacts, hasty.cavity_supports, control);
    g_autoptr(Forest) standing = forest_standing(pillars);
    if (!control_cancelled(control))
        control_report(control, (Progress){.stage = STAGE_CONTACTS, .forest = standing});
}

static Contacts *cover_overhangs(Job *job, const Obstacle *obstacle, const Control *control, GError **error) {
    g_autoptr(CoverArea) cover_area =
        cover_area_new(job->solid, job->overhangs, &obstacle->rules, control, error);
    if (!cover_area)
        return NULL;
    if (control->wants_previews && !control_stopped(control))
        preview_draft(job, cover_area, obstacle, control);
    Contacts *contacts = cover_place(cover_area, &job->settings, control);
    job->cover_area = g_steal_pointer(&cover_area);
    return contacts;
}

/* Fills in the contacts, and the demand or the stems that they came from. */
static bool contacting_run(Job *job, const Control *control, GError **error) {
    Obstacle obstacle = obstacle_make(job->solid, job->solid, &job->settings);
    /* The paper's contacts are wherever its lattice meets an overhang. */
    if (job->settings.method == METHOD_PUBLISHED) {
        job->stems =
            lattice_sources(&obstacle, job->overhangs, &job->settings, &job->contacts, control, error);
        return job->stems;
    }
    g_autoptr(Contacts) given = job->given_contacts ? contacts_ref(job->given_contacts)
                                                    : edits_contacts_on_plate(job->edits, &job->placement);
    g_autoptr(Contacts) needed =
        given ? cover_adopt(job->solid, given, error) : cover_overhangs(job, &obstacle, control, error);
    if (!needed)
        return false;
    job->contacts = enforcers_add_contacts(needed, job->solid, &obstacle.rules, control);
    return true;
}

/* The stages in order. Each does only what the job lacks, so a changed setting reruns no more
 * than it affects. */

/* Announces a stage, unless the job is cancelled. */
static bool begin(Stage stage, const Control *control, GError **error) {
    control_report(control, (Progress){.stage = stage});
    return control_proceed(control, error);
}

/* Notes a stop before the stage's output shows in the job, so that no later run builds on it.
 * False if the job is cancelled, and the output therefore unfit to keep. */
static bool end(Job *job, Stage stage, const Control *control, GError **error) {
    if (control_stopped(control))
        job->stopped_in = MIN(job->stopped_in, stage);
    return control_proceed(control, error);
}

static bool place(Job *job, const Control *control, GError **error) {
    if (!job->placed) {
        Pose pose = edits_pose(job->edits);
        if (!placement_check_size(job->part, pose.scale, error))
            return false;
        job->placement = placement_find(job->part, &pose, job->settings.lift_mm);
        g_autoptr(Mesh) placed = placement_apply(job->part->mesh, &job->placement);
        if (job->edits && job->edits->stroke_count &&
            !(job->painted = painted_new(placed, &job->placement, job->edits, control, error)))
            return false;
        job->placed = g_steal_pointer(&placed);
    }
    if (!job->solid && begin(STAGE_PLACE, control, error))
        job->solid = solid_new(job_surface(job), job->painted ? job->painted->paint : NULL, control, error);
    return job->solid;
}

static bool find_overhangs(Job *job, const Control *control, GError **error) {
    Rules rules = rules_of(&job->settings);
    if (!job->overhangs && begin(STAGE_OVERHANGS, control, error) &&
        (job->overhangs = overhangs_find(job->solid, &rules, control, error)))
        job->overhanging_faces = g_bytes_ref(job->overhangs->face_flags);
    return job->overhangs;
}

/* Before the slow stages, and before their memory is taken. */
static bool check_limits(Job *job, G_GNUC_UNUSED const Control *control, GError **error) {
    return job->pillars || contacting_check_limits(job, error);
}

static bool place_contacts(Job *job, const Control *control, GError **error) {
    return job->contacts || (begin(STAGE_CONTACTS, control, error) && contacting_run(job, control, error) &&
                             end(job, STAGE_CONTACTS, control, error));
}

static Obstacle obstacle_of(const Job *job) {
    Obstacle obstacle = obstacle_make(job->solid, job->solid, &job->settings);
    for (size_t i = 0; i < job->contacts->count; i++)
        obstacle.has_steep_tips |= job->contacts->items[i].normal.z > STEEP_NZ;
    return obstacle;
}

static bool build_lattice(Job *job, const Control *control, GError **error) {
    if (job->pillars)
        return true;
    if (!begin(STAGE_LATTICE, control, error))
        return false;
    Obstacle obstacle = obstacle_of(job);
    g_autoptr(Forest) pillars =
        job->stems ? forest_ref(job->stems)
                   : pillars_build(&obstacle, job->contacts, job->settings.cavity_supports, control);
    if (job->settings.use_lattice) {
        job->lattice = lattice_build(&obstacle, pillars, &job->settings, control, error);
        if (!job->lattice)
            return false;
        job->lattice_beams = control->wants_previews ? lattice_beams(job->lattice) : NULL;
    }
    job->pillars = g_steal_pointer(&pillars);
    return end(job, STAGE_LATTICE, control, error);
}

static bool prune_lattice(Job *job, const Control *control, GError **error) {
    if (job->evolution || !job->lattice)
        return true;
    return begin(STAGE_EVOLVE, control, error) &&
           (job->evolution = evolve(job->lattice, &job->settings, control, error)) &&
           end(job, STAGE_EVOLVE, control, error);
}

static bool straighten_paths(Job *job, const Control *control, GError **error) {
    if (job->straightened)
        return true;
    if (!begin(STAGE_STRAIGHTEN, control, error))
        return false;
    Obstacle obstacle = obstacle_of(job);
    job->straightened =
        straighten(job->evolution ? job->evolution->forest : job->pillars, &obstacle, control);
    job->unreachable_contacts = job->contacts->count - forest_count(job->straightened, NODE_TIP);
    return control_proceed(control, error);
}

static bool refine_trees(Job *job, const Control *control, GError **error) {
    if (job->refined)
        return true;
    if (!begin(STAGE_REFINE, control, error))
        return false;
    const Settings *settings = &job->settings;
    Obstacle obstacle = obstacle_of(job);
    g_autoptr(Forest) branched = settings->refine
                                     ? refine_branching(job->straightened, &obstacle, settings, control)
                                     : forest_copy(job->straightened);
    bool slides = settings->refine && settings->slide_tips && job->cover_area && settings->gap_mm == 0 &&
                  !control_stopped(control);
    job->refined =
        slides ? refine_sliding(branched, job->contacts, job->cover_area, &obstacle, settings, control)
               : g_steal_pointer(&branched);
    mark_sealed(job->refined, job->solid);
    return end(job, STAGE_REFINE, control, error);
}

static bool strengthen_trees(Job *job, const Control *control, GError **error) {
    if (job->forest)
        return true;
    Obstacle obstacle = obstacle_of(job);
    job->forest = job->settings.sturdiness
                      ? reinforce_supports(job->refined, &obstacle, &job->settings, control)
                      : forest_ref(job->refined);
    return control_proceed(control, error);
}

/* A mesh that the job has already, as from a project, is the one that is verified and written. */
static void share_mesh(Job *job, Shells *shells) {
    size_t size = (job->forest->count + 1) * sizeof *shells->first_face;
    if (job->supports) {
        mesh_unref(shells->mesh);
        shells->mesh = mesh_ref(job->supports);
        memcpy(shells->first_face, g_bytes_get_data(job->first_faces, NULL), size);
    } else {
        job->supports = mesh_ref(shells->mesh);
        job->first_faces = g_bytes_new(shells->first_face, size);
    }
}

static bool mesh_and_verify(Job *job, const Control *control, GError **error) {
    if (job->verdict)
        return true;
    if (!begin(STAGE_MESH, control, error))
        return false;
    Rules rules = rules_of(&job->settings);
    Shells shells = shells_build(job->forest, job->solid, &rules, control);
    if (!begin(STAGE_VERIFY, control, error)) {
        shells_clear(&shells);
        return false;
    }
    share_mesh(job, &shells);
    job->verdict = verify(job->solid, job->forest, &shells, &rules, control);
    struts_unref(job->struts);
    job->struts = struts_ref(shells.struts);
    strength_unref(job->strength);
    job->strength = strength_estimate(job->forest, &job->settings);
    job->summary = summary_of(job, control);
    shells_clear(&shells);
    return control_proceed(control, error);
}

static bool build_columns(Job *job, const Control *control, GError **error) {
    return job->columns || (begin(STAGE_CONTACTS, control, error) &&
                            (job->columns = columns_build(job->solid, job->solid, job->overhangs,
                                                          &job->settings, control, error)));
}

static bool raft_and_verify_columns(Job *job, const Control *control, GError **error) {
    if (job->verdict)
        return true;
    if (!begin(STAGE_VERIFY, control, error))
        return false;
    Rules rules = rules_of(&job->settings);
    job->contacts = job->contacts ? job->contacts : contacts_new(0);
    job->forest = job->forest ? job->forest : forest_new();
    struts_unref(job->struts);
    job->struts = struts_new();
    g_autoptr(Mesh) rafted = columns_on_raft(job->columns, job->solid, &rules, job->struts);
    job->supports = job->supports ? job->supports : mesh_ref(rafted);
    job->verdict = verify_columns(job->solid, job->supports, &job->settings, control, error);
    job->summary = summary_of(job, control);
    return job->verdict && control_proceed(control, error);
}

typedef bool (*Step)(Job *job, const Control *control, GError **error);

typedef struct {
    Stage stage;
    Step run;
} StagedStep;

/* Each list ends with STAGE_DONE. */
static const StagedStep beam_steps[] = {
    {STAGE_PLACE, place},
    {STAGE_OVERHANGS, find_overhangs},
    {STAGE_CONTACTS, check_limits},
    {STAGE_CONTACTS, place_contacts},
    {STAGE_LATTICE, build_lattice},
    {STAGE_EVOLVE, prune_lattice},
    {STAGE_STRAIGHTEN, straighten_paths},
    {STAGE_REFINE, refine_trees},
    {STAGE_MESH, strengthen_trees},
    {STAGE_MESH, mesh_and_verify},
    {STAGE_DONE, NULL},
};

static const StagedStep column_steps[] = {
    {STAGE_PLACE, place},
    {STAGE_OVERHANGS, find_overhangs},
    {STAGE_CONTACTS, check_limits},
    {STAGE_CONTACTS, build_columns},
    {STAGE_MESH, raft_and_verify_columns},
    {STAGE_DONE, NULL},
};

static bool is_search(Stage stage) {
    return stage >= STAGE_CONTACTS && stage <= STAGE_REFINE;
}

/* A restored result stands as it is, even if it was stopped; or else it is sought anew. So it is
 * for an order that ends among the searches, since that is after their outputs. */
static Stage first_to_rerun(const JobRequest *request) {
    Stage first = job_request_first_change(request);
    if (request->earlier->restored)
        return first > STAGE_REFINE && !is_search(request->until) ? first : MIN(first, STAGE_CONTACTS);
    return MIN(first, request->earlier->stopped_in);
}

/* A job for the order, with whatever of the earlier one still holds. */
static Job *start_job(const JobRequest *request) {
    Job *job = NULL;
    if (request->earlier && request->earlier->part == request->part) {
        job = job_copy(request->earlier);
        job_forget_from(job, first_to_rerun(request));
        contacts_unref(job->given_contacts);
        edits_unref(job->edits);
    } else {
        job = g_new0(Job, 1);
        job->part = part_ref(request->part);
    }
    job->given_contacts = contacts_ref(request->given_contacts);
    job->edits = edits_ref(request->edits);
    job->settings = settings_resolved(&request->settings);
    if (!job->restored)
        job->stopped_in = STAGE_DONE;
    return job;
}

Job *pipeline_run(const JobRequest *request, Control *control, GError **error) {
    g_autoptr(Job) job = start_job(request);
    control->job = job;
    bool succeeded = true;
    const StagedStep *steps = job->settings.method == METHOD_COLUMN ? column_steps : beam_steps;
    for (size_t i = 0; steps[i].run && succeeded && (!request->until || steps[i].stage < request->until); i++)
        succeeded = (job->restored && is_search(steps[i].stage)) || steps[i].run(job, control, error);
    if (succeeded && job->verdict)
        control_report(control, (Progress){.stage = STAGE_DONE, .fraction = 1});
    control->job = NULL;
    return succeeded ? g_steal_pointer(&job) : NULL;
}
