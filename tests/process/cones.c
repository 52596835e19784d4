/* Tests the cone method, and the tips that the presets give. */
#include "io/preset.h"
#include "model/rules.h"
#include "models.h"

/* Supports a post that is so thin that one contact holds it. */
static Job *support_post(const char *preset, const char *changes, double half_width_mm) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){-half_width_mm, -half_width_mm, 0}, (Vec3){half_width_mm, half_width_mm, 1});
    Job *job = support_with_preset(triangles, preset, changes);
    assert_verified(job);
    g_assert_cmpuint(job->summary.contacts, ==, 1);
    return job;
}

/* The radius of the circle with the area of the support's section, at a height. */
static double radius_at(const Job *job, double z) {
    const Node *tip = first_node(job->supports, NODE_TIP);
    return section_radius_mm(job->supports->mesh, (Vec3){tip->at.x, tip->at.y, z}) / rules_corner_radius(1);
}

static void test_pillars_are_straight(void) {
    g_autoptr(GArray) porch = model_porch();
    g_autoptr(Job) job = support_with_preset(porch, "lpbf", "method=cone lift=0");
    assert_verified(job);
    g_assert_cmpuint(job->summary.contacts, >, 50);
    g_assert_cmpuint(job->summary.contacts, ==, job->contacts->count);
    g_assert_cmpuint(job->summary.beams, ==, job->summary.contacts);
    g_assert_cmpuint(job->summary.feet_on_part, >, 0);
    size_t upright = 0;
    for (size_t i = 0; i < job->supports->beams.count; i++) {
        const Beam *beam = &job->supports->beams.items[i];
        const Node *top = supports_top(job->supports, beam), *bottom = supports_bottom(job->supports, beam);
        upright += top->kind == NODE_TIP && plan_distance(top->at, bottom->at) < ROUNDING_MM;
    }
    /* The few pillars that would graze the shelf's edge lean past it. */
    g_assert_cmpuint(upright, >=, job->summary.contacts * 9 / 10);
    assert_struts_match_mesh(job);
}

static void test_a_wide_contact_gets_a_neck(void) {
    g_autoptr(Job) job = support_post("lpbf", "method=cone lift=6", 0.2);
    g_assert_cmpfloat_with_epsilon(radius_at(job, 3), 0.25, 0.001);
    g_assert_cmpfloat_with_epsilon(radius_at(job, 5.77), 0.15, 0.002);
    g_assert_cmpfloat_with_epsilon(radius_at(job, 6), 0.25, 0.002);
}

static void test_a_narrow_tip_tapers(void) {
    g_autoptr(Job) job = support_post("lpbf", "method=cone lift=6 beam_diameter=1 tip_diameter=0.3", 0.1);
    g_assert_cmpfloat_with_epsilon(radius_at(job, 4), 0.5, 0.001);
    g_assert_cmpfloat(radius_at(job, 5), <, 0.4);
    g_assert_cmpfloat(radius_at(job, 5.5), <, radius_at(job, 5));
    g_assert_cmpfloat_with_epsilon(radius_at(job, 6), 0.16, 0.02);
}

static void test_filament_keeps_its_gap(void) {
    g_autoptr(Job) job = support_post("fdm", "lift=6", 0.4);
    g_assert_cmpfloat_with_epsilon(mesh_bounds(job->supports->mesh).high.z, 5.8, 0.001);
}

static void test_every_preset_is_verified(void) {
    g_autoptr(GArray) porch = model_porch();
    size_t count;
    const Preset *presets = preset_list(&count);
    for (size_t i = 0; i < count; i++) {
        g_autoptr(Job) job = support_with_preset(porch, presets[i].name, "");
        assert_verified(job);
        assert_struts_match_mesh(job);
        g_assert_cmpuint(job->supports->nodes.count, >, job->summary.beams);
        g_assert_true(!job->settings.sturdiness || job->strength->warning_count == 0);
    }
}

static void test_mass_and_cost(void) {
    g_autoptr(Job) job = support_post("lpbf", "lift=100 material=316l price=50", 0.2);
    double mass_g = M_PI * 0.025 * 0.025 * 10 * 7.99; /* the lengths are in centimetres */
    g_assert_cmpfloat_with_epsilon(job->summary.mass_g, mass_g, 0.01 * mass_g);
    g_assert_cmpfloat_with_epsilon(job->summary.cost, 0.05 * job->summary.mass_g, 1e-12);
}

void add_cone_tests(void) {
    g_test_add_func("/cone/straight", test_pillars_are_straight);
    g_test_add_func("/cone/neck", test_a_wide_contact_gets_a_neck);
    g_test_add_func("/cone/taper", test_a_narrow_tip_tapers);
    g_test_add_func("/presets/gap", test_filament_keeps_its_gap);
    g_test_add_func("/presets/verified", test_every_preset_is_verified);
    g_test_add_func("/presets/mass-and-cost", test_mass_and_cost);
}
