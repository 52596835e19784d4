/* Tests trees under small parts for which the right answer is known. */
#include "support/files.h"
#include "support/solids.h"

#include "generate/meshing/meshing.h"

static GArray *new_post(void) {
    GArray *triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){4, 10, 20});
    return triangles;
}

/* Adds a box that overlaps the post and sticks out from it by `out_mm`. */
static void add_shelf(GArray *triangles, double out_mm, double bottom_z, double top_z) {
    add_box(triangles, (Vec3){3, 0.5, bottom_z}, (Vec3){4 + out_mm, 9.5, top_z});
}

static GArray *new_leaning_block(double angle_deg) {
    GArray *triangles = triangles_new();
    const Vec3 base[] = {{0, 0, 0}, {10, 0, 0}, {10, 10, 0}, {0, 10, 0}};
    add_prism(triangles, base, 4, (Vec3){8 / tan(radians(angle_deg)), 0, 8});
    return triangles;
}

/* Frees the triangles, asserts that their supports are verified, and returns the number of contacts. */
static size_t contacts_of_verified(GArray *taken, const char *changes) {
    g_autoptr(GArray) triangles = taken;
    g_autoptr(Job) job = support_triangles(triangles, changes);
    assert_verified(job);
    g_assert_cmpint(job->supports->mesh->face_count == 0, ==, job->summary.contacts == 0);
    g_assert_cmpuint(job->supports->mesh->face_count, <=, MAX_FACES_PER_BEAM * job->summary.beams);
    return job->summary.contacts;
}

static void test_only_faces_flatter_than_the_angle_need_support(void) {
    g_assert_cmpuint(contacts_of_verified(new_post(), "lift=0"), ==, 0);
    g_assert_cmpuint(contacts_of_verified(new_leaning_block(50), "lift=0"), ==, 0);
    g_assert_cmpuint(contacts_of_verified(new_leaning_block(45), "lift=0"), ==, 0);
    g_assert_cmpuint(contacts_of_verified(new_leaning_block(35), "lift=0"), >, 60);
    g_assert_cmpuint(contacts_of_verified(new_leaning_block(35), "lift=0 angle=30"), ==, 0);
}

static void test_a_wall_holds_a_ledge_within_reach(void) {
    const double widths[] = {0.4, 0.5, 0.6};
    for (size_t i = 0; i < G_N_ELEMENTS(widths); i++) {
        GArray *triangles = new_post();
        add_shelf(triangles, widths[i], 10, 12);
        g_assert_cmpint(contacts_of_verified(triangles, "lift=0") > 0, ==, widths[i] > 0.5);
    }
}

static void test_a_step_that_stands_on_overhang_is_no_wall(void) {
    GArray *triangles = new_post();
    for (int step = 0; step < 12; step++)
        add_shelf(triangles, 0.4 * (step + 1), 10 + 0.15 * step, 13);
    g_assert_cmpuint(contacts_of_verified(triangles, "lift=0"), >, 20);
}

static void test_a_buried_face_is_no_overhang(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 8}, (Vec3){14, 14, 10});
    add_box(triangles, (Vec3){4, 4, 0}, (Vec3){10, 10, 9});
    g_autoptr(Job) job = support_triangles(triangles, "lift=0");
    assert_verified(job);
    g_assert_cmpuint(job->summary.contacts, >, 90);
    g_assert_cmpuint(count_nodes(job->supports, NODE_TIP, (Vec3){3.9, 3.9, 0}, (Vec3){10.1, 10.1, 9}), ==, 0);
    g_assert_cmpfloat_with_epsilon(job->summary.block_volume_mm3, (14 * 14 - 6 * 6) * 8, 30);
}

static void test_a_knife_edge_gets_a_row(void) {
    const double flank_heights[] = {7, 2}; /* steep flanks, and overhanging ones */
    for (size_t i = 0; i < G_N_ELEMENTS(flank_heights); i++) {
        g_autoptr(GArray) triangles = new_post();
        const Vec3 section[] = {{3, 5, 12}, {3, 8, 12 + flank_heights[i]}, {3, 2, 12 + flank_heights[i]}};
        add_prism(triangles, section, 3, (Vec3){16, 0, 0});
        g_autoptr(Job) job = support_triangles(triangles, "lift=0");
        assert_verified(job);
        size_t on_edge =
            count_nodes(job->supports, NODE_TIP, (Vec3){4, 4.75, 11.9}, (Vec3){19.01, 5.25, 12.2});
        g_assert_cmpuint(on_edge, >=, 9);
        g_assert_true(i > 0 || (on_edge == job->summary.contacts && on_edge <= 12));
    }
}

static void test_a_hanging_point_gets_a_contact(void) {
    g_autoptr(GArray) triangles = new_post();
    add_shelf(triangles, 10, 17, 19);
    add_cone(triangles, (Vec3){11, 5, 18}, 2, 12, (Vec3){11, 5, 6});
    g_autoptr(Job) job = support_triangles(triangles, "lift=0");
    assert_verified(job);
    g_assert_cmpuint(
        count_nodes(job->supports, NODE_TIP, (Vec3){10.99, 4.99, 5.99}, (Vec3){11.01, 5.01, 6.01}), ==, 1);
    g_assert_cmpuint(count_nodes(job->supports, NODE_TIP, (Vec3){0, 0, 6.02}, (Vec3){20, 10, 16.9}), ==, 0);
}

static void test_a_cavity_is_reported_and_can_be_left_bare(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){12, 12, 12});
    size_t inner = triangles_count(triangles);
    add_box(triangles, (Vec3){2, 2, 2}, (Vec3){10, 10, 10});
    turn_triangles(triangles, inner);

    g_autoptr(Job) job = support_triangles(triangles, "lift=0");
    assert_verified(job);
    g_assert_cmpuint(job->summary.contacts, >, 30);
    g_assert_cmpuint(job->summary.sealed_contacts, ==, job->summary.contacts);
    g_assert_cmpuint(supports_count_nodes(job->supports, NODE_PLATE_FOOT), ==, 0);

    g_autoptr(Job) bare = support_triangles(triangles, "lift=2 cavity_supports=false");
    g_assert_cmpuint(bare->summary.sealed_contacts, ==, 0);
    g_assert_cmpuint(bare->summary.contacts, >, 90);
    g_assert_cmpuint(bare->summary.left_out_contacts, >, 30);
    g_assert_cmpfloat_with_epsilon(bare->verdict->left_out_mm2, 7 * 7, 1);
}

static GArray *new_shelves(void) {
    GArray *triangles = new_post();
    add_shelf(triangles, 12, 17, 19);
    add_shelf(triangles, 8, 9, 9.3);
    add_shelf(triangles, 5, 7.7, 8.6);
    return triangles;
}

static void test_a_slot_gets_stubs_and_a_thin_shelf_stays_whole(void) {
    g_autoptr(GArray) triangles = new_shelves();
    g_autoptr(Job) job = support_triangles(triangles, "lift=0 bite=0.4");
    assert_verified(job);
    g_assert_cmpuint(count_nodes(job->supports, NODE_PART_FOOT, (Vec3){4, 0, 8.59}, (Vec3){9.01, 10, 8.61}),
                     >, 20);
    for (size_t i = 0; i < job->supports->mesh->face_count; i++) {
        Triangle triangle = mesh_triangle(job->supports->mesh, i);
        Box box = triangle_bounds(&triangle);
        bool over_shelf = box.low.x > 4.1 && box.high.x < 11.9 && box.low.y > 0.6 && box.high.y < 9.4;
        g_assert_false(over_shelf && box.low.z < 9.1 && box.high.z > 9.2);
    }
}

static void test_plate_only_goes_round_and_reports_the_rest(void) {
    g_autoptr(GArray) triangles = new_shelves();
    g_autoptr(Job) job = support_triangles(triangles, "lift=0 plate_only=true");
    g_assert_cmpuint(job->summary.feet_on_part, ==, 0);
    g_assert_cmpuint(job->summary.unreachable_contacts, >, 10);
    g_assert_cmpuint(job->verdict->count, >, 0);
    for (size_t i = 0; i < job->verdict->count; i++) {
        g_assert_cmpint(job->verdict->faults[i].kind, ==, FAULT_UNSUPPORTED);
        g_assert_cmpfloat_with_epsilon(job->verdict->faults[i].at.z, 9, 0.01); /* in the slot */
    }
}

static void test_a_foot_cost_trades_material_for_fewer_scars(void) {
    g_autoptr(GArray) triangles = new_post();
    add_shelf(triangles, 8, 17, 19);
    add_shelf(triangles, 8, 0, 12);
    g_autoptr(Job) cheap = support_triangles(triangles, "lift=0");
    g_autoptr(Job) dear = support_triangles(triangles, "lift=0 foot_cost=30");
    assert_verified(cheap);
    assert_verified(dear);
    g_assert_cmpuint(2 * dear->summary.feet_on_part, <, cheap->summary.feet_on_part);
    g_assert_cmpfloat(dear->summary.length_mm, >, cheap->summary.length_mm);
}

static void test_a_gap_keeps_the_tips_off_the_part(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){6, 6, 1});
    g_autoptr(Job) job = support_triangles(triangles, "lift=4 gap=0.2");
    assert_verified(job);
    g_assert_cmpfloat_with_epsilon(mesh_bounds(job->supports->mesh).high.z, 3.8, 0.005);
}

static void test_a_pillar_has_the_volume_of_its_circle(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_cone(triangles, (Vec3){0, 0, 8}, 1, 12, (Vec3){0, 0, 0});
    g_autoptr(Job) job = support_triangles(triangles, "lift=20");
    assert_verified(job);
    g_assert_cmpuint(job->summary.beams, ==, 1);
    g_assert_cmpfloat_with_epsilon(mesh_bounds(job->supports->mesh).high.z, 20.3,
                                   0.001); /* the tip takes in the point */
    g_assert_cmpfloat_with_epsilon(mesh_volume_mm3(job->supports->mesh),
                                   M_PI * 0.25 * 0.25 * mesh_bounds(job->supports->mesh).high.z, 0.005);
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/shapes/angle", test_only_faces_flatter_than_the_angle_need_support);
    g_test_add_func("/shapes/ledge", test_a_wall_holds_a_ledge_within_reach);
    g_test_add_func("/shapes/steps", test_a_step_that_stands_on_overhang_is_no_wall);
    g_test_add_func("/shapes/table", test_a_buried_face_is_no_overhang);
    g_test_add_func("/shapes/keel", test_a_knife_edge_gets_a_row);
    g_test_add_func("/shapes/spike", test_a_hanging_point_gets_a_contact);
    g_test_add_func("/shapes/cavity", test_a_cavity_is_reported_and_can_be_left_bare);
    g_test_add_func("/shapes/shelves", test_a_slot_gets_stubs_and_a_thin_shelf_stays_whole);
    g_test_add_func("/shapes/plate-only", test_plate_only_goes_round_and_reports_the_rest);
    g_test_add_func("/shapes/foot-cost", test_a_foot_cost_trades_material_for_fewer_scars);
    g_test_add_func("/shapes/gap", test_a_gap_keeps_the_tips_off_the_part);
    g_test_add_func("/shapes/pillar", test_a_pillar_has_the_volume_of_its_circle);
    return g_test_run();
}
