#include "pipeline/finish.h"

#include "analysis/verify/verify.h"
#include "generate/contacts/by_hand.h"
#include "generate/leave_out.h"
#include "generate/mend.h"
#include "generate/meshing/meshing.h"
#include "generate/reinforce/reinforce.h"
#include "generate/reroute.h"
#include "pipeline/needs.h"
#include "pipeline/step.h"

enum {
    MOST_MENDINGS = 6
};

static Supports *reinforce(const Job *job, const Supports *plain, const Points *bad_feet,
                           const Control *control) {
    Obstacle obstacle = step_obstacle(job);
    obstacle.bad_feet = bad_feet;
    return reinforce_supports(plain, &obstacle, &job->settings, control);
}

static Mender mender_of(const Job *job) {
    Mender mender = {.obstacle = step_obstacle(job),
                     .contacts_are_given = job_has_given_contacts(job),
                     .deleted = by_hand_deleted_places(job->contacts)};
    mender.obstacle.has_steep_tips = true; /* a new tip may lie on any face */
    return mender;
}

/* Supports as they were last verified. */
typedef struct {
    Supports *unmeshed, *meshed;
    Verdict *verdict;
    Simulation *simulation; /* of anchored supports, unless a stop came first */
} Checked;

static void checked_clear(Checked *checked) {
    g_clear_pointer(&checked->unmeshed, supports_unref);
    g_clear_pointer(&checked->meshed, supports_unref);
    g_clear_pointer(&checked->verdict, verdict_unref);
    g_clear_pointer(&checked->simulation, simulation_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Checked, checked_clear)

/* The verifier measures the real footprints on the mesh, so the supports are meshed, verified and mended in
 * turn until it finds nothing more to mend. */
static bool mend(const Job *job, Supports *start, bool is_anchored, Checked *checked, const Control *control,
                 GError **error) {
    /* The published method is left as it was published, holes and all. */
    bool is_published = job->settings.method == METHOD_PUBLISHED;
    g_auto(Mender) mender = mender_of(job);
    g_autoptr(Supports) plain = is_published
                                    ? supports_ref(start)
                                    : reroute_trapped(start, &mender.obstacle, &job->settings, control);
    mender.follows_neighbours = is_anchored;
    Rules rules = rules_of(&job->settings);
    int rounds = is_published ? 0 : MOST_MENDINGS;
    for (int round = 0; plain; round++) {
        checked_clear(checked);
        g_autoptr(Supports) whole = job->settings.sturdiness && !is_anchored
                                        ? reinforce(job, plain, &mender.bad_feet, control)
                                        : supports_ref(plain);
        checked->unmeshed = job->settings.cavity_supports
                                ? supports_ref(whole)
                                : leave_out_trapped(whole, job->solid, &job->settings, control);
        checked->meshed = meshing_run(checked->unmeshed, job->solid, job->obstacle, &rules, control);
        if (!needs_check(job, STAGE_VERIFY, control, error) || !control_proceed(control, error))
            return false;
        if (!job->settings.anchoring)
            control_report(control, (Progress){.stage = STAGE_VERIFY});
        checked->verdict =
            verify_supports(checked->meshed, job->solid, job->obstacle, &job->settings, control, error);
        if (!checked->verdict || !control_proceed(control, error))
            return false;
        g_autoptr(Supports) tried = g_steal_pointer(&plain);
        plain =
            round < rounds ? mender_run(&mender, tried, checked->meshed, checked->verdict, control) : NULL;
    }
    return control_proceed(control, error);
}

static Anchoring anchoring_of(const Job *job, const Obstacle *obstacle) {
    return (Anchoring){job->placed, obstacle, job->contacts, &job->settings};
}

static Simulation *simulate(Job *job, const Supports *meshed, double voxel_size_mm, const Control *control) {
    Settings settings = job->settings;
    settings.voxel_size_mm = voxel_size_mm;
    if (settings.anchoring && meshed->beams.count > 0 && !simulation_refusal(&settings)) {
        Obstacle obstacle = step_obstacle(job);
        Anchoring anchoring = anchoring_of(job, &obstacle);
        settings.max_warp_mm = anchor_warp_limit_mm(
            &anchoring, simulation_voxel_mm(job->placed, meshed, &settings), &job->pillars_warp, control);
    }
    return simulation_run(job->placed, meshed, &settings, control);
}

static bool is_verified(const Checked *checked) {
    return checked->verdict && checked->verdict->count == 0;
}

/* Whether a later design should replace the best so far. It is usually heavier, so it must be better. */
static bool is_better(const Job *job, const Checked *later, const Checked *best) {
    if (!best->simulation || !later->simulation)
        return !best->simulation;
    if (is_verified(later) != is_verified(best))
        return is_verified(later);
    return anchor_shortfall(later->meshed, later->simulation, &job->settings) <
           anchor_shortfall(best->meshed, best->simulation, &job->settings);
}

/* Replaces the trees in `best` by the best anchored design. Anchors change the tips' footprints, so each
 * design is mended before it is simulated and strengthened. */
static bool anchor(Job *job, Checked *best, const Control *control, GError **error) {
    Obstacle obstacle = step_obstacle(job);
    g_assert(best->unmeshed);
    Anchoring anchoring = anchoring_of(job, &obstacle);
    control_report(control, (Progress){.stage = STAGE_ANCHOR});
    g_autoptr(Anchorer) anchorer =
        best->unmeshed->beams.count ? anchorer_new(&anchoring, &job->pillars_warp, control) : NULL;
    g_autoptr(Supports) design = anchorer ? anchorer_choose(anchorer, best->unmeshed, control) : NULL;
    while (design) {
        g_autoptr(Supports) unmended = g_steal_pointer(&design);
        g_auto(Checked) latest = {0};
        if (!mend(job, unmended, true, &latest, control, error))
            return false;
        g_assert(latest.meshed);
        Relay relay;
        relay_init(&relay, control, 0);
        relay.reports = false;
        latest.simulation = control_stopped(control) ? NULL : simulate(job, latest.meshed, 0, &relay.control);
        design = anchorer_strengthen(anchorer, latest.unmeshed, latest.simulation, control);
        if (is_better(job, &latest, best)) {
            checked_clear(best);
            *best = latest;
            latest = (Checked){0};
        }
    }
    return step_end(job, STAGE_MESH, control, error);
}

bool finish_supports(Job *job, const Control *control, GError **error) {
    if (job->supports)
        return true;
    g_auto(Checked) checked = {0};
    if (!step_begin(STAGE_MESH, control, error) ||
        !mend(job, job->generated, false, &checked, control, error) ||
        (job->settings.anchoring && !anchor(job, &checked, control, error)))
        return false;
    job->supports = g_steal_pointer(&checked.meshed);
    job->verdict = g_steal_pointer(&checked.verdict);
    /* Designs are compared at the automatic size of voxel, so that the setting only judges the result. */
    if (job->settings.voxel_size_mm == 0)
        job->simulation = g_steal_pointer(&checked.simulation);
    return true;
}

bool finish_analyses(Job *job, const Control *control, GError **error) {
    if (job->strength)
        return true;
    if (!job->verdict && step_begin(STAGE_VERIFY, control, error))
        job->verdict =
            verify_supports(job->supports, job->solid, job->obstacle, &job->settings, control, error);
    if (!job->verdict ||
        !(job->holding = holding_estimate(job->placed, job->supports, &job->settings, control, error)))
        return false;
    job->strength = strength_estimate(job->supports, &job->settings);
    job->access = access_find(job->supports, job->solid, &job->settings, control);
    job->summary = job_summarize(job, control);
    return control_proceed(control, error);
}

bool finish_simulation(Job *job, const Control *control, GError **error) {
    if (job->simulation || !job->settings.simulate || control_stopped(control))
        return control_proceed(control, error);
    control_report(control, (Progress){.stage = STAGE_SIMULATE});
    job->simulation = simulate(job, job->supports, job->settings.voxel_size_mm, control);
    return control_proceed(control, error);
}
