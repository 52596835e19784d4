#include "pipeline/job.h"

#include "generate/contacts/cover_area.h"
#include "geometry/volumes.h"
#include "model/material.h"

static GBytes *bytes_ref(GBytes *bytes) {
    return bytes ? g_bytes_ref(bytes) : NULL;
}

Job *job_copy(const Job *job) {
    Job *copy = g_memdup2(job, sizeof *job);
    part_ref(copy->part);
    edits_ref(copy->edits);
    mesh_ref(copy->placed);
    painted_ref(copy->painted);
    solid_ref(copy->solid);
    overhangs_ref(copy->overhangs);
    bytes_ref(copy->overhanging_faces);
    contacts_ref(copy->given_contacts);
    cover_area_ref(copy->cover_area);
    contacts_ref(copy->contacts);
    forest_ref(copy->stems);
    forest_ref(copy->pillars);
    lattice_ref(copy->lattice);
    bytes_ref(copy->lattice_beams);
    evolution_ref(copy->evolution);
    forest_ref(copy->straightened);
    forest_ref(copy->refined);
    forest_ref(copy->forest);
    struts_ref(copy->struts);
    strength_ref(copy->strength);
    columns_ref(copy->columns);
    mesh_ref(copy->supports);
    bytes_ref(copy->first_faces);
    verdict_ref(copy->verdict);
    return copy;
}

void job_forget_from(Job *job, Stage stage) {
    if (stage <= STAGE_PLACE) {
        g_clear_pointer(&job->placed, mesh_unref);
        g_clear_pointer(&job->painted, painted_unref);
        g_clear_pointer(&job->solid, solid_unref);
    }
    if (stage <= STAGE_OVERHANGS) {
        g_clear_pointer(&job->overhangs, overhangs_unref);
        g_clear_pointer(&job->overhanging_faces, g_bytes_unref);
    }
    if (stage <= STAGE_CONTACTS) {
        g_clear_pointer(&job->columns, columns_unref);
        g_clear_pointer(&job->stems, forest_unref);
        g_clear_pointer(&job->cover_area, cover_area_unref);
        g_clear_pointer(&job->contacts, contacts_unref);
    }
    if (stage <= STAGE_LATTICE) {
        g_clear_pointer(&job->pillars, forest_unref);
        g_clear_pointer(&job->lattice, lattice_unref);
        g_clear_pointer(&job->lattice_beams, g_bytes_unref);
    }
    if (stage <= STAGE_EVOLVE)
        g_clear_pointer(&job->evolution, evolution_unref);
    job->restored &= stage > STAGE_REFINE;
    if (stage <= STAGE_STRAIGHTEN) {
        g_clear_pointer(&job->straightened, forest_unref);
        job->unreachable_contacts = 0;
    }
    if (stage <= STAGE_REFINE)
        g_clear_pointer(&job->refined, forest_unref);
    if (stage <= STAGE_MESH) {
        g_clear_pointer(&job->forest, forest_unref);
        g_clear_pointer(&job->supports, mesh_unref);
        g_clear_pointer(&job->struts, struts_unref);
        g_clear_pointer(&job->strength, strength_unref);
        g_clear_pointer(&job->first_faces, g_bytes_unref);
    }
    if (stage <= STAGE_VERIFY) {
        g_clear_pointer(&job->verdict, verdict_unref);
        job->summary = (Summary){0};
    }
}

void job_free(Job *job) {
    if (!job)
        return;
    job_forget_from(job, STAGE_READ);
    contacts_unref(job->given_contacts);
    edits_unref(job->edits);
    part_unref(job->part);
    g_free(job);
}

Stage job_request_first_change(const JobRequest *request) {
    const Job *earlier = request->earlier;
    Stage first = settings_first_change(&earlier->settings, &request->settings);
    if (earlier->given_contacts != request->given_contacts ||
        edits_contacts(earlier->edits) != edits_contacts(request->edits))
        first = MIN(first, STAGE_CONTACTS);
    return edits_same_surface(earlier->edits, request->edits) ? first : STAGE_PLACE;
}

JobRequest job_request_copy(const JobRequest *request) {
    JobRequest copy = *request;
    part_ref(copy.part);
    copy.earlier = request->earlier ? job_copy(request->earlier) : NULL;
    contacts_ref(copy.given_contacts);
    edits_ref(copy.edits);
    return copy;
}

void job_request_clear(JobRequest *copy) {
    part_unref(copy->part);
    job_free((Job *)copy->earlier);
    contacts_unref(copy->given_contacts);
    edits_unref(copy->edits);
    *copy = (JobRequest){0};
}

void mark_sealed(Forest *forest, const Solid *solid) {
    for (size_t i = 0; i < forest->count && solid->lines_cavity; i++) {
        TreeNode *node = &forest->nodes[i];
        if (node->below != NO_NODE)
            node->sealed = forest->nodes[node->below].sealed =
                solid_seals(solid, vec_mix(node->at, forest->nodes[node->below].at, 0.5));
    }
}

/* Each head and each post counts as one contact. */
static void count_columns(const Columns *columns, Summary *summary) {
    summary->contacts = columns->count;
    summary->unreachable_contacts = columns->unreachable;
    for (const Column *column = columns->items; column < columns->items + columns->count; column++) {
        summary->columns += !column->is_post;
        summary->posts += column->is_post;
        summary->feet_on_part += column->on_part;
        summary->sealed_contacts += column->sealed;
        summary->too_low_mm2 += column->too_low ? column->area_mm2 : 0;
    }
}

Summary summary_of(const Job *job, const Control *control) {
    const Forest *forest = job->forest;
    Volumes volumes = volumes_measure(job->placed, job->supports, job->settings.angle_deg,
                                      job->settings.beam_diameter_mm, control);
    Summary summary = {
        .volume_mm3 = volumes.supports_mm3,
        .block_volume_mm3 = volumes.block_mm3,
        .length_mm = forest_length_mm(forest),
        .contacts = forest_count(forest, NODE_TIP),
        .beams = forest_beam_count(forest),
        .feet_on_part = forest_count(forest, NODE_PART_FOOT),
        .braces = forest_count(forest, NODE_BRACE),
    };
    summary.mass_g = material_mass_g(summary.volume_mm3, job->settings.density_g_cm3);
    summary.cost = material_cost(summary.mass_g, job->settings.price_per_kg);
    summary.unreachable_contacts = job->unreachable_contacts;
    for (size_t i = 0; i < forest->count; i++)
        summary.sealed_contacts += forest->nodes[i].kind == NODE_TIP && forest->nodes[i].sealed;
    if (job->columns)
        count_columns(job->columns, &summary);
    if (job->evolution) {
        summary.lattice_length_mm = job->evolution->cost_mm;
        summary.lower_bound_mm = job->evolution->lower_bound_mm;
        summary.generations = (unsigned)job->evolution->history.count;
        summary.whole_space = job->evolution->whole_space;
        summary.reduced_space = job->evolution->reduced_space;
    }
    return summary;
}

#define ROUNDING_NOISE 1e-6

double summary_gap_percent(const Summary *summary) {
    if (summary->lower_bound_mm <= 0)
        return -1;
    double excess = summary->lattice_length_mm / summary->lower_bound_mm - 1;
    return excess <= ROUNDING_NOISE ? 0 : ceil(1000 * (excess - ROUNDING_NOISE)) / 10;
}
