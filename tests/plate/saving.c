/* Projects, meshes and layers of a whole plate. */
#include "base/error.h"
#include "io/export/export.h"
#include "io/project/saved.h"
#include "io/zip.h"
#include "layers/stream.h"
#include "model/build_changes.h"
#include "plate/shapes.h"
#include "reading/package.h"

#define FIXTURE "tests/plate/version-2.3mf"
#define FIXTURE_EXPORT_SHA256 "a55dfccc6dcc4fcebb966cb63fe30a21c2fc0348810c31955e9497f904591f94"

/* A crowded porch, the block in its way, two free copies, and a turned one with its own settings. */
static BuildRequest mixed_plate(void) {
    g_autoptr(Part) porch = porch_new();
    g_autoptr(Part) block = block_new((Vec3){6, 0, 0}, (Vec3){12, 6, 3});
    BuildRequest request = {.settings = settings_from(PLATE_SETTINGS " layer_height=0.5")};
    add_at(&request, porch, 0, 0);
    add_at(&request, block, 0, 0);
    for (int i = 1; i <= 3; i++)
        add_at(&request, porch, 40 * i, 5);
    BuildPart *last = &request.build.parts[4];
    Pose pose = pose_rotated(&POSE_AS_GIVEN, VEC_UP, 90);
    last->edits = edits_with_pose(NULL, &pose);
    build_set_text(&last->overrides, "lift=2");
    build_set_text(&last->name, "Vordach <ä>");
    build_set_text(&last->source, scratch_path("cad/porch 1.stl"));
    build_fix_plate(&request.build);
    return request;
}

static const char *export_both(const BuildResult *result, const char *name) {
    g_assert_true(export_meshes(result, (ExportChoices){.content = EXPORT_BOTH}, scratch_path(name),
                                &(Control){0}, NULL));
    return scratch_path(name);
}

/* Asserts that no part needs a search. */
static BuildResult *reopen(const char *path) {
    g_autoptr(GError) error = NULL;
    g_autoptr(Project) project = project_open_file(path, default_read_options(), &(Control){0}, &error);
    g_assert_no_error(error);
    unsigned searched = 0;
    BuildResult *result = run_build(&project->request, &searched);
    g_assert_cmpuint(searched, ==, 0);
    g_assert_cmpuint(build_result_count_faults(result), ==, 0);
    return result;
}

static void assert_damaged(const char *from, const char *to) {
    g_autoptr(GBytes) bytes = file_bytes(scratch_path("plate.3mf"));
    g_autoptr(Zip) zip = zip_open("plate.3mf", bytes, NULL);
    g_autoptr(GBytes) model = zip_read(zip, "3D/3dmodel.model", SAVED_MAX_BYTES, NULL);
    g_autoptr(GBytes) json = zip_read(zip, SAVED_ENTRY, SAVED_MAX_BYTES, NULL);
    g_autoptr(GString) text = g_string_new(g_bytes_get_data(model, NULL));
    g_string_append(g_string_append(text, ENTRY(SAVED_ENTRY)), g_bytes_get_data(json, NULL));
    g_assert_cmpuint(g_string_replace(text, from, to, 1), ==, 1);
    g_autoptr(GBytes) damaged = package_of(text->str, "");
    g_autoptr(GError) error = NULL;
    g_assert_null(project_open_bytes("odd.3mf", damaged, default_read_options(), &(Control){0}, &error));
    assert_refusal(&error, ESPALIER_ERROR_INPUT, "odd.3mf: the project is damaged");
}

static void test_project(void) {
    g_auto(BuildRequest) request = mixed_plate();
    g_autoptr(BuildResult) result = run_build(&request, NULL);
    g_assert_true(project_save(&request, result, scratch_path("plate.3mf"), &(Control){0}, NULL));
    g_autoptr(BuildResult) again = reopen(scratch_path("plate.3mf"));
    g_assert_true(files_equal(export_both(result, "before.stl"), export_both(again, "after.stl")));
    g_assert_true(files_equal(export_both(result, "before.3mf"), export_both(again, "after.3mf")));
    g_assert_true(again->jobs[2]->supports == again->jobs[3]->supports);
    g_assert_cmpstr(again->build.parts[4].overrides, ==, "lift=2");
    g_assert_cmpstr(again->build.parts[4].source, ==, scratch_path("cad/porch 1.stl"));

    assert_damaged("\"copy_of\":1", "\"copy_of\":3");
    assert_damaged("\"same_result_as\":3", "\"same_result_as\":2");
    assert_damaged("\"part_mesh\":1", "\"part_mesh\":7");
    assert_damaged("lift=2", "lift=-2");
}

static void test_fixture(void) {
    g_autoptr(BuildResult) result = reopen(source_path(FIXTURE));
    g_assert_cmpstr(build_part_name(&result->build.parts[4]), ==, "Vordach <ä>");
    g_autoptr(GBytes) bytes = file_bytes(export_both(result, "out.stl"));
    g_autofree char *sum = g_compute_checksum_for_bytes(G_CHECKSUM_SHA256, bytes);
    g_assert_cmpstr(sum, ==, FIXTURE_EXPORT_SHA256);
}

static void test_meshes(void) {
    g_auto(BuildRequest) request = mixed_plate();
    g_autoptr(BuildResult) result = run_build(&request, NULL);
    const char *const names[] = {"parts.3mf", "joined.3mf", "parts.stl"};
    for (size_t k = 0; k < G_N_ELEMENTS(names); k++) {
        g_assert_true(export_meshes(result, (ExportChoices){EXPORT_PART, .one_object = k == 1},
                                    scratch_path(names[k]), &(Control){0}, NULL));
        g_auto(Build) read = {0};
        g_assert_true(
            read_parts_file(scratch_path(names[k]), default_read_options(), &read, &(Control){0}, NULL));
        g_assert_cmpuint(read.count, ==, k < 2 ? 5 : 1);
        Box all = BOX_EMPTY;
        for (size_t i = 0; i < 5; i++) {
            Box wanted = box_shifted(mesh_bounds(result->jobs[i]->placed), request.build.parts[i].offset_mm);
            all = boxes_united(all, wanted);
            if (read.count == 1)
                continue;
            g_assert_cmpstr(build_part_name(&read.parts[i]), ==, build_part_name(&request.build.parts[i]));
            g_assert_cmpfloat(vec_distance(build_part_bounds(&read.parts[i], 0).low, wanted.low), <, 1e-4);
        }
        g_assert_true(read.count > 1 ||
                      vec_distance(mesh_bounds(read.parts->part->mesh).high, all.high) < 1e-4);
    }
}

static ScanTotals totals_of(Slicer *owned) {
    g_autoptr(Slicer) slicer = owned;
    ScanTotals totals;
    g_assert_true(layers_stream(slicer, NULL, &(Control){0}, &totals, NULL));
    return totals;
}

static void test_layers(void) {
    g_auto(BuildRequest) request = mixed_plate();
    g_autoptr(BuildResult) result = run_build(&request, NULL);
    g_autoptr(Slicer) slicer = slicer_for_build(result, &request.settings, NULL);
    ScanTotals whole = totals_of(slicer_ref(slicer)), apart = {0};
    for (size_t i = 0; i < result->build.count; i++) {
        ScanTotals own = totals_of(slicer_for_job(result->jobs[i], &request.settings, NULL));
        scan_totals_add(&apart, &own);
    }
    g_assert_cmpuint(whole.layers, ==, 26);
    assert_near(whole.scan_mm, apart.scan_mm, 1e-9);
    assert_near(whole.volumes_mm3[BODY_SUPPORTS], apart.volumes_mm3[BODY_SUPPORTS], 1e-9);
    /* The parts share each recoating, and the laser jumps between them. */
    double shared_s = (double)(apart.layers - whole.layers) * request.settings.recoat_time_s;
    assert_near(whole.time_s,
                apart.time_s - shared_s + (whole.jump_mm - apart.jump_mm) / request.settings.jump_speed_mm_s,
                1e-9);

    g_auto(PlannedLayer) planned = {0};
    g_assert_true(layers_plan_one(slicer, 5, &planned, NULL));
    unsigned seen = 0;
    for (size_t i = 0; i < planned.toolpaths.paths.count; i++) {
        const Path *path = &planned.toolpaths.paths.items[i];
        Vec2 at = path->kind == PATH_HATCHES ? planned.toolpaths.hatches.items[path->first].from
                                             : planned.toolpaths.curves.items[path->first].from;
        Box own =
            box_shifted(job_bounds(result->jobs[path->part]), request.build.parts[path->part].offset_mm);
        g_assert_true(boxes_overlap(own, (Box){{at.x, at.y, 0}, {at.x, at.y, 99}}));
        seen |= 1U << path->part;
    }
    g_assert_cmpuint(seen, ==, 31);
}

void add_saving_tests(void) {
    g_test_add_func("/plate/project", test_project);
    g_test_add_func("/plate/version-2", test_fixture);
    g_test_add_func("/plate/meshes", test_meshes);
    g_test_add_func("/plate/layers", test_layers);
}
