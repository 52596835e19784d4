/* The estimates against hand calculations. Beams are 0.5 mm, so a section has 0.19635 mm2 and a
 * modulus of 0.012272 mm3. Each tip takes 0.05 N, and titanium conducts 0.0067 W/(mm K). */
#include "models.h"

static int32_t add_node(Forest *forest, NodeKind kind, Vec3 at, int32_t below) {
    return forest_add(forest, (TreeNode){.at = at, .below = below, .kind = kind});
}

static Strength *estimate(const Forest *forest, const char *changes) {
    Settings settings = settings_from(changes);
    settings = settings_resolved(&settings);
    return strength_estimate(forest, &settings);
}

#define assert_estimate(strength, node, measure, by_hand)                                                    \
    g_assert_cmpfloat_with_epsilon((strength)->beams[node].of[measure], by_hand, 0.001 * (by_hand))

/* With a joint halfway, which is the node before the tip that it returns. */
static int32_t add_pillar(Forest *forest, double x, double y, double height) {
    int32_t foot = add_node(forest, NODE_PLATE_FOOT, (Vec3){x, y, 0}, NO_NODE);
    return add_node(forest, NODE_TIP, (Vec3){x, y, height},
                    add_node(forest, NODE_JOINT, (Vec3){x, y, height / 2}, foot));
}

static void test_pillar(void) {
    g_autoptr(Forest) forest = forest_new();
    int32_t tip = add_pillar(forest, 0, 0, 20);
    g_autoptr(Strength) strength = estimate(forest, "");
    assert_estimate(strength, tip, MEASURE_SLENDERNESS, 20 / 0.5);
    assert_estimate(strength, tip - 1, MEASURE_SLENDERNESS, 20 / 0.5);
    assert_estimate(strength, tip, MEASURE_BENDING, 0.05 * 10 / 0.012272);
    assert_estimate(strength, tip - 1, MEASURE_BENDING, 0.05 * 20 / 0.012272);
    assert_estimate(strength, tip, MEASURE_HEAT, 20 / (0.0067 * 0.19635));
    g_assert_cmpuint(strength->warning_count, ==, 0);
}

/* The tips are listed first, since the order of the nodes must not matter. */
static void test_fork_on_a_thick_trunk(void) {
    g_autoptr(Forest) forest = forest_new();
    add_node(forest, NODE_TIP, (Vec3){-3, 0, 14}, 2);
    add_node(forest, NODE_TIP, (Vec3){9, 0, 22}, 2);
    add_node(forest, NODE_JOINT, (Vec3){0, 0, 10}, 3);
    add_node(forest, NODE_PART_FOOT, (Vec3){0, 0, 0}, NO_NODE);
    forest->nodes[2].radius_mm = 0.5;
    g_autoptr(Strength) strength = estimate(forest, "");
    assert_estimate(strength, 0, MEASURE_SLENDERNESS, 10 / 1.0 + 5 / 0.5);
    assert_estimate(strength, 2, MEASURE_SLENDERNESS, 10 / 1.0 + 15 / 0.5);
    /* Loads along y bend the foot by 14 + 22 mm and twist it by 9 - 3 mm. */
    assert_estimate(strength, 2, MEASURE_BENDING, 0.05 * hypot(36, 6) / (8 * 0.012272));
    assert_estimate(strength, 1, MEASURE_HEAT, (10 / 4.0 + 15) / (0.0067 * 0.19635));
}

/* A collar of 0.75 mm narrows from a radius of 0.25 to 0.1 mm. */
static void test_tapered_tip(void) {
    g_autoptr(Forest) forest = forest_new();
    int32_t tip = add_pillar(forest, 0, 0, 4);
    g_autoptr(Strength) strength = estimate(forest, "tip_diameter=0.2 material=alsi10mg");
    assert_estimate(strength, tip, MEASURE_HEAT, (3.25 / 0.19635 + 0.75 / (M_PI * 0.25 * 0.1)) / 0.119);
}

static int32_t add_tie(Forest *forest, int32_t joint, double x, double y) {
    int32_t brace = add_node(forest, NODE_BRACE, forest->nodes[joint].at, add_pillar(forest, x, y, 32) - 1);
    forest->nodes[brace].held = joint;
    return brace;
}

static void test_only_crossed_braces_hold(void) {
    g_autoptr(Forest) forest = forest_new();
    int32_t tip = add_pillar(forest, 0, 0, 40), brace = add_tie(forest, tip - 1, 3, 0);
    add_tie(forest, tip - 1, -3, 0);
    g_autoptr(Strength) in_line = estimate(forest, "");
    assert_estimate(in_line, tip, MEASURE_SLENDERNESS, 80);

    add_tie(forest, tip - 1, 0, 3);
    g_autoptr(Strength) crossed = estimate(forest, "");
    assert_estimate(crossed, tip, MEASURE_SLENDERNESS, 40);
    assert_estimate(crossed, tip - 1, MEASURE_SLENDERNESS, 40);
    assert_estimate(crossed, tip - 1, MEASURE_BENDING, 0.05 * 20 / 0.012272);
    assert_estimate(crossed, tip, MEASURE_HEAT, 40 / (0.0067 * 0.19635));
    assert_estimate(crossed, brace, MEASURE_BENDING, 0.05 * 5 / 2 / 0.012272);
}

static void test_warnings(void) {
    g_autoptr(Forest) forest = forest_new();
    add_pillar(forest, 0, 0, 29);
    add_pillar(forest, 10, 0, 31);
    add_pillar(forest, 20, 0, 60);
    g_autoptr(Strength) metal = estimate(forest, "");
    g_assert_cmpuint(metal->weak_trees, ==, 2);
    g_assert_cmpuint(metal->warning_count, ==, 3);
    g_autofree char *first = strength_describe_warning(&metal->warnings[0]);
    g_assert_cmpstr(
        first, ==,
        "A tree is slender (an estimated 120 diameters unbraced, over 60) at (20.00, 0.00, 15.00)");
    g_assert_cmpint(metal->warnings[1].measure, ==, MEASURE_HEAT);
    g_assert_true(vec_equal(metal->warnings[1].at, (Vec3){20, 0, 60}));

    /* A polymer is not judged by heat, but bends: 118 MPa at the shortest pillar's foot. */
    g_autoptr(Strength) resin = estimate(forest, "material=resin max_slenderness=200");
    g_assert_cmpuint(resin->warning_count, ==, 3);
    g_assert_cmpint(resin->warnings[2].measure, ==, MEASURE_BENDING);
    g_assert_true(vec_equal(resin->warnings[2].at, (Vec3){0, 0, 0}));
}

void add_estimate_tests(void) {
    g_test_add_func("/estimate/pillar", test_pillar);
    g_test_add_func("/estimate/fork", test_fork_on_a_thick_trunk);
    g_test_add_func("/estimate/taper", test_tapered_tip);
    g_test_add_func("/estimate/braces", test_only_crossed_braces_hold);
    g_test_add_func("/estimate/warnings", test_warnings);
}
