/* Units, and parts far from the origin. */
#include "base/number.h"
#include "model/placement.h"
#include "reading/outcome.h"

/* A tetrahedron with three square corners at `at`, read from OBJ. */
static Part *corner_at(Vec3 at, double size) {
    GString *text = g_string_new(NULL);
    for (int k = 0; k < 4; k++)
        g_string_append_printf(text, "v %s %s %s\n", number_text(at.x + size * (k == 1)).text,
                               number_text(at.y + size * (k == 2)).text,
                               number_text(at.z + size * (k == 3)).text);
    return read_well(g_string_free_to_bytes(g_string_append(text, "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n")));
}

static void assert_placed(const Part *part, double size_mm, double x_mm, double y_mm) {
    assert_solid(part, (Vec3){size_mm, size_mm, size_mm}, pow(size_mm, 3) / 6);
    Placement placement = placement_find(part, &POSE_AS_GIVEN, 3);
    g_autoptr(Mesh) placed = placement_apply(part->mesh, &placement);
    g_assert_cmpfloat(vec_distance(mesh_bounds(placed).low, (Vec3){x_mm, y_mm, 3}), <, 1e-4);
}

static void test_far_from_the_origin(void) {
    g_autoptr(Part) far = corner_at((Vec3){400000.013, 800000.027, 0}, 20.01);
    assert_placed(far, 20.01, -10.005, -10.005);
    g_autoptr(Part) high = corner_at((Vec3){7, 8, 900000.013}, 20.01);
    assert_placed(high, 20.01, 7, 8);
    g_autoptr(Part) small = corner_at((Vec3){900, 0, 0}, 1);
    assert_placed(small, 1, 900, 0);
}

static void test_no_digits_are_lost_to_a_unit(void) {
    g_autoptr(Part) site = corner_at((Vec3){400.000013, 800.000027, 5}, 0.02001);
    g_autoptr(Part) in_metres = part_in_unit(site, UNIT_METRE);
    assert_placed(in_metres, 20.01, -10.005, -10.005);
    g_autoptr(Part) back = part_in_unit(in_metres, UNIT_MILLIMETRE);
    assert_same_mesh(back->mesh, site->mesh);

    g_autoptr(Part) huge = corner_at((Vec3){50000, 0, 0}, 20000);
    g_autoptr(Part) in_micrometres = part_in_unit(huge, UNIT_MICROMETRE);
    assert_placed(in_micrometres, 20, 50, 0);
}

static void test_doubts_but_never_rescales(void) {
    static const struct {
        double size;
        Unit likely;
    } cases[] = {{0.05, UNIT_METRE},
                 {2, UNIT_INCH},
                 {5, UNIT_MILLIMETRE},
                 {900, UNIT_MILLIMETRE},
                 {40000, UNIT_MICROMETRE}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Part) part = corner_at((Vec3){0}, cases[i].size);
        g_assert_cmpfloat(box_size(mesh_bounds(part->mesh)).x, ==, (float)cases[i].size);
        Unit likely = UNIT_MILLIMETRE;
        g_assert_cmpint(part_doubts_unit(part, &likely), ==, cases[i].likely != UNIT_MILLIMETRE);
        g_assert_cmpint(likely, ==, cases[i].likely);
        g_autoptr(Part) confirmed = part_in_unit(part, UNIT_MILLIMETRE);
        g_assert_false(part_doubts_unit(confirmed, &likely));
    }
}

static void test_names(void) {
    Unit unit;
    for (Unit each = 0; each < UNIT_COUNT; each++) {
        g_assert_true(unit_parse(unit_key(each), &unit));
        g_assert_cmpint(unit, ==, each);
        assert_contains(UNIT_KEYS, unit_key(each));
    }
    g_assert_true(unit_parse("Inches", &unit));
    g_assert_cmpint(unit, ==, UNIT_INCH);
    g_assert_false(unit_parse("", &unit));
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/units/far-from-the-origin", test_far_from_the_origin);
    g_test_add_func("/units/no-digits-are-lost-to-a-unit", test_no_digits_are_lost_to_a_unit);
    g_test_add_func("/units/doubts-but-never-rescales", test_doubts_but_never_rescales);
    g_test_add_func("/units/names", test_names);
    return g_test_run();
}
