/* Tests the search for the best orientation, its quick estimates, and the command `orient`. */
#include "../cli/run.h"
#include "base/error.h"
#include "pipeline/orient/estimate.h"
#include "pipeline/orient/orient.h"
#include "support/files.h"
#include "support/jobs.h"
#include "support/solids.h"

#define COARSE "reach=1.5 "

/* A table with a 12 mm square top on one leg, 10 mm high in all. */
static GArray *table(void) {
    GArray *triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 8}, (Vec3){12, 12, 10});
    add_box(triangles, (Vec3){4, 4, 0}, (Vec3){8, 8, 9});
    return triangles;
}

static GArray *block(Vec3 size) {
    GArray *triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, size);
    return triangles;
}

/* Frees the triangles. The request holds its own references, so release it with job_request_clear. */
static JobRequest request_for(GArray *triangles, const char *changes) {
    g_autoptr(Part) part = part_of(triangles);
    g_array_unref(triangles);
    return job_request_copy(&(JobRequest){BUILD_OF_ONE(.part = part), .settings = settings_from(changes)});
}

static Orientation *search(const JobRequest *request) {
    g_autoptr(GError) error = NULL;
    Orientation *orientation = orient_search(request, &(Control){0}, &error);
    g_assert_no_error(error);
    for (size_t i = 1; i < orientation->count; i++)
        g_assert_false(candidate_beats(&orientation->candidates[i], &orientation->candidates[i - 1]));
    return orientation;
}

static double z_in_best_pose(const Orientation *orientation, Vec3 on_part) {
    return pose_turn(&orientation->candidates[0].placement.pose, on_part).z;
}

static uint32_t face_toward(const Part *part, Vec3 normal) {
    for (uint32_t face = 0;; face++) {
        g_assert_cmpuint(face, <, part->mesh->face_count);
        Triangle triangle = mesh_triangle(part->mesh, face);
        if (vec_equal(triangle_normal(&triangle), normal))
            return face;
    }
}

static void test_table_is_turned_over(void) {
    static const char *const methods[] = {"tree", "cone", "column", "published"};
    for (size_t i = 0; i < G_N_ELEMENTS(methods); i++) {
        g_autofree char *changes =
            g_strconcat(COARSE "lift=0 population=4 stall_limit=1 method=", methods[i], NULL);
        g_auto(JobRequest) request = request_for(table(), changes);
        g_autoptr(Orientation) orientation = search(&request);
        g_assert_cmpfloat(z_in_best_pose(orientation, VEC_UP), ==, -1);
        g_assert_cmpfloat(orientation->job->summary.volume_mm3, ==, 0);
        assert_verified(orientation->job);
        g_assert_cmpfloat(orientation_given(orientation)->figures.volume_mm3, >, 1);
        g_assert_cmpfloat(orientation_given(orientation)->score, ==, 1);
    }
}

static void test_finds_a_flat_off_the_axes(void) {
    GArray *triangles = table();
    move_triangles(triangles, 0, vec_unit((Vec3){1, 2, 3}), 0.7, (Vec3){50, -20, 5});
    g_auto(JobRequest) request = request_for(triangles, COARSE "lift=0");
    g_autoptr(Orientation) orientation = search(&request);
    g_assert_cmpint(orientation->candidates[0].origin, ==, ORIGIN_FLAT);
    g_assert_cmpfloat(orientation->job->summary.volume_mm3, ==, 0);
    g_assert_cmpfloat_with_epsilon(orientation->candidates[0].figures.height_mm, 10, 1e-3);
}

static void test_a_tie_keeps_the_given_pose(void) {
    g_auto(JobRequest) request = request_for(block((Vec3){4, 5, 9}), COARSE "lift=0");
    g_autoptr(Orientation) orientation = search(&request);
    g_assert_true(orientation_given(orientation) == orientation->candidates);
}

static size_t count_tilted(const Orientation *orientation) {
    size_t count = 0;
    for (size_t i = 0; i < orientation->count; i++)
        count += orientation->candidates[i].origin == ORIGIN_TILTED;
    return count;
}

static void test_no_balancing_without_a_lift(void) {
    g_auto(JobRequest) request = request_for(table(), COARSE "lift=0");
    g_autoptr(Orientation) standing = search(&request);
    g_assert_cmpuint(count_tilted(standing), ==, 0);
    request.settings.lift_mm = 1;
    g_autoptr(Orientation) lifted = search(&request);
    g_assert_cmpuint(count_tilted(lifted), >, 0);
}

static void test_figures_are_those_of_the_users_own_run(void) {
    g_auto(JobRequest) request = request_for(block((Vec3){12, 9, 1}), COARSE "effort=normal");
    g_autoptr(Orientation) orientation = search(&request);
    const Candidate *chosen = orientation->candidates, *given = orientation_given(orientation);
    g_autoptr(Job) as_given = pipeline_run(&request, &(Control){0}, NULL);
    request.build.parts[0].edits = edits_with_pose(NULL, &chosen->placement.pose);
    g_autoptr(Job) turned = pipeline_run(&request, &(Control){0}, NULL);
    g_assert_cmpfloat(given->figures.volume_mm3, ==, as_given->summary.volume_mm3);
    g_assert_cmpfloat(chosen->figures.volume_mm3, ==, turned->summary.volume_mm3);
    g_assert_cmpfloat(orientation->job->summary.volume_mm3, ==, turned->summary.volume_mm3);
    g_assert_cmpfloat(chosen->figures.volume_mm3, <, given->figures.volume_mm3 / 2);
}

static void test_weights(void) {
    g_auto(JobRequest) request =
        request_for(block((Vec3){2, 8, 14}), COARSE "weight_volume=0 weight_height=1");
    g_autoptr(Orientation) lowest = search(&request);
    g_assert_cmpfloat(lowest->candidates[0].figures.height_mm, ==, 3 + 2);

    request.build.parts[0].edits = edits_ref(job_edits(lowest->job));
    request.settings = settings_from(COARSE "weight_volume=0 weight_contacts=1");
    g_autoptr(Orientation) cleanest = search(&request);
    g_assert_cmpfloat(cleanest->candidates[0].figures.touches, <, lowest->candidates[0].figures.touches / 3);

    g_autoptr(GError) error = NULL;
    request.settings.weight_contacts = 0;
    g_assert_null(orient_search(&request, &(Control){0}, &error));
    assert_refusal(&error, ESPALIER_ERROR_SETTING, "weight_height");
}

/* The given pose needs no supports, but only because the blocker leaves its whole underside unheld. */
static void test_blocked_face_is_turned_away(void) {
    g_auto(JobRequest) request = request_for(block((Vec3){10, 8, 4}), COARSE);
    Stroke fill = {PAINT_NO_SUPPORT, face_toward(job_request_target(&request).part, VEC_DOWN),
                   .is_fill = true, .crease_deg = 10};
    request.build.parts[0].edits = edits_with_strokes(NULL, &fill, 1);
    g_autoptr(Orientation) orientation = search(&request);
    g_assert_true(orientation_given(orientation)->waives);
    g_assert_false(orientation->candidates[0].waives);
    g_assert_cmpfloat(z_in_best_pose(orientation, VEC_DOWN), >, -M_SQRT1_2);
    g_assert_cmpuint(job_edits(orientation->job)->stroke_count, ==, 1);
    assert_verified(orientation->job);
}

/* The part is lowest when it lies flat, but then no support from the plate can reach the roof of its slot. */
static void test_verified_beats_lower(void) {
    GArray *triangles = block((Vec3){12, 12, 1});
    add_box(triangles, (Vec3){0, 0, 2}, (Vec3){12, 12, 3});
    add_box(triangles, (Vec3){0, 0, 0.5}, (Vec3){1, 12, 2.5});
    g_auto(JobRequest) request = request_for(triangles, COARSE "lift=0 plate_only=true weight_height=1");
    g_autoptr(Orientation) orientation = search(&request);
    g_assert_false(orientation_given(orientation)->verified);
    assert_verified(orientation->job);
}

static void test_plate_size(void) {
    g_auto(JobRequest) request =
        request_for(block((Vec3){30, 3, 2}), COARSE "lift=0 plate_width=10 plate_depth=40");
    g_autoptr(Orientation) spun = search(&request);
    g_assert_null(orientation_given(spun));
    g_assert_cmpfloat(spun->candidates[0].figures.height_mm, ==, 2);
    assert_verified(spun->job);

    request.settings.plate_depth_mm = 10;
    g_autoptr(Orientation) upright = search(&request);
    g_assert_cmpfloat(upright->candidates[0].figures.height_mm, ==, 30);

    g_autoptr(GError) error = NULL;
    request.settings.plate_width_mm = 2;
    g_assert_null(orient_search(&request, &(Control){0}, &error));
    assert_refusal(&error, ESPALIER_ERROR_LIMIT, "No orientation");
}

static Estimate estimate_of(GArray *triangles, const char *changes, Vec3 down) {
    g_auto(JobRequest) request = request_for(triangles, changes);
    request.until = STAGE_OVERHANGS;
    g_autoptr(Job) job = pipeline_run(&request, &(Control){0}, NULL);
    g_auto(Samples) samples = samples_take(job->solid, &job->settings, 4000, 4000, &(Control){0});
    return estimate_direction(job->solid, &samples, &job->settings, down, 0);
}

static void test_estimate(void) {
    Settings defaults = settings_defaults();
    double pitch_mm = estimate_pitch_mm(&defaults), tips = (12 * 12 - 4 * 4) / squared(pitch_mm);
    Estimate pillars = estimate_of(table(), "lift=0 method=cone", VEC_DOWN);
    g_assert_cmpfloat_with_epsilon(pillars.figures.touches, tips, 0.03 * tips);
    g_assert_cmpfloat_with_epsilon(pillars.figures.volume_mm3, tips * 8 * M_PI / 16,
                                   0.03 * tips * 8 * M_PI / 16);
    g_assert_cmpfloat(estimate_of(table(), "lift=0", VEC_DOWN).figures.volume_mm3, <,
                      pillars.figures.volume_mm3 / 2);

    /* A block that stands on an edge needs contacts only along that edge. */
    Estimate on_edge = estimate_of(block((Vec3){20, 5, 5}), "", vec_unit((Vec3){0, 1, -1}));
    g_assert_cmpfloat_with_epsilon(on_edge.figures.touches, 20 / pitch_mm, 1);
    g_assert_cmpfloat_with_epsilon(on_edge.figures.height_mm, 3 + 5 * M_SQRT2, 1e-6);
}

/* Lying flat, the bar needs supports only in its bore, which is too narrow for the tool. With the
 * bore upright, a wing overhangs. */
static GArray *bored_bar_with_wing(void) {
    GArray *triangles = triangles_new();
    add_tube(triangles, (Vec3){0, 0, 0}, 2.5, 14, 16);
    add_box(triangles, (Vec3){2, 5, -2.25}, (Vec3){14, 9, 0});
    return triangles;
}

static void test_a_pose_that_traps_nothing_beats_a_lighter_one(void) {
    g_auto(JobRequest) request = request_for(bored_bar_with_wing(), "lift=0");
    g_autoptr(Orientation) orientation = search(&request);
    const Candidate *chosen = orientation->candidates, *given = orientation_given(orientation);
    g_assert_true(chosen->comes_off && !given->comes_off);
    g_assert_cmpfloat(chosen->figures.volume_mm3, >, 1.5 * given->figures.volume_mm3);

    g_auto(JobRequest) fine_tool = request_for(bored_bar_with_wing(), "lift=0 tool_diameter=1");
    g_autoptr(Orientation) lightest = search(&fine_tool);
    g_assert_cmpint(lightest->candidates[0].origin, ==, ORIGIN_GIVEN);
}

static void test_turns_rebuild_the_pose(void) {
    static const Vec3 downs[] = {{0, 0, 1}, {1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0.6, -0.48, 0.64}};
    for (size_t i = 0; i < G_N_ELEMENTS(downs); i++) {
        Pose spun = pose_rotated(&POSE_AS_GIVEN, (Vec3){1, 0, 0}, 30), rebuilt = POSE_AS_GIVEN;
        Pose pose = pose_laid(&spun, downs[i]);
        Vec3 turn = pose_turns_deg(&pose);
        const double angles[] = {turn.x, turn.y, turn.z};
        for (int k = 0; k < 3; k++)
            rebuilt = pose_rotated(&rebuilt, POSE_AS_GIVEN.rows[k], angles[k]);
        for (int k = 0; k < 3; k++)
            g_assert_cmpfloat(vec_distance(rebuilt.rows[k], pose.rows[k]), <, 1e-9);
    }
}

static void stop_once_under_way(const Progress *progress, void *control) {
    if (progress->fraction > 0)
        control_request(control, REQUEST_STOP);
}

static void test_stop_cancels(void) {
    g_auto(JobRequest) request = request_for(table(), COARSE);
    Control control = {.on_progress = stop_once_under_way, .data = &control};
    g_autoptr(GError) error = NULL;
    g_assert_null(orient_search(&request, &control, &error));
    g_assert_error(error, ESPALIER_ERROR, ESPALIER_ERROR_CANCELLED);
}

#define TABLE "table.stl --set lift=0 --set reach=1.5 --effort quick"

static void write_table(void) {
    g_autoptr(GArray) triangles = table();
    scratch_stl("table.stl", triangles);
}

static void test_command(void) {
    write_table();
    CliOutput output = cli(0, "orient " TABLE " --threads 1 --report one.json -o turned.stl");
    assert_contains(output.out,
                    "\n1  axis    180.0    0.0    0.0           0.0         0         0.0        10.0");
    assert_contains(cli(0, "support turned.stl --set lift=0").out, "needs no supports");
    assert_contains(cli(0, "orient " TABLE " --pick 2").out, "\nRow 2 is taken");
    cli(0, "orient " TABLE " --threads 3 --json --pick 2 --project-out second.3mf >three.json");

    g_autoptr(cJSON) report = json_from_file(scratch_path("one.json"));
    g_autoptr(cJSON) threaded = json_from_file(scratch_path("three.json"));
    g_assert_true(
        cJSON_Compare(json_member(report, "candidates"), json_member(threaded, "candidates"), true));
    g_assert_cmpfloat(json_number(json_member(report, "result"), "volume_mm3"), ==, 0);
    g_assert_cmpfloat(json_number(report, "saved_mm3"), >, 1);
    cli(0, "support second.3mf --report second.json");
    g_autoptr(cJSON) second = json_from_file(scratch_path("second.json"));
    g_assert_cmpfloat(json_number(second, "volume_mm3"), ==,
                      json_number(cJSON_GetArrayItem(json_member(report, "candidates"), 1), "volume_mm3"));
}

static void test_support_orients(void) {
    write_table();
    assert_contains(cli(0, "support " TABLE " --orient").out, "needs no supports");
}

static void test_command_refusals(void) {
    write_table();
    assert_contains(cli(1, "orient absent.stl").err, "absent.stl");
    assert_contains(cli(2, "orient " TABLE " --pick 0").err, "--pick");
    assert_contains(cli(2, "orient " TABLE " --pick 6").err, "the table ends at row");
    assert_contains(cli(2, "orient " TABLE " --contacts c.csv").err, "--contacts");
    assert_contains(cli(2, "orient " TABLE " -o table.stl").err, "never overwritten");
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/orient/table", test_table_is_turned_over);
    g_test_add_func("/orient/flat", test_finds_a_flat_off_the_axes);
    g_test_add_func("/orient/tie", test_a_tie_keeps_the_given_pose);
    g_test_add_func("/orient/base", test_no_balancing_without_a_lift);
    g_test_add_func("/orient/own-effort", test_figures_are_those_of_the_users_own_run);
    g_test_add_func("/orient/weights", test_weights);
    g_test_add_func("/orient/paint", test_blocked_face_is_turned_away);
    g_test_add_func("/orient/plate-only", test_verified_beats_lower);
    g_test_add_func("/orient/plate-size", test_plate_size);
    g_test_add_func("/orient/estimate", test_estimate);
    g_test_add_func("/orient/trapped", test_a_pose_that_traps_nothing_beats_a_lighter_one);
    g_test_add_func("/orient/turns", test_turns_rebuild_the_pose);
    g_test_add_func("/orient/stop", test_stop_cancels);
    g_test_add_func("/orient/command", test_command);
    g_test_add_func("/orient/support", test_support_orients);
    g_test_add_func("/orient/command-refusals", test_command_refusals);
    return g_test_run();
}
