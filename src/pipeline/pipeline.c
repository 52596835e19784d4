/* The stages in order. Every method prepares the part in the same way, generates its Supports by steps of its
 * own, and is finished in the same way. A step does nothing if the job already has its output, so a changed
 * setting reruns no more than it affects. */
#include "pipeline/pipeline.h"

#include "base/error.h"
#include "generate/columns/columns.h"
#include "generate/contacts/by_hand.h"
#include "generate/contacts/cover.h"
#include "generate/contacts/enforcers.h"
#include "generate/lattice/forecast.h"
#include "generate/lattice/sources.h"
#include "generate/leave_out.h"
#include "generate/pillars.h"
#include "generate/refine/refine.h"
#include "generate/refine/straighten.h"
#include "model/placement.h"
#include "model/plate.h"
#include "pipeline/finish.h"
#include "pipeline/needs.h"
#include "pipeline/reuse.h"
#include "pipeline/step.h"

static bool place_part(Job *job, const Control *control, GError **error) {
    if (job->placed)
        return true;
    const Edits *edits = job_edits(job);
    Pose pose = edits_pose(edits);
    if (!placement_check_size(job_part(job), pose.scale, error) ||
        !needs_check(job, STAGE_PLACE, control, error))
        return false;
    job->placement = placement_find(job_part(job), &pose, job->settings.lift_mm);
    g_autoptr(Mesh) placed = placement_apply(job_part(job)->mesh, &job->placement);
    if (edits && edits->stroke_count &&
        !(job->painted = painted_new(placed, &job->placement, edits, control, error)))
        return false;
    job->placed = g_steal_pointer(&placed);
    return true;
}

static bool index_part(Job *job, const Control *control, GError **error) {
    if (job->obstacle)
        return true;
    if (!step_begin(STAGE_PLACE, control, error))
        return false;
    g_autoptr(Solid) solid =
        solid_new(job_surface(job), job->painted ? job->painted->paint : NULL, control, error);
    if (!solid || !(job->obstacle = build_obstacle(&job->build, job->part_index, solid, job->settings.lift_mm,
                                                   control, error)))
        return false;
    job->solid = g_steal_pointer(&solid);
    return true;
}

static bool find_overhangs(Job *job, const Control *control, GError **error) {
    Rules rules = rules_of(&job->settings);
    if (!job->overhangs && step_begin(STAGE_OVERHANGS, control, error))
        job->overhangs = overhangs_find(job->solid, &rules, control, error);
    return job->overhangs;
}

static bool refuse_given_contacts(Method method, GError **error) {
    g_set_error_literal(
        error, ESPALIER_ERROR, ESPALIER_ERROR_SETTING,
        method == METHOD_COLUMN
            ? "Columns hold the whole overhang, so they cannot use given contacts."
            : "The published method takes its contacts from the lattice, so it cannot use given ones.");
    return false;
}

/* Refuses a job that is impossible or too large, before the slow stages take their time and memory. */
static bool check_limits(Job *job, G_GNUC_UNUSED const Control *control, GError **error) {
    Method method = job->settings.method;
    if (job->lattice)
        return true;
    if (!plate_fits(&job->settings, job->solid->bounds, error))
        return false;
    if ((method == METHOD_COLUMN || method == METHOD_PUBLISHED) &&
        (job_given_contacts(job) || edits_change_contacts(job_edits(job))))
        return refuse_given_contacts(method, error);
    if (job_has_given_contacts(job))
        return true;
    if (method == METHOD_COLUMN) /* it checks its own size */
        return true;
    Obstacle obstacle = step_obstacle(job);
    return cover_area_check_size(job->overhangs, &obstacle.rules, error) &&
           (!job->settings.use_lattice ||
            forecast_check_lattice(&obstacle, job->overhangs, &job->settings, error));
}

/* Reports pillars under a hasty cover, so that there is something valid to look at while the searches run. */
static void preview_pillars(const Job *job, CoverArea *cover_area, const Control *control) {
    Obstacle obstacle = step_obstacle(job);
    Settings hasty = job->settings;
    hasty.optimize_pattern = hasty.thin_contacts = false;
    g_autoptr(Contacts) contacts = cover_place(cover_area, &hasty, control);
    g_autoptr(Forest) pillars = pillars_build(&obstacle, contacts, control);
    g_autoptr(Forest) standing = forest_standing(pillars);
    if (!control_cancelled(control))
        control_report(control, (Progress){.stage = STAGE_CONTACTS, .forest = standing});
}

static Contacts *cover_overhangs(Job *job, const Rules *rules, const Control *control, GError **error) {
    g_autoptr(CoverArea) cover_area = cover_area_new(job->solid, job->overhangs, rules, control, error);
    if (!cover_area)
        return NULL;
    if (control->wants_previews && !control_stopped(control))
        preview_pillars(job, cover_area, control);
    Contacts *contacts = cover_place(cover_area, &job->settings, control);
    job->cover_area = g_steal_pointer(&cover_area);
    return contacts;
}

static Contacts *apply_changes_by_hand(const Job *job, Contacts *contacts, const Rules *rules,
                                       GError **error) {
    const Edits *edits = job_edits(job);
    if (!edits)
        return contacts_ref(contacts);
    g_autoptr(Contacts) deleted = edits_contacts_on_plate(edits->deleted, &job->placement);
    g_autoptr(Contacts) added = edits_contacts_on_plate(edits->added, &job->placement);
    return by_hand_apply(contacts, deleted, added, job->solid, rules, error);
}

/* Takes the user's contacts or else covers the overhangs, and adds the contacts that enforcers ask for. */
static bool place_contacts(Job *job, const Control *control, GError **error) {
    if (job->contacts)
        return true;
    if (!step_begin(STAGE_CONTACTS, control, error))
        return false;
    Rules rules = rules_of(&job->settings);
    g_autoptr(Contacts) given =
        job_given_contacts(job) ? contacts_ref(job_given_contacts(job))
                                : edits_contacts_on_plate(edits_contacts(job_edits(job)), &job->placement);
    g_autoptr(Contacts) needed =
        given ? cover_adopt(job->solid, given, error) : cover_overhangs(job, &rules, control, error);
    if (!needed)
        return false;
    g_autoptr(Contacts) enforced = enforcers_add_contacts(needed, job->solid, &rules, control);
    g_autoptr(Contacts) changed = apply_changes_by_hand(job, enforced, &rules, error);
    if (!changed)
        return false;
    job->contacts = job->settings.cavity_supports
                        ? contacts_ref(changed)
                        : leave_out_contacts(changed, job->solid, &job->settings, control);
    return step_end(job, STAGE_CONTACTS, control, error);
}

/* The published method has its contacts wherever the lattice meets an overhang. Each comes with its first
 * beam, which takes the place of a pillar. */
static bool find_lattice_sources(Job *job, const Control *control, GError **error) {
    if (job->pillars)
        return true;
    job_forget_from(job, STAGE_CONTACTS);
    Obstacle obstacle = step_obstacle(job);
    return step_begin(STAGE_CONTACTS, control, error) &&
           (job->pillars =
                lattice_sources(&obstacle, job->overhangs, &job->settings, &job->contacts, control, error)) &&
           step_end(job, STAGE_CONTACTS, control, error);
}

static bool build_lattice(Job *job, const Control *control, GError **error) {
    if (job->settings.use_lattice ? job->lattice != NULL : job->pillars != NULL)
        return true;
    if (!step_begin(STAGE_LATTICE, control, error))
        return false;
    Obstacle obstacle = step_obstacle(job);
    g_autoptr(Forest) pillars =
        job->pillars ? forest_ref(job->pillars) : pillars_build(&obstacle, job->contacts, control);
    if (job->settings.use_lattice) {
        job->lattice = lattice_build(&obstacle, pillars, &job->settings, control, error);
        if (!job->lattice)
            return false;
        job->lattice_beams = control->wants_previews ? lattice_beams(job->lattice) : NULL;
    }
    forest_unref(job->pillars);
    job->pillars = g_steal_pointer(&pillars);
    return step_end(job, STAGE_LATTICE, control, error);
}

static bool prune_lattice(Job *job, const Control *control, GError **error) {
    if (job->evolution || !job->lattice)
        return true;
    return step_begin(STAGE_EVOLVE, control, error) &&
           (job->evolution = evolve(job->lattice, &job->settings, control, error)) &&
           step_end(job, STAGE_EVOLVE, control, error);
}

static bool straighten_paths(Job *job, const Control *control, GError **error) {
    if (job->straightened)
        return true;
    if (!step_begin(STAGE_STRAIGHTEN, control, error))
        return false;
    Obstacle obstacle = step_obstacle(job);
    job->straightened =
        straighten(job->evolution ? job->evolution->forest : job->pillars, &obstacle, control);
    return control_proceed(control, error);
}

/* Notes in new supports which of the contacts have got none. */
static void note_bare_contacts(Supports *supports, const Contacts *contacts, size_t tip_count) {
    supports->unreachable = contacts->count - tip_count;
    for (size_t i = 0; i < contacts->count; i++) {
        supports->unreachable -= contact_is_absent(&contacts->items[i]);
        if (contacts->items[i].is_left_out)
            supports_leave_out(supports, contacts->items[i].at);
    }
}

static bool refine_trees(Job *job, const Control *control, GError **error) {
    if (job->generated)
        return true;
    if (!step_begin(STAGE_REFINE, control, error))
        return false;
    const Settings *settings = &job->settings;
    Obstacle obstacle = step_obstacle(job);
    g_autoptr(Forest) branched = settings->refine
                                     ? refine_branching(job->straightened, &obstacle, settings, control)
                                     : forest_ref(job->straightened);
    bool slides = settings->refine && settings->slide_tips && job->cover_area && settings->gap_mm == 0 &&
                  !control_stopped(control);
    g_autoptr(Forest) refined =
        slides ? refine_sliding(branched, job->contacts, job->cover_area, &obstacle, settings, control)
               : forest_ref(branched);
    job->generated = forest_supports(refined, obstacle.rules.beam_radius_mm);
    note_bare_contacts(job->generated, job->contacts, forest_count(job->straightened, NODE_TIP));
    return step_end(job, STAGE_REFINE, control, error);
}

static bool build_columns(Job *job, const Control *control, GError **error) {
    if (job->generated)
        return true;
    if (!step_begin(STAGE_CONTACTS, control, error))
        return false;
    job->generated = columns_build(job->solid, job->obstacle, job->overhangs, &job->settings,
                                   &job->octree_level, control, error);
    /* Heads hold whole areas, so there are no points to list. */
    if (!job->contacts)
        job->contacts = contacts_new(0);
    return job->generated;
}

typedef struct {
    Stage stage;
    bool (*run)(Job *job, const Control *control, GError **error);
} Step;

/* Each list ends with an empty step. */
static const Step preparing_steps[] = {
    {STAGE_PLACE, place_part},
    {STAGE_PLACE, index_part},
    {STAGE_OVERHANGS, find_overhangs},
    {0},
};

/* Cones are trees with the searches switched off; see settings_resolved. */
static const Step tree_steps[] = {
    {STAGE_CONTACTS, check_limits},
    {STAGE_CONTACTS, place_contacts},
    {STAGE_LATTICE, build_lattice},
    {STAGE_EVOLVE, prune_lattice},
    {STAGE_STRAIGHTEN, straighten_paths},
    {STAGE_REFINE, refine_trees},
    {0},
};

static const Step published_steps[] = {
    {STAGE_CONTACTS, check_limits},
    {STAGE_CONTACTS, find_lattice_sources},
    {STAGE_LATTICE, build_lattice},
    {STAGE_EVOLVE, prune_lattice},
    {STAGE_STRAIGHTEN, straighten_paths},
    {STAGE_REFINE, refine_trees},
    {0},
};

static const Step column_steps[] = {
    {STAGE_CONTACTS, check_limits},
    {STAGE_CONTACTS, build_columns},
    {0},
};

static const Step *const generating_steps[] = {
    [METHOD_TREE] = tree_steps,
    [METHOD_PUBLISHED] = published_steps,
    [METHOD_CONE] = tree_steps,
    [METHOD_COLUMN] = column_steps,
};

static const Step finishing_steps[] = {
    {STAGE_MESH, finish_supports},
    {STAGE_VERIFY, finish_analyses},
    {0},
};

static const Step simulating_steps[] = {
    {STAGE_SIMULATE, finish_simulation},
    {0},
};

/* A caller may pause in a report, which is no time of the job's. */
static int64_t working_clock_us(const Control *control) {
    return g_get_monotonic_time() - *control->reporting_us;
}

static bool run_steps(const Step *steps, Job *job, Stage until, const Control *control, GError **error) {
    for (const Step *step = steps; step->run && step->stage < until; step++) {
        int64_t start_us = working_clock_us(control);
        if (!step->run(job, control, error))
            return false;
        job->seconds[step->stage] += (double)(working_clock_us(control) - start_us) / G_USEC_PER_SEC;
    }
    return true;
}

static bool run_stages(Job *job, Stage until, const Control *control, GError **error) {
    return run_steps(preparing_steps, job, until, control, error) &&
           (job->generated ||
            run_steps(generating_steps[job->settings.method], job, until, control, error)) &&
           run_steps(finishing_steps, job, until, control, error);
}

/* Keeps saved supports that verify under changed terms, and replaces those that do not. */
static bool settle_trial(Job *job, Stage until, const Control *control, GError **error) {
    if (!job->saved_on_trial || !job->verdict)
        return true;
    job->saved_on_trial = false;
    if (job_verified(job)) {
        job->saved_fate = MAX(job->saved_fate, SAVED_KEPT);
        return true;
    }
    job_forget_from(job, STAGE_CONTACTS);
    job->stopped_in = STAGE_DONE;
    job->saved_fate = SAVED_FAILED;
    return run_stages(job, until, control, error);
}

Job *pipeline_run(const JobRequest *request, Control *control, GError **error) {
    g_assert(request->part_index < request->build.count && job_request_target(request).part);
    g_autoptr(Job) job = reuse_start_job(request, control);
    Stage until = request->until ? request->until : STAGE_DONE;
    int64_t reporting_us = 0;
    control->job = job;
    control->reporting_us = &reporting_us;
    bool succeeded = run_stages(job, until, control, error) && settle_trial(job, until, control, error) &&
                     run_steps(simulating_steps, job, until, control, error);
    if (succeeded && job->verdict)
        control_report(control, (Progress){.stage = STAGE_DONE, .fraction = 1});
    control->job = NULL;
    control->reporting_us = NULL;
    return succeeded ? g_steal_pointer(&job) : NULL;
}
