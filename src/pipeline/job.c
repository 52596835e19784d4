#include "pipeline/job.h"

#include "analysis/access/marks.h"
#include "geometry/volumes.h"
#include "model/material.h"

/* Unlike g_bytes_ref, the references of the other outputs take NULL. */
static GBytes *job_bytes_ref(GBytes *bytes) {
    return bytes ? g_bytes_ref(bytes) : NULL;
}

static void job_bytes_unref(GBytes *bytes) {
    g_bytes_unref(bytes);
}

Job *job_copy(const Job *job) {
    Job *copy = g_memdup2(job, sizeof *job);
    copy->build = build_copy(&job->build);
#define REF_OUTPUT(Type, prefix, member, stage) prefix##_ref(copy->member);
    JOB_OUTPUTS(REF_OUTPUT)
    return copy;
}

void job_forget_from(Job *job, Stage stage) {
#define DROP_OUTPUT(Type, prefix, member, made_in)                                                           \
    if (stage <= (made_in))                                                                                  \
        prefix##_unref(g_steal_pointer(&job->member));
    JOB_OUTPUTS(DROP_OUTPUT)
    for (Stage later = stage; later < STAGE_DONE; later++)
        job->seconds[later] = 0;
    if (!job->generated) {
        job->restored = job->saved_on_trial = false;
        job->octree_level = 0;
    }
    if (!job->supports)
        job->pillars_warp = (PillarsWarp){0};
    if (!job->verdict)
        job->summary = (Summary){0};
}

void job_free(Job *job) {
    if (!job)
        return;
    job_forget_from(job, STAGE_READ);
    build_clear(&job->build);
    g_free(job);
}

static void count_beams(const Supports *supports, Summary *summary) {
    summary->length_mm = supports_length_mm(supports);
    summary->beams = supports->beams.count;
    for (size_t i = 0; i < supports->beams.count; i++) {
        summary->braces += supports->beams.items[i].is_brace;
        summary->thickest_beam_mm =
            greater(summary->thickest_beam_mm, 2 * supports->beams.items[i].radius_mm);
    }
    for (size_t i = 0; i < supports->nodes.count; i++) {
        const Node *node = &supports->nodes.items[i];
        summary->contacts += node->kind == NODE_TIP;
        summary->feet_on_part += node->kind == NODE_PART_FOOT;
    }
}

static void count_solids(const Supports *supports, Summary *summary) {
    for (size_t i = 0; i < supports->solids.count; i++) {
        const SupportSolid *solid = &supports->solids.items[i];
        summary->contacts += solid->kind != SOLID_FOOTING;
        summary->columns += solid->kind == SOLID_COLUMN;
        summary->posts += solid->kind == SOLID_POST;
        summary->feet_on_part += solid->on_part;
        summary->too_low_mm2 += solid->too_low ? solid->area_mm2 : 0;
    }
}

Summary job_summarize(const Job *job, const Control *control) {
    g_assert(job->supports);
    Volumes volumes = volumes_measure(job->placed, job->supports->mesh, job->settings.angle_deg,
                                      job->settings.beam_diameter_mm, control);
    Summary summary = {
        .volume_mm3 = volumes.supports_mm3,
        .block_volume_mm3 = volumes.block_mm3,
        .unreachable_contacts = job->supports->unreachable,
        .trapped_contacts = job->access->trapped_contacts,
        .trapped_feet = job->access->trapped_feet,
        .sealed_contacts = job->access->sealed_contacts,
        .left_out_contacts = job->supports->left_out_contacts,
        .trapped_mm3 = lesser(job->access->trapped_mm3, volumes.supports_mm3),
        .marks_mm2 = marks_area_mm2(job->supports, job->solid, &job->settings),
        .self_supporting_mm2 = overhangs_self_supporting_mm2(job->overhangs),
    };
    summary.mass_g = material_mass_g(summary.volume_mm3, job->settings.density_g_cm3);
    summary.cost = material_cost(summary.mass_g, job->settings.price_per_kg);
    count_beams(job->supports, &summary);
    count_solids(job->supports, &summary);
    if (job->evolution) {
        summary.lattice_length_mm = job->evolution->cost_mm;
        summary.lower_bound_mm = job->evolution->lower_bound_mm;
        summary.generations = (unsigned)job->evolution->history.count;
        summary.whole_space = job->evolution->whole_space;
        summary.reduced_space = job->evolution->reduced_space;
    }
    return summary;
}

double job_seconds(const Job *job) {
    double seconds = 0;
    for (Stage stage = STAGE_READ; stage < STAGE_DONE; stage++)
        seconds += job->seconds[stage];
    return seconds;
}

void job_add_layout_faults(Job *job, const Faults *faults) {
    g_assert(job->verdict && !job->verdict_alone);
    job->verdict_alone = job->verdict;
    job->verdict = verdict_with_faults(job->verdict_alone, faults);
}

Box job_bounds(const Job *job) {
    bool has_supports = job->supports && job->supports->mesh->face_count > 0;
    return boxes_united(mesh_bounds(job->placed),
                        has_supports ? mesh_bounds(job->supports->mesh) : BOX_EMPTY);
}

static SearchSpace spaces_together(SearchSpace a, SearchSpace b) {
    return (SearchSpace){.activation_log10 = a.activation_log10 + b.activation_log10,
                         .switch_node_log10 = a.switch_node_log10 + b.switch_node_log10};
}

void summary_add(Summary *sum, const Summary *more) {
    sum->volume_mm3 += more->volume_mm3;
    sum->block_volume_mm3 += more->block_volume_mm3;
    sum->mass_g += more->mass_g;
    sum->cost += more->cost;
    sum->length_mm += more->length_mm;
    sum->lattice_length_mm += more->lattice_length_mm;
    sum->lower_bound_mm += more->lower_bound_mm;
    sum->contacts += more->contacts;
    sum->beams += more->beams;
    sum->feet_on_part += more->feet_on_part;
    sum->braces += more->braces;
    sum->unreachable_contacts += more->unreachable_contacts;
    sum->trapped_contacts += more->trapped_contacts;
    sum->trapped_feet += more->trapped_feet;
    sum->sealed_contacts += more->sealed_contacts;
    sum->left_out_contacts += more->left_out_contacts;
    sum->trapped_mm3 += more->trapped_mm3;
    sum->marks_mm2 += more->marks_mm2;
    sum->self_supporting_mm2 += more->self_supporting_mm2;
    sum->columns += more->columns;
    sum->posts += more->posts;
    sum->too_low_mm2 += more->too_low_mm2;
    sum->thickest_beam_mm = greater(sum->thickest_beam_mm, more->thickest_beam_mm);
    sum->generations = MAX(sum->generations, more->generations);
    sum->whole_space = spaces_together(sum->whole_space, more->whole_space);
    sum->reduced_space = spaces_together(sum->reduced_space, more->reduced_space);
}

double summary_gap_percent(const Summary *summary) {
    if (summary->lower_bound_mm <= 0)
        return -1;
    double excess = summary->lattice_length_mm / summary->lower_bound_mm - 1;
    return excess <= ROUNDING_RATIO ? 0 : ceil(1000 * (excess - ROUNDING_RATIO)) / 10;
}

BuildPart job_request_target(const JobRequest *request) {
    return request->build.count ? request->build.parts[request->part_index] : (BuildPart){0};
}

Stage job_request_first_change(const JobRequest *request) {
    const Job *earlier = request->earlier;
    BuildPart now = job_request_target(request);
    if (!earlier || earlier->part_index != request->part_index || job_part(earlier) != now.part)
        return STAGE_READ;
    BuildPart was = earlier->build.parts[earlier->part_index];
    if (!edits_same_surface(was.edits, now.edits) ||
        !build_same_neighbours(&earlier->build, &request->build, request->part_index))
        return STAGE_PLACE;
    Stage first = settings_first_change(&earlier->settings, &request->settings);
    if (was.given_contacts != now.given_contacts || !edits_same_contacts(was.edits, now.edits))
        first = MIN(first, STAGE_CONTACTS);
    return first;
}

JobRequest job_request_copy(const JobRequest *request) {
    JobRequest copy = *request;
    copy.build = build_copy(&request->build);
    copy.earlier = request->earlier ? job_copy(request->earlier) : NULL;
    return copy;
}

JobRequest job_request_with_edits(const JobRequest *request, Edits *edits) {
    g_assert(request->part_index < request->build.count);
    JobRequest copy = job_request_copy(request);
    BuildPart *target = &copy.build.parts[copy.part_index];
    edits_unref(target->edits);
    target->edits = edits_ref(edits);
    g_clear_pointer(&target->given_contacts, contacts_unref);
    return copy;
}

void job_request_clear(JobRequest *copy) {
    build_clear(&copy->build);
    job_free((Job *)copy->earlier);
    *copy = (JobRequest){0};
}
