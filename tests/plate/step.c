/* Reading STEP files: those that app/step/specimens.cpp makes, public ones, and with helpers that misbehave.
 */
#include "base/error.h"
#include "cli/run.h"
#include "model/build_changes.h"
#include "plate/shapes.h"

#include <glib/gstdio.h>
#include <string.h>

#define BLOCK_MM3 (20 * 10 * 12 - M_PI * 9 * 10)

static void make_specimens(void) {
    int status = 1;
    g_assert_true(g_spawn_sync(NULL, (char *[]){SPECIMENS_PATH, (char *)scratch_path("."), NULL}, NULL,
                               G_SPAWN_STDOUT_TO_DEV_NULL, NULL, NULL, NULL, NULL, &status, NULL));
    g_assert_cmpint(status, ==, 0);
}

static Build read_with(const char *path, ReadOptions options) {
    Build build = {0};
    g_autoptr(GError) error = NULL;
    read_parts_file(path, options, &build, &(Control){0}, &error);
    g_assert_no_error(error);
    return build;
}

static Build read_specimen(const char *name) {
    return read_with(scratch_path(name), default_read_options());
}

static void test_schemas_and_units(void) {
    make_specimens();
    const char *const names[] = {"block-203.step", "block-214.step", "block-242.step"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_auto(Build) build = read_specimen(names[i]);
        const Part *part = build.parts->part;
        g_assert_cmpstr(build_part_name(build.parts), ==, "Block");
        g_assert_true(part->closed && !part->notes[0] && !part->warnings[0]);
        g_assert_cmpfloat(vec_distance(box_size(mesh_bounds(part->mesh)), (Vec3){20, 10, 12}), <, 1e-4);
        assert_near(mesh_volume_mm3(part->mesh), BLOCK_MM3, 0.001);
    }
    g_auto(Build) fine =
        read_with(scratch_path(names[0]), (ReadOptions){.step_tolerance_mm = 0.001, .step_seconds = 600});
    assert_near(mesh_volume_mm3(fine.parts->part->mesh), BLOCK_MM3, 0.00005);
}

static void test_assembly(void) {
    make_specimens();
    g_auto(Build) build = read_specimen("assembly.step");
    g_assert_cmpuint(build.count, ==, 3);
    g_assert_cmpstr(build_part_name(&build.parts[1]), ==, "Cube <&> (2)");
    g_assert_cmpfloat(build_part_bounds(&build.parts[1], 0).low.x, ==, 20);
    /* The third cube stands on the bar. */
    assert_near(mesh_volume_mm3(build.parts[2].part->mesh), 125 + 144, 1e-6);
    g_assert_true(build_split(&build, 2, NULL));
    g_assert_cmpstr(build_part_name(&build.parts[3]), ==, "Bar");
}

static void test_cone_is_not_striped(void) {
    make_specimens();
    g_auto(Build) build = read_specimen("cone.step");
    Mesh *mesh = build.parts->part->mesh;
    size_t flatter = 0;
    Settings settings = settings_from("lift=0");
    settings = settings_resolved(&settings);
    Rules rules = rules_of(&settings);
    for (size_t face = 0; face < mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        flatter +=
            triangle_normal(&triangle).z > -0.99 && rules_overhangs(&rules, triangle_normal(&triangle));
    }
    g_assert_cmpuint(flatter, >, 0);
    g_autoptr(Job) job = run_job(&(JobRequest){build, .settings = settings_from("lift=0")});
    assert_verified(job);
    /* Only the far rim of the hole hangs down. */
    g_assert_cmpuint(job->overhangs->face_count, ==, 0);
    g_assert_cmpuint(count_nodes(job->supports, NODE_TIP, (Vec3){8, -2.1, 0}, (Vec3){10.1, 2.1, 10}), ==,
                     job->summary.contacts);
    g_autoptr(Job) stricter =
        run_job(&(JobRequest){build, .settings = settings_from("lift=0 angle=46 reach=2")});
    g_assert_cmpuint(stricter->overhangs->face_count, >, 10);

    /* A project keeps the faces. */
    cli(0, "support cone.step --set lift=0 --project-out cone.3mf");
    g_autoptr(PartProject) project = part_project_open_file(scratch_path("cone.3mf"), &(Control){0}, NULL);
    g_assert_cmpuint(project->request.earlier->overhangs->face_count, ==, 0);
}

static double painted_mm2(const Build *build) {
    g_autoptr(Job) job =
        run_job(&(JobRequest){*build, .settings = settings_from("lift=0"), .until = STAGE_OVERHANGS});
    double area_mm2 = 0;
    for (uint32_t face = 0; face < job->solid->mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(job->solid->mesh, face);
        area_mm2 +=
            solid_paint(job->solid, face) == PAINT_NONE ? 0 : vec_length(triangle_area_vector(&triangle));
    }
    return area_mm2;
}

static void test_fill_and_reload(void) {
    make_specimens();
    g_auto(Build) build = read_specimen("block-203.step");
    const Part *part = build.parts->part;
    uint32_t in_bore = 0;
    for (Triangle face = mesh_triangle(part->mesh, 0); fabs(fabs(triangle_normal(&face).z) - 0.5) > 0.4;)
        face = mesh_triangle(part->mesh, ++in_bore);
    /* No crease would stop the first, and every crease the second. */
    Stroke fills[] = {
        {PAINT_NO_SUPPORT, part_face_at(part, (Vec3){3, 4, 0}), .is_fill = true, .crease_deg = 180},
        {PAINT_NO_SUPPORT, in_bore, .is_fill = true, .crease_deg = 0}};
    build.parts->edits = edits_with_strokes(NULL, fills, 2);
    assert_near(painted_mm2(&build), 200 + M_PI * 6 * 10, 0.002);

    g_auto(Build) changed = read_specimen("block-changed.step");
    build_set_source(&build, "/block.step");
    g_assert_cmpuint(build_reload(&build, "/block.step", &changed).lost_edits, ==, 1);
    assert_near(painted_mm2(&build), 200, 1e-6);
}

static void assert_refused(const char *path, ReadOptions options, Control *control, int code,
                           const char *words) {
    g_auto(Build) build = {0};
    g_autoptr(GError) error = NULL;
    g_assert_false(read_parts_file(path, options, &build, control, &error));
    assert_refusal(&error, code, words);
}

static void test_damaged_files(void) {
    make_specimens();
    g_autofree char *text = file_text(scratch_path("block-203.step"));
    assert_refused(scratch_file("cut.step", text, (gssize)strlen(text) / 2), default_read_options(),
                   &(Control){0}, ESPALIER_ERROR_INPUT, "cut.step");
    assert_refused(
        scratch_file("bare.step", "ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\nENDSEC;\nEND-ISO-10303-21;\n", -1),
        default_read_options(), &(Control){0}, ESPALIER_ERROR_INPUT, "bare.step");
    g_autofree char *marked = g_strconcat("\xef\xbb\xbf\r\n", text, NULL);
    g_auto(Build) build = read_with(scratch_file("marked.stl", marked, -1), default_read_options());
    g_assert_true(build.parts->part->closed);
}

static void use_helper(const char *script) {
    g_autofree char *text = g_strconcat("#!/bin/sh\n", script, "\n", NULL);
    g_assert_no_errno(g_chmod(scratch_file("helper", text, -1), 0700));
    g_setenv("ESPALIER_STEP_HELPER", scratch_path("helper"), TRUE);
}

static void cancel(const Progress *progress G_GNUC_UNUSED, void *control) {
    control_request(control, REQUEST_CANCEL);
}

static void test_helper_misbehaves(void) {
    const char *path = scratch_file("part.step", "ISO-10303-21;\n", -1);
    ReadOptions options = default_read_options();
    g_setenv("ESPALIER_STEP_HELPER", scratch_path("none"), TRUE);
    assert_refused(path, options, &(Control){0}, ESPALIER_ERROR_INPUT, "espalier-step is missing");
    const char *const broken[] = {"kill -KILL $$", "echo nonsense of some length",
                                  "printf 'BODY\\0\\0\\0\\0\\3\\0\\0\\0\\1\\0\\0\\0'"};
    for (size_t i = 0; i < G_N_ELEMENTS(broken); i++) {
        use_helper(broken[i]);
        assert_refused(path, options, &(Control){0}, ESPALIER_ERROR_INPUT,
                       "part.step: the STEP reader broke off");
    }
    use_helper("exec sleep 100000");
    Control control = {.on_progress = cancel, .data = &control};
    assert_refused(path, options, &control, ESPALIER_ERROR_CANCELLED, "");
    options.step_seconds = 0.1;
    assert_refused(path, options, &(Control){0}, ESPALIER_ERROR_LIMIT, "more than the limit of 0.1 s");
    g_setenv("ESPALIER_STEP_HELPER", HELPER_PATH, TRUE);
}

static void test_public_files(void) {
    const char *table = shared_path("formats/step/expected.tsv");
    if (!table)
        return;
    g_autofree char *text = file_text(table), *folder = g_path_get_dirname(table);
    g_auto(GStrv) rows = g_strsplit(g_strstrip(text), "\n", -1);
    g_assert_cmpuint(g_strv_length(rows), >, 1);
    for (char **row = rows + 1; *row; row++) {
        g_auto(GStrv) cells = g_strsplit(*row, "\t", -1);
        g_autofree char *path = g_build_filename(folder, cells[0], NULL);
        g_autoptr(Part) part = read_part_file(path, &(Control){0}, NULL);
        g_assert_true(part && part->closed && !part->warnings[0]);
        Vec3 size = box_size(mesh_bounds(part->mesh));
        const double figures[] = {(double)part->body_count, size.x, size.y, size.z,
                                  mesh_volume_mm3(part->mesh)};
        for (size_t i = 0; i < G_N_ELEMENTS(figures); i++)
            assert_near(figures[i], g_ascii_strtod(cells[i + 1], NULL), 0.005);
    }
}

int main(int argc, char **argv) {
    g_setenv("ESPALIER_STEP_HELPER", HELPER_PATH, TRUE);
    test_init(&argc, &argv);
    g_test_add_func("/step/schemas-and-units", test_schemas_and_units);
    g_test_add_func("/step/assembly", test_assembly);
    g_test_add_func("/step/cone", test_cone_is_not_striped);
    g_test_add_func("/step/fill-and-reload", test_fill_and_reload);
    g_test_add_func("/step/damaged", test_damaged_files);
    g_test_add_func("/step/helper", test_helper_misbehaves);
    g_test_add_func("/step/public-files", test_public_files);
    return g_test_run();
}
