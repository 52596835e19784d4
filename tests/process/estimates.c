/* Tests the strength estimates against hand calculations. A beam is 0.5 mm thick, so its section has an area
 * of 0.19635 mm2 and a modulus of 0.012272 mm3. Each tip takes 0.05 N, and titanium conducts 0.0067 W/(mm K).
 */
#include "models.h"

#define RADIUS_MM 0.25

/* Adds a node, with a beam down to `below` unless that is NO_NODE. */
static int32_t add_node(Supports *supports, NodeKind kind, Vec3 at, int32_t below) {
    int32_t node = supports_add_node(supports, (Node){.at = at, .kind = kind});
    if (below != NO_NODE)
        supports_add_beam(supports, node, below, RADIUS_MM);
    return node;
}

static Strength *estimate(const Supports *supports, const char *changes) {
    Settings settings = settings_from(changes);
    settings = settings_resolved(&settings);
    return strength_estimate(supports, &settings);
}

#define assert_estimate(strength, beam, measure, by_hand)                                                    \
    g_assert_cmpfloat_with_epsilon((strength)->beams[beam].of[measure], by_hand, 0.001 * (by_hand))

typedef struct {
    int32_t joint;        /* the node halfway up */
    int32_t lower, upper; /* the beams below and above it */
} Pillar;

static Pillar add_pillar(Supports *supports, double x, double y, double height) {
    int32_t lower = (int32_t)supports->beams.count;
    int32_t foot = add_node(supports, NODE_PLATE_FOOT, (Vec3){x, y, 0}, NO_NODE);
    int32_t joint = add_node(supports, NODE_JOINT, (Vec3){x, y, height / 2}, foot);
    add_node(supports, NODE_TIP, (Vec3){x, y, height}, joint);
    return (Pillar){joint, lower, lower + 1};
}

static void test_pillar(void) {
    g_autoptr(Supports) supports = supports_new();
    Pillar pillar = add_pillar(supports, 0, 0, 20);
    g_autoptr(Strength) strength = estimate(supports, "");
    assert_estimate(strength, pillar.upper, MEASURE_SLENDERNESS, 20 / 0.5);
    assert_estimate(strength, pillar.lower, MEASURE_SLENDERNESS, 20 / 0.5);
    assert_estimate(strength, pillar.upper, MEASURE_BENDING, 0.05 * 10 / 0.012272);
    assert_estimate(strength, pillar.lower, MEASURE_BENDING, 0.05 * 20 / 0.012272);
    assert_estimate(strength, pillar.upper, MEASURE_HEAT, 20 / (0.0067 * 0.19635));
    g_assert_cmpuint(strength->warning_count, ==, 0);
}

/* The tips are listed first, since the order of the nodes must not matter. */
static void test_fork_on_a_thick_trunk(void) {
    g_autoptr(Supports) supports = supports_new();
    int32_t low_tip = add_node(supports, NODE_TIP, (Vec3){-3, 0, 14}, NO_NODE);
    int32_t high_tip = add_node(supports, NODE_TIP, (Vec3){9, 0, 22}, NO_NODE);
    int32_t joint = add_node(supports, NODE_JOINT, (Vec3){0, 0, 10}, NO_NODE);
    int32_t foot = add_node(supports, NODE_PART_FOOT, (Vec3){0, 0, 0}, NO_NODE);
    int32_t short_branch = supports_add_beam(supports, low_tip, joint, RADIUS_MM);
    int32_t long_branch = supports_add_beam(supports, high_tip, joint, RADIUS_MM);
    int32_t trunk = supports_add_beam(supports, joint, foot, 2 * RADIUS_MM);
    g_autoptr(Strength) strength = estimate(supports, "");
    assert_estimate(strength, short_branch, MEASURE_SLENDERNESS, 10 / 1.0 + 5 / 0.5);
    assert_estimate(strength, trunk, MEASURE_SLENDERNESS, 10 / 1.0 + 15 / 0.5);
    /* Loads along y bend the foot by 14 + 22 mm and twist it by 9 - 3 mm. */
    assert_estimate(strength, trunk, MEASURE_BENDING, 0.05 * hypot(36, 6) / (8 * 0.012272));
    assert_estimate(strength, long_branch, MEASURE_HEAT, (10 / 4.0 + 15) / (0.0067 * 0.19635));
}

/* A collar of 0.75 mm narrows from a radius of 0.25 to 0.1 mm. */
static void test_tapered_tip(void) {
    g_autoptr(Supports) supports = supports_new();
    Pillar pillar = add_pillar(supports, 0, 0, 4);
    g_autoptr(Strength) strength = estimate(supports, "tip_diameter=0.2 material=alsi10mg");
    assert_estimate(strength, pillar.upper, MEASURE_HEAT,
                    (3.25 / 0.19635 + 0.75 / (M_PI * 0.25 * 0.1)) / 0.119);
}

/* Adds a pillar, and a brace from the joint to that pillar's middle. Returns the brace. */
static int32_t add_tie(Supports *supports, int32_t joint, double x, double y) {
    int32_t brace = supports_add_beam(supports, joint, add_pillar(supports, x, y, 32).joint, RADIUS_MM);
    supports->beams.items[brace].is_brace = true;
    return brace;
}

static void test_only_crossed_braces_hold(void) {
    g_autoptr(Supports) supports = supports_new();
    Pillar pillar = add_pillar(supports, 0, 0, 40);
    int32_t brace = add_tie(supports, pillar.joint, 3, 0);
    add_tie(supports, pillar.joint, -3, 0);
    g_autoptr(Strength) in_line = estimate(supports, "");
    assert_estimate(in_line, pillar.upper, MEASURE_SLENDERNESS, 80);

    add_tie(supports, pillar.joint, 0, 3);
    g_autoptr(Strength) crossed = estimate(supports, "");
    assert_estimate(crossed, pillar.upper, MEASURE_SLENDERNESS, 40);
    assert_estimate(crossed, pillar.lower, MEASURE_SLENDERNESS, 40);
    assert_estimate(crossed, pillar.lower, MEASURE_BENDING, 0.05 * 20 / 0.012272);
    assert_estimate(crossed, pillar.upper, MEASURE_HEAT, 40 / (0.0067 * 0.19635));
    assert_estimate(crossed, brace, MEASURE_BENDING, 0.05 * 5 / 2 / 0.012272);
}

static void test_warnings(void) {
    g_autoptr(Supports) supports = supports_new();
    add_pillar(supports, 0, 0, 29);
    add_pillar(supports, 10, 0, 31);
    add_pillar(supports, 20, 0, 60);
    g_autoptr(Strength) metal = estimate(supports, "");
    g_assert_cmpuint(metal->weak_trees, ==, 2);
    g_assert_cmpuint(metal->warning_count, ==, 3);
    g_autofree char *first = strength_describe_warning(&metal->warnings[0]);
    g_assert_cmpstr(
        first, ==,
        "A tree is slender (an estimated 120 diameters unbraced, over 60) at (20.00, 0.00, 15.00)");
    g_assert_cmpint(metal->warnings[1].measure, ==, MEASURE_HEAT);
    g_assert_true(vec_equal(metal->warnings[1].at, (Vec3){20, 0, 60}));

    /* A polymer has no limit on heat, but it bends: even the shortest pillar has 118 MPa at its foot. */
    g_autoptr(Strength) resin = estimate(supports, "material=resin max_slenderness=200");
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
