/* Tests anchoring, and the slopes that it follows. */
#include "generate/anchor/response.h"
#include "specimens.h"
#include "support/jobs.h"
#include "support/one-part.h"

#define ANCHORED                                                                                             \
    "sturdiness=true anchoring=true joint_strength=1 lift=8 reach=0.8 inherent_strain=0.003 work=0.3 "

static GArray *bar(void) {
    GArray *triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){20, 4, 3});
    return triangles;
}

/* The gains are slopes of a smooth stand-in for the warp, so they forecast the warp itself only roughly. */
static void test_gains_are_slopes(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 5}, (Vec3){20, 2, 8});
    g_autoptr(Mesh) mesh = triangles_mesh(triangles);
    g_autoptr(Supports) pillars = supports_new();
    enum {
        PILLARS = 7
    };
    for (int x = 1; x < 3 * PILLARS; x += 3)
        add_pillar(pillars, (Vec3){x, 1, 5}, 0.25);
    Settings settings = settings_from("beam_diameter=1 tip_diameter=1");
    g_auto(Testbed) testbed = {0};
    g_assert_true(testbed_make(&testbed, mesh, &settings, 1, &(Control){0}));
    g_auto(Response) before = {0};
    g_assert_true(testbed_try(&testbed, pillars, &(Control){0}, &before));
    double none[PILLARS] = {0}, first[PILLARS] = {1};
    g_auto(Sensitivity) of_warp = {0};
    g_auto(Sensitivity) of_load = {0};
    g_assert_true(response_find_slopes(&before, 1, none, &(Control){0}, &of_warp));
    g_assert_true(response_find_slopes(&before, 0, first, &(Control){0}, &of_load));
    g_assert_cmpfloat(of_warp.gains[0], >, 3 * fabs(of_warp.gains[1]));

    /* A track forecasts what the pillar that is there does. */
    g_auto(Track) tip = track_make(&before, &of_warp);
    g_assert_true(track_follow_part(&tip, (Vec3){1, 1, 5}));
    Forecast forecast = track_forecast(&tip, NULL, (Segment){{1, 1, 5}, {1, 1, 0}}, 0.25);
    assert_near(forecast.load, before.loads[0], 0.01);
    assert_near(forecast.gain, of_warp.gains[0], 0.1);

    double warp_gain = 0, load_gain = 0;
    for (size_t i = 0; i < PILLARS; i++) {
        warp_gain += of_warp.gains[i];
        load_gain += of_load.gains[i];
        pillars->beams.items[i].radius_mm *= sqrt(1.1);
    }
    g_auto(Response) after = {0};
    g_assert_true(testbed_try(&testbed, pillars, &(Control){0}, &after));
    assert_near(log(before.warp_mm / after.warp_mm) / log(1.1), warp_gain, 0.15);
    assert_near((before.loads[0] - after.loads[0]) / log(1.1), load_gain, 0.1);
}

static double thickest_tip_mm(const Supports *supports) {
    double radius_mm = 0;
    for (size_t i = 0; i < supports->beams.count; i++)
        if (supports_top(supports, &supports->beams.items[i])->kind == NODE_TIP)
            radius_mm = greater(radius_mm, supports->beams.items[i].radius_mm);
    return 2 * radius_mm;
}

static size_t count_necks(const Job *job) {
    size_t count = 0;
    for (size_t i = 0; i < job->supports->struts->list.count; i++) {
        const Strut *strut = &job->supports->struts->list.items[i];
        double radius_mm = job->supports->beams.items[strut->beam].radius_mm;
        count += radius_mm > 0.3 && strut->role == STRUT_TIP &&
                 fabs(strut->upper.radius_mm / radius_mm - ANCHOR_NECK_SHARE) < 0.01;
    }
    return count;
}

static void test_anchors_hold(void) {
    g_autoptr(GArray) triangles = bar();
    g_autoptr(Job) trees = support_triangles(triangles, ANCHORED "anchoring=false simulate=true");
    g_assert_cmpuint(trees->simulation->figures.risks[RISK_RECOATER], >, 0);
    g_autoptr(Job) pillars = support_triangles(triangles, ANCHORED "anchoring=false method=cone");
    g_autoptr(Job) job = support_triangles(triangles, ANCHORED "max_warp=0.15");
    assert_verified(job);
    const SimulatedFigures *figures = &job->simulation->figures;
    g_test_message("%g mm3 against %g, warp %g against %g and %g, pull %g", job->summary.volume_mm3,
                   pillars->summary.volume_mm3, figures->warp_mm, figures->warp_limit_mm,
                   trees->simulation->figures.warp_mm, figures->worst_pull);
    g_assert_cmpuint(job->simulation->risks.count, ==, 0);
    g_assert_cmpuint(job->strength->warning_count, ==, 0);
    g_assert_cmpfloat(figures->warp_mm, <=, 0.15);
    g_assert_cmpfloat(figures->warp_mm, <, 0.7 * trees->simulation->figures.warp_mm);
    g_assert_cmpfloat(job->summary.volume_mm3, <, pillars->summary.volume_mm3);
    g_assert_cmpuint(count_necks(job), >, 0);

    const char *path = scratch_path("anchored.3mf");
    JobRequest request = {job->build, .settings = job->settings, .earlier = job};
    g_assert_true(part_project_save(&request, path, &(Control){0}, NULL));
    g_autoptr(PartProject) project = part_project_open_file(path, &(Control){0}, NULL);
    g_autoptr(Job) reopened = run_job(&project->request);
    g_assert_true(reopened->restored);
    assert_same_result(reopened, job);
}

static void test_automatic_limit(void) {
    g_autoptr(GArray) triangles = bar();
    g_autoptr(Job) pillars =
        support_triangles(triangles, ANCHORED "anchoring=false sturdiness=false method=cone simulate=true");
    g_autoptr(Job) job = support_triangles(triangles, ANCHORED);
    const SimulatedFigures *figures = &job->simulation->figures;
    assert_near(figures->warp_limit_mm, pillars->simulation->figures.warp_mm, 0.1);
    g_assert_cmpfloat(figures->warp_mm, <=, figures->warp_limit_mm);
}

static void test_tearing_is_cured(void) {
    g_autoptr(GArray) triangles = bar();
    g_autoptr(Job) pillars = support_triangles(
        triangles, ANCHORED "inherent_strain=0 lift=5 anchoring=false method=cone simulate=true");
    g_assert_cmpfloat(pillars->simulation->figures.worst_pull, >, 2);
    g_autoptr(Job) job = support_triangles(triangles, ANCHORED "inherent_strain=0 lift=5");
    assert_verified(job);
    g_test_message("pull %g against %g", job->simulation->figures.worst_pull,
                   pillars->simulation->figures.worst_pull);
    g_assert_cmpuint(job->simulation->risks.count, ==, 0);
}

static void test_hot_spots_are_cooled(void) {
    g_autoptr(GArray) triangles = bar();
    g_autoptr(Job) plain =
        support_triangles(triangles, ANCHORED "max_warp=1 max_rise=5 max_overheating=1000");
    double limit = 0.85 * plain->simulation->figures.overheating;
    g_autofree char *changes = g_strdup_printf(ANCHORED "max_warp=1 max_rise=5 max_overheating=%.1f", limit);
    g_autoptr(Job) job = support_triangles(triangles, changes);
    assert_verified(job);
    g_test_message("%g against %g", job->simulation->figures.overheating,
                   plain->simulation->figures.overheating);
    g_assert_cmpuint(job->simulation->figures.risks[RISK_HOT_SPOT], ==, 0);
}

static void test_given_contacts_stay(void) {
    g_autoptr(GArray) triangles = bar();
    g_autoptr(Job) first = support_triangles(triangles, ANCHORED "anchoring=false");
    g_autoptr(Job) job =
        run_job(&(JobRequest){BUILD_OF_ONE(.part = job_part(first), .given_contacts = first->contacts),
                              .settings = settings_from(ANCHORED)});
    assert_verified(job);
    g_assert_cmpuint(count_necks(job), >, 0);
    for (size_t i = 0; i < first->contacts->count; i++) {
        Box near = box_grown((Box){first->contacts->items[i].at, first->contacts->items[i].at}, 0.001);
        g_assert_cmpuint(count_nodes(job->supports, NODE_TIP, near.low, near.high), ==, 1);
    }
}

/* A limit that small anchors cannot meet is reported, and the cap holds all the same. */
static void test_limit_out_of_reach(void) {
    g_autoptr(GArray) triangles = bar();
    g_autoptr(Job) job = support_triangles(triangles, ANCHORED "anchor_diameter=0.7 max_warp=0.01");
    assert_verified(job);
    g_assert_cmpfloat(thickest_tip_mm(job->supports), >, 0.6);
    g_assert_cmpfloat(thickest_tip_mm(job->supports), <=, 0.7);
    g_assert_cmpuint(job->simulation->figures.risks[RISK_WARP], ==, 1);
    g_assert_cmpfloat(fabs(job->simulation->risks.items[0].at.x - 10), >, 8);
}

static void test_plate_only(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){2, 3, 10});
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){12, 3, 1});
    add_box(triangles, (Vec3){0, 0, 8}, (Vec3){12, 3, 10});
    g_autoptr(Job) anywhere = support_triangles(triangles, ANCHORED "lift=0");
    assert_verified(anywhere);
    g_assert_cmpuint(anywhere->summary.feet_on_part, >, 0);
    g_autoptr(Job) job = support_triangles(triangles, ANCHORED "lift=0 plate_only=true");
    assert_verified(job);
    g_assert_cmpuint(job->summary.feet_on_part, ==, 0);
}

static void stop_in_third_round(const Progress *progress, void *control) {
    if (progress->supports && progress->fraction > 0.1)
        control_request(control, REQUEST_STOP);
}

static void test_a_stop_gives_sound_supports(void) {
    g_autoptr(GArray) triangles = bar();
    g_autoptr(Part) part = part_of(triangles);
    Control control = {.wants_previews = true, .on_progress = stop_in_third_round, .data = &control};
    g_autoptr(Job) job = pipeline_run(
        &(JobRequest){BUILD_OF_ONE(.part = part), .settings = settings_from(ANCHORED)}, &control, NULL);
    assert_verified(job);
    g_assert_cmpint(job->stopped_in, ==, STAGE_MESH);
    g_assert_null(job->simulation);
    g_assert_cmpfloat(thickest_tip_mm(job->supports), >, 0.5);
    for (size_t i = 0; i < job->supports->beams.count; i++)
        g_assert_cmpfloat(job->supports->beams.items[i].radius_mm, >=, 0.25 - EPSILON_MM);
}

void add_anchoring_tests(void) {
    g_test_add_func("/anchoring/gains", test_gains_are_slopes);
    g_test_add_func("/anchoring/holds", test_anchors_hold);
    g_test_add_func("/anchoring/automatic-limit", test_automatic_limit);
    g_test_add_func("/anchoring/tearing", test_tearing_is_cured);
    g_test_add_func("/anchoring/heat", test_hot_spots_are_cooled);
    g_test_add_func("/anchoring/given-contacts", test_given_contacts_stay);
    g_test_add_func("/anchoring/out-of-reach", test_limit_out_of_reach);
    g_test_add_func("/anchoring/plate-only", test_plate_only);
    g_test_add_func("/anchoring/stop", test_a_stop_gives_sound_supports);
}
