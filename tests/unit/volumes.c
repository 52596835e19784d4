/* Tests the measured volumes of supports on shapes whose volume is known in closed form. */
#include "geometry/volumes.h"
#include "support/files.h"
#include "support/prisms.h"

#define assert_within(share, value, exact) g_assert_cmpfloat_with_epsilon((value), (exact), (share) * (exact))

static Volumes measured(const GArray *part, const GArray *supports, const Control *control) {
    g_autoptr(Mesh) part_mesh = triangles_mesh(part);
    g_autoptr(Mesh) supports_mesh = triangles_mesh(supports);
    return volumes_measure(part_mesh, supports_mesh, 45, 0.5, control);
}

/* A slab of 200 by 200 mm, from z = 3 to 5. */
static GArray *slab(void) {
    GArray *part = triangles_new();
    add_box(part, (Vec3){-10, -10, 3}, (Vec3){190, 190, 5});
    return part;
}

static void add_pillar(GArray *supports, double x, double y, double height) {
    add_box(supports, (Vec3){x, y, 0}, (Vec3){x + 0.5, y + 0.5, height});
}

static double under_slab(const GArray *supports) {
    g_autoptr(GArray) part = slab();
    return measured(part, supports, &(Control){0}).supports_mm3;
}

static void test_no_supports(void) {
    g_autoptr(GArray) supports = triangles_new();
    g_assert_cmpfloat(under_slab(supports), ==, 0);
}

static void test_the_bite_does_not_count(void) {
    g_autoptr(GArray) supports = triangles_new();
    add_pillar(supports, 0, 0, 4);
    assert_within(0.001, under_slab(supports), 0.75);
}

static void test_identical_shells_count_once(void) {
    g_autoptr(GArray) supports = triangles_new();
    for (int i = 0; i < 40; i++)
        add_pillar(supports, 0, 0, 2);
    assert_within(0.001, under_slab(supports), 0.5);
}

/* Adds two leaning beams on one foot. They overlap in a wedge 0.25 mm high. */
static void add_fork(GArray *supports, double x, double y) {
    Vec3 foot[] = {{x, y, 0}, {x + 0.5, y, 0}, {x + 0.5, y + 0.5, 0}, {x, y + 0.5, 0}};
    add_prism(supports, foot, 4, (Vec3){0.5, 0, 0.5});
    add_prism(supports, foot, 4, (Vec3){-0.5, 0, 0.5});
}

#define FORK_MM3 (2 * 0.125 - 0.5 * 0.5 * 0.25 / 2)

static void test_from_one_fork_to_thousands(void) {
    static const int sides[] = {1, 3, 20, 100};
    for (size_t i = 0; i < G_N_ELEMENTS(sides); i++) {
        g_autoptr(GArray) supports = triangles_new();
        for (int row = 0; row < sides[i]; row++)
            for (int column = 0; column < sides[i]; column++)
                add_fork(supports, 1.75 * column, row);
        assert_within(0.01, under_slab(supports), squared(sides[i]) * FORK_MM3);
    }
}

/* Each pillar overlaps its twin by half, so the sampling decides a third of the answer. */
static void test_regular_patterns_do_not_alias(void) {
    static const double spacings[] = {0.75, 1, 1.25, 1.5, 2};
    static const int rows[] = {1, 50};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(spacings); i++) {
        g_autoptr(GArray) supports = triangles_new();
        double spacing = spacings[i / 2];
        for (int row = 0; row < rows[i % 2]; row++) {
            for (int column = 0; column < 90; column++) {
                add_pillar(supports, spacing * column, spacing * row, 2);
                add_pillar(supports, spacing * column + 0.25, spacing * row, 2);
            }
        }
        assert_within(0.01, under_slab(supports), rows[i % 2] * 90 * 0.75);
    }
}

static void test_far_apart(void) {
    g_autoptr(GArray) supports = triangles_new();
    add_fork(supports, 0, 0);
    add_fork(supports, 8000, -8000);
    assert_within(0.01, under_slab(supports), 2 * FORK_MM3);
}

static void test_overlapping_part_shells(void) {
    g_autoptr(GArray) part = slab();
    add_box(part, (Vec3){-5, -5, 2}, (Vec3){95, 95, 4});
    g_autoptr(GArray) supports = triangles_new();
    add_pillar(supports, 0, 0, 6);
    Volumes volumes = measured(part, supports, &(Control){0});
    assert_within(0.001, volumes.supports_mm3, 0.25 * 3);
    assert_within(0.01, volumes.block_mm3, 200 * 200 * 3 - 100 * 100);
}

static void test_cavity(void) {
    g_autoptr(GArray) part = triangles_new();
    add_box(part, (Vec3){0, 0, 0}, (Vec3){30, 30, 30});
    add_box(part, (Vec3){5, 5, 5}, (Vec3){25, 25, 25});
    turn_triangles(part, 12);
    g_autoptr(GArray) supports = triangles_new();
    add_pillar(supports, 10, 10, 26);
    Volumes volumes = measured(part, supports, &(Control){0});
    assert_within(0.001, volumes.supports_mm3, 0.25 * 20);
    assert_within(0.01, volumes.block_mm3, 8000);
}

static double block_under_lean(double angle_deg) {
    g_autoptr(GArray) part = triangles_new();
    g_autoptr(GArray) supports = triangles_new();
    Vec3 base[] = {{0, 0, 0}, {10, 0, 0}, {10, 10, 0}, {0, 10, 0}};
    add_prism(part, base, 4, (Vec3){10 / tan(radians(angle_deg)), 0, 10});
    return measured(part, supports, &(Control){0}).block_mm3;
}

static void test_block_follows_the_angle(void) {
    assert_within(0.01, block_under_lean(35), 500 / tan(radians(35)));
    g_assert_cmpfloat(block_under_lean(45), ==, 0);
    g_assert_cmpfloat(block_under_lean(50), ==, 0);
}

static void test_threads_and_cancel(void) {
    g_autoptr(GArray) part = slab();
    g_autoptr(GArray) supports = triangles_new();
    for (int i = 0; i < 1000; i++)
        add_fork(supports, i % 37, 0.17 * i);
    Volumes alone = measured(part, supports, &(Control){.threads = 1});
    Control control = {.threads = 8};
    Volumes shared = measured(part, supports, &control);
    g_assert_cmpfloat(alone.supports_mm3, >, 0);
    g_assert_cmpfloat(shared.supports_mm3, ==, alone.supports_mm3);
    g_assert_cmpfloat(shared.block_mm3, ==, alone.block_mm3);

    control_request(&control, REQUEST_STOP);
    g_assert_cmpfloat(measured(part, supports, &control).supports_mm3, ==, alone.supports_mm3);
    control_request(&control, REQUEST_CANCEL);
    g_assert_cmpfloat(measured(part, supports, &control).supports_mm3, ==, 0);
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/volumes/no-supports", test_no_supports);
    g_test_add_func("/volumes/the-bite-does-not-count", test_the_bite_does_not_count);
    g_test_add_func("/volumes/identical-shells-count-once", test_identical_shells_count_once);
    g_test_add_func("/volumes/from-one-fork-to-thousands", test_from_one_fork_to_thousands);
    g_test_add_func("/volumes/regular-patterns-do-not-alias", test_regular_patterns_do_not_alias);
    g_test_add_func("/volumes/far-apart", test_far_apart);
    g_test_add_func("/volumes/overlapping-part-shells", test_overlapping_part_shells);
    g_test_add_func("/volumes/cavity", test_cavity);
    g_test_add_func("/volumes/block-follows-the-angle", test_block_follows_the_angle);
    g_test_add_func("/volumes/threads-and-cancel", test_threads_and_cancel);
    return g_test_run();
}
