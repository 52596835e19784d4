/* Tests the estimate of what holds each section of a part, and the three answers. */
#include "io/preset.h"
#include "models.h"
#include "pipeline/answers.h"
#include "pipeline/cures.h"
#include "pipeline/orient/orient.h"
#include "support/files.h"

static GArray *cone_on_its_apex(void) {
    GArray *triangles = triangles_new();
    add_cone(triangles, (Vec3){0, 0, 40}, 20, 32, (Vec3){0, 0, 0});
    return triangles;
}

/* Four patches of 1 mm2 at the corners of a square of 10 mm take a peel of 100 N, 2 mm off their middle. */
static void test_bolt_group(void) {
    Settings settings = settings_from("peel_stress=100 tip_load=0.001");
    Seat seat = {0};
    for (int corner = 0; corner < 4; corner++)
        seat_add(&seat, (Vec3){corner & 1 ? 35 : 25, corner & 2 ? 5 : -5, 0}, 1, 1);
    Burden burden = {.section_mm2 = 1000, .top = {32, 0, 0}};
    double second_moment = 4 * (25 + 1 / (4 * M_PI)), edge_mm = sqrt(1 / M_PI);
    assert_near(seat_stress_mpa(&seat, &burden, (Vec3){35, 5, 0}, 1, &settings),
                25 + 200 * (5 + edge_mm) / second_moment, 1e-9);
    assert_near(seat_stress_mpa(&seat, &burden, (Vec3){25, 5, 0}, 1, &settings),
                25 - 200 * (5 - edge_mm) / second_moment, 1e-9);
}

/* The top's drag bends the one tip, by a lever of the cone's height. */
static void test_one_tip_under_a_cone(void) {
    g_autoptr(GArray) cone = cone_on_its_apex();
    g_autoptr(Job) job = support_with_preset(cone, "lpbf-sturdy", "");
    assert_verified(job);
    g_assert_cmpuint(job->summary.contacts, ==, 1);
    double drag_n = 0.05 * sqrt(M_PI * 400) / 1.5;
    assert_near(job->holding->worst_mpa, strength_bending_mpa(drag_n * 40, 0.25), 0.1);
    g_assert_cmpuint(job->holding->overloads.count, ==, 1);
    g_assert_cmpint(answer_to(QUESTION_HELD, job).reply, ==, REPLY_YES);
    g_assert_cmpint(answer_to(QUESTION_HOLDS, job).reply, ==, REPLY_NO);
    g_assert_cmpstr(answers_headline(job), ==, "May not hold");
}

/* A trunk carries the peel of all its tips, each of which is strong enough for its own. */
static void test_peel_on_a_trunk(void) {
    g_autoptr(GArray) slab = triangles_new();
    add_box(slab, (Vec3){0, 0, 0}, (Vec3){16, 16, 1});
    g_autoptr(Job) gentle = support_with_preset(slab, "sla", "lift=25 sturdiness=false");
    g_assert_cmpuint(gentle->holding->overloads.count, ==, 0);
    g_autoptr(Job) job = support_with_preset(slab, "sla", "lift=25 sturdiness=false peel_stress=400");
    g_assert_cmpuint(job->holding->overloads.count, >, 0);
    for (size_t i = 0; i < job->holding->overloads.count; i++)
        g_assert_cmpfloat(job->holding->overloads.items[i].at.z, <, 24.9);
    g_assert_cmpuint(supports_count_nodes(job->supports, NODE_PLATE_FOOT), ==, 1);
    assert_near(job->holding->worst_mpa, 0.4 * 16 * 16 / (M_PI * squared(0.5)), 0.01);
}

/* The slab's many tips do not help a cone that is a body of its own. */
static void test_bodies_are_held_apart(void) {
    g_autoptr(GArray) both = cone_on_its_apex();
    add_box(both, (Vec3){30, 0, 0}, (Vec3){40, 10, 2});
    g_autoptr(Job) job = support_with_preset(both, "lpbf-sturdy", "");
    g_assert_cmpuint(job->summary.contacts, >, 50);
    g_assert_cmpuint(job->holding->overloads.count, ==, 1);
    g_assert_cmpfloat(fabs(job->holding->overloads.items[0].at.x), <, 1);
}

static void test_orientation_counts_holding(void) {
    static const char *const presets[] = {"lpbf-sturdy", "sla"};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(presets); i++) {
        g_autoptr(GArray) cone = cone_on_its_apex();
        move_triangles(cone, 0, (Vec3){1, 0, 0}, i % 2 ? M_PI : 0, (Vec3){0, 0, 0});
        g_autoptr(Part) part = part_of(cone);
        JobRequest request = {BUILD_OF_ONE(.part = part), .settings = settings_defaults()};
        g_assert_true(preset_load(presets[i / 2], &request.settings, NULL));
        settings_change(&request.settings, "effort=quick reach=1.5");
        g_autoptr(Orientation) orientation = orient_search(&request, &(Control){0}, NULL);
        g_assert_cmpuint(orientation->job->holding->overloads.count, ==, 0);
        g_assert_cmpuint(orientation->job->summary.contacts, >, 3);
        g_assert_cmpint(candidate_holds(orientation_given(orientation)), ==, i % 2);
    }
}

static void test_a_cure_changes_the_answer(void) {
    g_autoptr(GArray) chip = model_chip();
    g_autoptr(Job) weak = support_with_preset(chip, "sla", "lift=80 sturdiness=false");
    g_assert_cmpint(answers_first_no(weak), ==, QUESTION_HOLDS);
    JobRequest request = {weak->build, .settings = weak->settings, .earlier = weak};
    g_assert_true(settings_apply_changes(cure_for_weak_trees(weak).changes, &request.settings, NULL));
    g_autoptr(Job) cured = run_job(&request);
    g_assert_cmpint(answer_to(QUESTION_HOLDS, cured).reply, ==, REPLY_YES);
    g_assert_true(answers_are_clear(cured));
}

/* Nothing says that a metal part holds until it has been simulated. */
static void test_metal_needs_a_simulation(void) {
    g_autoptr(GArray) chip = model_chip();
    g_autoptr(Job) unknown = support_with_preset(chip, "lpbf-sturdy", "");
    g_assert_cmpint(answer_to(QUESTION_HOLDS, unknown).reply, ==, REPLY_UNKNOWN);
    g_autoptr(Job) failed = support_with_preset(chip, "lpbf-sturdy", "simulate=true gap=0.1");
    g_assert_cmpint(answer_to(QUESTION_HOLDS, failed).reply, ==, REPLY_UNKNOWN);
    g_assert_false(answers_are_clear(failed));
    g_assert_cmpstr(answers_headline(failed), ==, "Not simulated");
}

void add_holding_tests(void) {
    g_test_add_func("/holding/bolt-group", test_bolt_group);
    g_test_add_func("/holding/one-tip", test_one_tip_under_a_cone);
    g_test_add_func("/holding/peel-on-a-trunk", test_peel_on_a_trunk);
    g_test_add_func("/holding/bodies", test_bodies_are_held_apart);
    g_test_add_func("/holding/orientation", test_orientation_counts_holding);
    g_test_add_func("/answers/cure", test_a_cure_changes_the_answer);
    g_test_add_func("/answers/metal", test_metal_needs_a_simulation);
}
