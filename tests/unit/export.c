/* Tests the STL and the report that are written of a job. */
#include "io/export/export.h"
#include "base/error.h"
#include "io/export/build_report.h"
#include "io/export/report.h"
#include "io/preset.h"
#include "io/read/stl.h"
#include "support/files.h"
#include "support/jobs.h"
#include "support/one-part.h"

static void assert_exports(const Job *job, ExportContent content, size_t triangles, double volume_mm3) {
    const char *path = scratch_path("OUT.STL");
    g_assert_true(
        export_meshes(RESULT_OF(job), (ExportChoices){.content = content}, path, &(Control){0}, NULL));
    g_autoptr(GBytes) bytes = file_bytes(path);
    g_assert_cmpuint(g_bytes_get_size(bytes), ==, STL_HEADER_BYTES + triangles * STL_FACET_BYTES);
    g_assert_cmpuint(((const guint8 *)g_bytes_get_data(bytes, NULL))[STL_TITLE_BYTES], ==, triangles);
    g_assert_false(g_str_has_prefix(g_bytes_get_data(bytes, NULL), "solid"));
    if (triangles > 0) {
        g_autoptr(Part) part = read_part_bytes("out", bytes, &(Control){0}, NULL);
        g_assert_cmpfloat_with_epsilon(mesh_volume_mm3(part->mesh), volume_mm3, 1e-9);
    }
}

static void test_together_and_apart(void) {
    g_autoptr(Job) job = made_up_job("solid.stl");
    assert_exports(job, EXPORT_BOTH, 24, 1157.625 + 0.75);
    assert_exports(job, EXPORT_PART, 12, 1157.625);
    assert_exports(job, EXPORT_SUPPORTS, 12, 0.75);
    job->supports->mesh->face_count = 0;
    assert_exports(job, EXPORT_SUPPORTS, 0, 0);
}

static void test_refuses_another_format(void) {
    g_autoptr(Job) job = made_up_job("cube.stl");
    g_autoptr(GError) error = NULL;
    g_assert_false(export_meshes(RESULT_OF(job), (ExportChoices){.content = EXPORT_BOTH},
                                 scratch_path("out.OBJ"), &(Control){0}, &error));
    assert_refusal(&error, ESPALIER_ERROR_WRITE, "out.OBJ: meshes are written as STL or 3MF");
    g_assert_cmpuint(scratch_file_count(), ==, 0);
}

static cJSON *report_of(const Job *job) {
    g_assert_true(build_report_write(RESULT_OF(job), scratch_path("report.json"), NULL));
    return json_from_file(scratch_path("report.json"));
}

static void test_report(void) {
    static const struct {
        const char *key;
        double value;
    } figures[] = {
        {"volume_mm3", 0.75},
        {"block_volume_mm3", 330.75},
        {"length_mm", 3},
        {"lattice_length_mm", 4},
        {"lower_bound_mm", 3.5},
        {"contacts", 1},
        {"beams", 5},
        {"feet_on_part", 6},
        {"sealed_contacts", 7},
        {"trapped_contacts", 10},
        {"trapped_feet", 11},
        {"trapped_volume_mm3", 0.5},
        {"marks_mm2", 0.25},
        {"unreachable_contacts", 8},
        {"generations", 9},
        {"unsupported_mm2", 2.5},
    };
    g_autoptr(Job) job = made_up_job("\"a\\b\"\n\xff.stl");
    g_autoptr(cJSON) report = report_of(job);
    for (size_t i = 0; i < G_N_ELEMENTS(figures); i++)
        g_assert_cmpfloat(json_number(report, figures[i].key), ==, figures[i].value);
    g_assert_cmpstr(json_member(report, "part")->valuestring, ==, "\"a\\b\"\n\uFFFD.stl");
    g_assert_true(cJSON_IsFalse(json_member(report, "verified")));
    const cJSON *fault = cJSON_GetArrayItem(json_member(report, "faults"), 0);
    g_assert_cmpstr(json_member(fault, "kind")->valuestring, ==, "flat_beam");
    g_assert_cmpfloat(cJSON_GetArrayItem(json_member(fault, "at_mm"), 0)->valuedouble, ==, 1.5);

    job->verdict->count = 0;
    g_autoptr(cJSON) clean = report_of(job);
    g_assert_true(cJSON_IsTrue(json_member(clean, "verified")));
}

static void test_a_report_is_a_preset(void) {
    g_autoptr(Job) job = made_up_job("cube.stl");
    job->settings.plate_only = true;
    job->settings.effort = EFFORT_THOROUGH;
    g_assert_true(build_report_write(RESULT_OF(job), scratch_path("report.json"), NULL));
    Settings settings;
    g_assert_true(preset_load(scratch_path("report.json"), &settings, NULL));
    g_assert_cmpint(settings_first_change(&settings, &job->settings), ==, STAGE_DONE);
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/export/together-and-apart", test_together_and_apart);
    g_test_add_func("/export/refuses-another-format", test_refuses_another_format);
    g_test_add_func("/export/report", test_report);
    g_test_add_func("/export/a-report-is-a-preset", test_a_report_is_a_preset);
    return g_test_run();
}
