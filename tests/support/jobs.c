#include "support/jobs.h"

#include "analysis/verify/verify.h"
#include "io/export/report.h"
#include "pipeline/pipeline.h"
#include "support/files.h"
#include "support/prisms.h"

Job *made_up_job(const char *part_name) {
    g_autoptr(GArray) cube = triangles_new();
    add_box(cube, (Vec3){0.25, 0, 3}, (Vec3){10.75, 10.5, 13.5});
    g_autoptr(GArray) pillar = triangles_new();
    add_box(pillar, (Vec3){1, 1, 0}, (Vec3){1.5, 1.5, 3});

    Job *job = g_new0(Job, 1);
    g_autoptr(Part) part = part_from_triangles(part_name, (const float *)cube->data, 12, &(Control){0}, NULL);
    job->build = build_copy(&BUILD_OF_ONE(.part = part));
    job->settings = settings_defaults();
    job->settings.angle_deg = 40.5;
    job->placed = mesh_ref(job_part(job)->mesh);
    job->supports = supports_new();
    mesh_unref(job->supports->mesh);
    job->supports->mesh = triangles_mesh(pillar);
    job->strength = strength_estimate(job->supports, &job->settings);
    job->holding = g_atomic_rc_box_new0(Holding);
    job->holding->limit_mpa = settings_material(&job->settings).strength_mpa;
    job->access = g_atomic_rc_box_new0(Access);
    job->contacts = contacts_new(1);
    job->contacts->items[0].at = (Vec3){1.25, 1.25, 3};
    job->verdict = g_atomic_rc_box_new0(Verdict);
    job->verdict->faults = g_memdup2(&(Fault){FAULT_FLAT_BEAM, {1.5, 2, 3}}, sizeof(Fault));
    job->verdict->count = 1;
    job->verdict->unsupported_mm2 = 2.5;
    job->summary = (Summary){.volume_mm3 = 0.75,
                             .block_volume_mm3 = 330.75,
                             .length_mm = 3,
                             .lattice_length_mm = 4,
                             .lower_bound_mm = 3.5,
                             .contacts = 1,
                             .beams = 5,
                             .feet_on_part = 6,
                             .sealed_contacts = 7,
                             .trapped_contacts = 10,
                             .trapped_feet = 11,
                             .trapped_mm3 = 0.5,
                             .marks_mm2 = 0.25,
                             .unreachable_contacts = 8,
                             .generations = 9};
    job->stopped_in = STAGE_DONE;
    return job;
}

Job *run_job(const JobRequest *request) {
    g_autoptr(GError) error = NULL;
    Job *job = pipeline_run(request, &(Control){0}, &error);
    g_assert_no_error(error);
    return job;
}

Job *job_with_supports(const Job *job, Supports *unmeshed) {
    g_autoptr(Job) earlier = job_copy(job);
    job_forget_from(earlier, STAGE_MESH);
    supports_unref(earlier->generated);
    earlier->generated = supports_ref(unmeshed);
    return run_job(&(JobRequest){job->build, job->part_index, job->settings, .earlier = earlier});
}

Verdict *verify_in_job(const Supports *supports, const Job *job, const Settings *resolved) {
    g_autoptr(GError) error = NULL;
    Verdict *verdict = verify_supports(supports, job->solid, job->obstacle, resolved, &(Control){0}, &error);
    g_assert_no_error(error);
    return verdict;
}

Beam *beam_below(const Supports *supports, int32_t node) {
    for (size_t i = 0; i < supports->beams.count; i++)
        if (supports->beams.items[i].top == node)
            return &supports->beams.items[i];
    g_error("No beam leads down from node %d", node);
}

void assert_same_supports(const Job *job, const Job *other) {
    assert_same_mesh(job->supports->mesh, other->supports->mesh);
    g_assert_cmpfloat(job->summary.volume_mm3, ==, other->summary.volume_mm3);
}

void assert_same_result(const Job *job, const Job *other) {
    assert_same_supports(job, other);
    g_autoptr(cJSON) report = report_json(job);
    g_autoptr(cJSON) other_report = report_json(other);
    g_autofree char *text = json_text(report);
    g_autofree char *other_text = json_text(other_report);
    g_assert_cmpstr(text, ==, other_text);
}

cJSON *json_from_file(const char *path) {
    g_autofree char *text = file_text(path);
    g_assert_true(g_utf8_validate(text, -1, NULL));
    cJSON *json = cJSON_ParseWithOpts(text, NULL, true);
    g_assert_nonnull(json);
    return json;
}

const cJSON *json_member(const cJSON *object, const char *key) {
    const cJSON *member = cJSON_GetObjectItemCaseSensitive(object, key);
    if (!member)
        g_error("The JSON object lacks \"%s\"", key);
    return member;
}

double json_number(const cJSON *object, const char *key) {
    g_assert_true(cJSON_IsNumber(json_member(object, key)));
    return json_member(object, key)->valuedouble;
}
