#include "pipeline/reuse.h"

#include "generate/meshing/meshing.h"
#include "model/plate.h"

static bool only_judges(const SettingInfo *info, const Settings *settings) {
    return info->role == ROLE_JUDGES || (info->role == ROLE_LEAVES_OUT && settings->cavity_supports) ||
           (!settings->anchoring &&
            (info->role == ROLE_ANCHORS || (info->role == ROLE_SIZES && !settings->sturdiness)));
}

/* The first stage whose output the request wants made anew, even if the old one verifies. */
static Stage first_asked_for(const JobRequest *request) {
    const Settings *saved = &request->earlier->settings;
    JobRequest asked = *request;
    size_t count;
    const SettingInfo *table = settings_table(&count);
    for (const SettingInfo *info = table; info < table + count; info++) {
        bool is_idle = !setting_is_used(saved, info) && !setting_is_used(&request->settings, info);
        if (is_idle || only_judges(info, &request->settings))
            settings_set(&asked.settings, info, settings_get(saved, info), NULL);
    }
    return job_request_first_change(&asked);
}

static Supports *meshed_by(const Job *job, const Settings *settings, const Control *control) {
    Rules rules = rules_of(settings);
    rules.layer_mm = rules_of(&job->settings).layer_mm;
    return meshing_run(job->generated, job->solid, job->obstacle, &rules, control);
}

static bool same_footings(const Supports *a, const Supports *b) {
    if (a->solids.count != b->solids.count)
        return false;
    for (size_t i = 0; i < a->solids.count; i++) {
        FaceRange ours = a->solids.items[i].faces, theirs = b->solids.items[i].faces;
        if (ours.count != theirs.count)
            return false;
        for (uint32_t k = 0; k < ours.count; k++) {
            Triangle one = mesh_triangle(a->mesh, ours.first + k),
                     other = mesh_triangle(b->mesh, theirs.first + k);
            for (int corner = 0; corner < 3; corner++)
                if (!vec_equal(one.corner[corner], other.corner[corner]))
                    return false;
        }
    }
    return true;
}

/* Flares and the raft are cut to the clearance and the plate. A project does not hold their exact shapes,
 * from which the layers are made, but derives them from its settings. So a mesh may only be kept with
 * settings that give it the same footings. */
static bool footings_change(const Job *job, const Settings *now, const Control *control) {
    const Settings *was = &job->settings;
    bool same_room = was->clearance_mm == now->clearance_mm && was->plate_origin == now->plate_origin &&
                     vec_equal(was->plate_shift_mm, now->plate_shift_mm) &&
                     was->plate_width_mm == now->plate_width_mm && was->plate_depth_mm == now->plate_depth_mm;
    if (same_room || (!now->raft && now->foot_diameter_mm == 0))
        return false;
    g_autoptr(Supports) before = meshed_by(job, was, control);
    g_autoptr(Supports) after = meshed_by(job, now, control);
    return control_cancelled(control) || !same_footings(before, after);
}

/* A project keeps the supports, but nothing from the searches that found them. So its supports are either
 * kept whole, even if their search was stopped early, or generated again from the contacts on. The second
 * is also needed if the caller wants the output of a search, such as the lattice. */
static void reuse_saved(Job *job, const JobRequest *request, const Control *control) {
    Stage first = job_request_first_change(request), asked = first_asked_for(request);
    Settings now = settings_resolved(&request->settings);
    bool wants_search = request->until >= STAGE_CONTACTS && request->until <= STAGE_REFINE;
    bool terms_changed = first <= STAGE_REFINE;
    if (asked <= STAGE_REFINE || wants_search ||
        (terms_changed && !plate_fits(&now, job->solid->bounds, NULL))) {
        job_forget_from(job, MIN(first, STAGE_CONTACTS));
        job->saved_fate = SAVED_REPLACED;
        return;
    }
    if (asked == STAGE_MESH || (job->supports && footings_change(job, &now, control))) {
        job_forget_from(job, STAGE_MESH);
        job->saved_fate = SAVED_REMESHED;
    } else if (first != STAGE_DONE) {
        job_forget_from(job, MAX(first, STAGE_VERIFY));
    }
    if (first <= STAGE_OVERHANGS)
        g_clear_pointer(&job->overhangs, overhangs_unref);
    job->saved_on_trial |= terms_changed;
}

Job *reuse_start_job(const JobRequest *request, const Control *control) {
    const Job *earlier = request->earlier;
    Job *job = earlier ? job_copy(earlier) : g_new0(Job, 1);
    if (job->verdict_alone) {
        verdict_unref(job->verdict);
        job->verdict = g_steal_pointer(&job->verdict_alone);
    }
    if (earlier && earlier->restored)
        reuse_saved(job, request, control);
    else if (earlier)
        job_forget_from(job, MIN(job_request_first_change(request), earlier->stopped_in));
    build_clear(&job->build);
    job->build = build_copy(&request->build);
    job->part_index = request->part_index;
    job->settings = settings_resolved(&request->settings);
    if (!job->restored)
        job->stopped_in = STAGE_DONE;
    return job;
}
