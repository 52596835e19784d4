/* Tests the setting `sturdiness` on trees that would snap or fall over without it. */
#include "models.h"

/* Returns the job with sturdiness. Asserts that it has no warnings, and that the same job without has some.
 */
static Job *reinforced_job(const GArray *triangles, const char *changes) {
    Job *sturdy = support_with_preset(triangles, "lpbf-sturdy", changes);
    g_autofree char *plain_changes = g_strconcat(changes, " sturdiness=false", NULL);
    g_autoptr(Job) plain = support_with_preset(triangles, "lpbf-sturdy", plain_changes);
    assert_verified(plain);
    g_assert_cmpuint(plain->strength->warning_count, >, 0);
    assert_verified(sturdy);
    g_assert_cmpuint(sturdy->strength->warning_count, ==, 0);
    g_assert_cmpuint(sturdy->summary.contacts, ==, plain->summary.contacts);
    assert_struts_match_mesh(sturdy);
    return sturdy;
}

/* The slenderness is measured on the mesh, so that the test does not rely on the estimates. */
static void test_one_small_overhang_far_up(void) {
    g_autoptr(GArray) chip = model_chip();
    g_autoptr(Job) job = reinforced_job(chip, "lift=150");
    g_assert_cmpuint(supports_count_nodes(job->supports, NODE_PLATE_FOOT), ==, 1);
    const Node *foot = first_node(job->supports, NODE_PLATE_FOOT);
    double diameter = 2 * section_radius_mm(job->supports->mesh, vec_step(foot->at, VEC_UP, 75));
    g_assert_cmpfloat(150 / diameter, <, 60);
    g_assert_cmpfloat(150 / diameter, >, 40); /* and no material is wasted */
}

static void test_trunks_grow_with_their_load(void) {
    g_autoptr(GArray) slab = triangles_new();
    add_box(slab, (Vec3){0, 0, 0}, (Vec3){8, 8, 1});
    g_autoptr(Job) light = reinforced_job(slab, "lift=20");
    g_autoptr(Job) heavy = support_with_preset(slab, "lpbf-sturdy", "lift=20 tip_load=0.2");
    g_assert_cmpuint(heavy->strength->warning_count, ==, 0);
    g_assert_cmpfloat(heavy->summary.volume_mm3, >, 1.1 * light->summary.volume_mm3);
    g_assert_cmpfloat(light->strength->worst.of[MEASURE_BENDING], >,
                      0.75 * light->strength->limit.of[MEASURE_BENDING]);
}

static void test_tall_cones_are_tied(void) {
    g_autoptr(GArray) slab = triangles_new();
    add_box(slab, (Vec3){0, 0, 0}, (Vec3){4, 4, 1});
    g_autoptr(Job) job = reinforced_job(slab, "method=cone lift=30 max_slenderness=20");
    g_assert_cmpuint(job->summary.braces, >=, 2 * job->summary.contacts);
    g_assert_cmpuint(job->summary.feet_on_part, ==, 0);
}

/* A ledge high on a wall, whose pillars pass too near the wall to be thickened. */
static GArray *ledge_on_a_wall(void) {
    GArray *triangles = triangles_new();
    add_box(triangles, (Vec3){-2, -3, 0}, (Vec3){0, 3, 41});
    add_box(triangles, (Vec3){-1, -0.2, 40}, (Vec3){0.7, 0.2, 41});
    return triangles;
}

static void test_a_cramped_cone_is_propped(void) {
    g_autoptr(GArray) ledge = ledge_on_a_wall();
    g_autoptr(Job) job = reinforced_job(ledge, "method=cone lift=0 max_slenderness=15 max_heat_path=100000");
    g_assert_cmpuint(job->summary.braces, >, 0);
    g_assert_cmpuint(job->summary.feet_on_part, ==, job->summary.braces);
}

static void test_what_cannot_be_reinforced_is_reported(void) {
    g_autoptr(GArray) ledge = ledge_on_a_wall();
    g_autoptr(Job) job =
        support_with_preset(ledge, "lpbf-sturdy", "method=cone lift=0 max_slenderness=15 plate_only=true");
    assert_verified(job);
    g_assert_cmpuint(job->summary.feet_on_part, ==, 0);
    g_assert_cmpuint(job->strength->weak_trees, ==, 1);
}

/* The lightest tree stands on a pin that is too narrow for the trunk that it needs. */
static void test_a_tree_on_a_pin_is_split(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){-4, -4, 24}, (Vec3){4, 4, 25});
    add_box(triangles, (Vec3){-0.3, -0.3, 0}, (Vec3){0.3, 0.3, 14});
    g_autoptr(Job) job = reinforced_job(triangles, "lift=0 tip_load=0.2");
    g_assert_cmpuint(supports_count_nodes(job->generated, NODE_PLATE_FOOT), <,
                     supports_count_nodes(job->supports, NODE_PLATE_FOOT));
}

static void test_sound_trees_stay_as_they_are(void) {
    g_autoptr(GArray) chip = model_chip();
    g_autoptr(Job) plain = support_with_preset(chip, "lpbf", "");
    g_autoptr(Job) sturdy = support_with_preset(chip, "lpbf", "sturdiness=true");
    assert_same_supports(plain, sturdy);
}

/* Switching sturdiness on reuses the trees, and gives the same supports on another number of threads. */
static void test_the_trees_are_not_grown_again(void) {
    g_autoptr(GArray) porch = model_porch();
    g_autoptr(Job) plain = support_with_preset(porch, "lpbf", "lift=40");
    g_autoptr(Job) afresh = support_with_preset(porch, "lpbf", "lift=40 sturdiness=true");
    JobRequest request = {BUILD_OF_ONE(.part = job_part(plain)), .settings = afresh->settings,
                          .earlier = plain};
    g_autoptr(Job) resumed = pipeline_run(&request, &(Control){.threads = 3}, NULL);
    g_assert_true(resumed->generated == plain->generated);
    g_assert_cmpfloat(resumed->summary.volume_mm3, >, plain->summary.volume_mm3);
    assert_same_supports(resumed, afresh);
}

/* Uses random solids and settings, with limits so strict that every kind of reinforcement is tried. `-m slow`
 * runs more seeds. */
static void test_the_promise_is_kept(void) {
    for (uint64_t seed = 0; seed < (g_test_slow() ? 200 : 4); seed++) {
        Random random = random_stream(seed, 0);
        g_autoptr(GArray) solid = random_solid(&random);
        g_autofree char *any = random_settings(&random);
        g_autofree char *changes = g_strconcat(any, " max_slenderness=8 tip_load=0.5 raft=true",
                                               seed % 2 ? " method=cone" : "", NULL);
        g_test_message("Seed %d: %s", (int)seed, changes);
        g_autoptr(Job) job = support_with_preset(solid, "lpbf-sturdy", changes);
        assert_verified(job);
    }
}

/* No thick beam can start beside the wall, and no prop may stand on it. */
static void test_a_trunk_steps_away_from_a_wall(void) {
    g_autoptr(GArray) tower = triangles_new();
    add_box(tower, (Vec3){0, 0, 0}, (Vec3){10, 6, 82});
    add_box(tower, (Vec3){9, 0, 80}, (Vec3){11.5, 6, 82});
    g_autoptr(Job) job = reinforced_job(tower, "lift=0 plate_only=true");
    g_assert_cmpuint(job->summary.feet_on_part, ==, 0);
    g_assert_cmpfloat(job->summary.thickest_beam_mm, >, 80.0 / 60);
}

void add_sturdy_tests(void) {
    g_test_add_func("/sturdy/step-out", test_a_trunk_steps_away_from_a_wall);
    g_test_add_func("/sturdy/far-up", test_one_small_overhang_far_up);
    g_test_add_func("/sturdy/load", test_trunks_grow_with_their_load);
    g_test_add_func("/sturdy/ties", test_tall_cones_are_tied);
    g_test_add_func("/sturdy/props", test_a_cramped_cone_is_propped);
    g_test_add_func("/sturdy/still-weak", test_what_cannot_be_reinforced_is_reported);
    g_test_add_func("/sturdy/split", test_a_tree_on_a_pin_is_split);
    g_test_add_func("/sturdy/sound-trees", test_sound_trees_stay_as_they_are);
    g_test_add_func("/sturdy/promise", test_the_promise_is_kept);
    g_test_add_func("/sturdy/resumed", test_the_trees_are_not_grown_again);
}
