/* Tests which overhangs `bridge_diameter` and `detail_size` leave alone, and above all which they do not. */
#include "support/jobs.h"
#include "support/solids.h"

static size_t contacts_for(const GArray *triangles, const char *changes) {
    g_autofree char *all = g_strconcat("lift=0 ", changes, NULL);
    g_autoptr(Job) job = support_triangles(triangles, all);
    assert_verified(job);
    return job->summary.contacts;
}

static void test_holes(const void *method) {
    for (int sides = 24; sides <= 96; sides *= 4) {
        for (int diameter_mm = 5; diameter_mm <= 7; diameter_mm++) {
            g_autoptr(GArray) triangles = triangles_new();
            add_tube(triangles, (Vec3){0, 0, 0}, diameter_mm, 5, sides);
            move_triangles(triangles, 0, VEC_UP, 0.4, (Vec3){0, 0, 0});
            g_autofree char *changes = g_strconcat(method, " bridge_diameter=6", NULL);
            g_assert_cmpint(contacts_for(triangles, changes) > 0, ==, diameter_mm > 6);
        }
    }
}

/* Two walls, from x = 0 outward and from `span_mm` outward, under a roof at z = 5. The shells overlap. */
static GArray *new_gate(double span_mm) {
    GArray *triangles = triangles_new();
    add_box(triangles, (Vec3){-1, 0, 0}, (Vec3){0, 8, 5.5});
    add_box(triangles, (Vec3){span_mm, 0, 0}, (Vec3){span_mm + 1, 8, 5.5});
    add_box(triangles, (Vec3){-0.5, 0, 5}, (Vec3){span_mm + 0.5, 8, 6});
    return triangles;
}

static void test_roofs(void) {
    g_autoptr(GArray) narrow = new_gate(4), wide = new_gate(4.3);
    g_assert_cmpuint(contacts_for(narrow, "bridge_diameter=4"), ==, 0);
    g_assert_cmpuint(contacts_for(narrow, ""), >, 10);
    g_assert_cmpuint(contacts_for(wide, "bridge_diameter=4"), >, 10);
}

/* The tongue is joined only to a wall at its far end, and passes the side walls at 0.2 mm. */
static void test_a_tongue_is_no_bridge(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){-1, 0, 0}, (Vec3){0, 9, 7});
    add_box(triangles, (Vec3){3, 0, 0}, (Vec3){4, 9, 7});
    add_box(triangles, (Vec3){-0.5, 8, 0}, (Vec3){3.5, 9.5, 6.5});
    add_box(triangles, (Vec3){0.2, 0, 5}, (Vec3){2.8, 8.5, 6});
    g_autoptr(Job) job = support_triangles(triangles, "lift=0 bridge_diameter=4 detail_size=1");
    assert_verified(job);
    g_assert_cmpfloat(job->summary.self_supporting_mm2, ==, 0);
}

static void test_what_hangs_from_a_bridge_is_held(void) {
    g_autoptr(GArray) triangles = new_gate(4);
    add_cone(triangles, (Vec3){2, 4, 5.2}, 0.8, 12, (Vec3){2, 4, 3.5});
    g_autoptr(Job) job = support_triangles(triangles, "lift=0 bridge_diameter=4");
    assert_verified(job);
    g_assert_cmpuint(count_nodes(job->supports, NODE_TIP, (Vec3){1.9, 3.9, 3.4}, (Vec3){2.1, 4.1, 3.6}), ==,
                     1);

    g_autoptr(GArray) sagging = new_gate(4);
    add_prism(sagging, (Vec3[]){{-0.2, 0, 5.1}, {4.2, 0, 5.1}, {2, 0, 4.4}}, 3, (Vec3){0, 8, 0});
    g_assert_cmpuint(contacts_for(sagging, "bridge_diameter=4"), >, 10);
}

/* A wall with a flight of steps that each jut so far beyond the one below. */
static GArray *new_steps(int count, double jut_mm, double rise_mm) {
    GArray *triangles = triangles_new();
    add_box(triangles, (Vec3){-2, 0, 0}, (Vec3){0, 6, 10});
    for (int step = 0; step < count; step++)
        add_box(triangles, (Vec3){-1, 0, 5 + step * rise_mm}, (Vec3){(step + 1) * jut_mm, 6, 9 + 0.1 * step});
    return triangles;
}

static void test_ledges(void) {
    g_autoptr(GArray) shallow = new_steps(1, 1, 0), deep = new_steps(1, 1.2, 0),
                      flight = new_steps(6, 0.9, 0.3);
    g_assert_cmpuint(contacts_for(shallow, "detail_size=1"), ==, 0);
    g_assert_cmpuint(contacts_for(shallow, "bridge_diameter=4"), >, 0);
    g_assert_cmpuint(contacts_for(deep, "detail_size=1"), >, 0);
    g_assert_cmpuint(contacts_for(flight, "detail_size=1"), >, 12);
}

static void test_a_running_gap_keeps_its_lowest_point(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){8, 8, 1});
    add_box(triangles, (Vec3){1, 1, 1.4}, (Vec3){7, 7, 3});
    g_assert_cmpuint(contacts_for(triangles, "detail_size=0.5"), ==, 1);
    g_assert_cmpuint(contacts_for(triangles, "detail_size=0.3"), >, 20);
}

static void test_the_plate_is_no_surface_below(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){6, 6, 1});
    g_assert_cmpuint(contacts_for(triangles, "lift=0.5 detail_size=1"), >, 20);
}

static void test_the_verifier_measures_by_itself(void) {
    g_autoptr(GArray) triangles = new_gate(4);
    g_autoptr(Job) job = support_triangles(triangles, "lift=0 bridge_diameter=4");
    assert_near(job->summary.self_supporting_mm2, 4 * 8,
                0.1); /* pieces that straddle a wall count by their centres */
    Settings stricter = job->settings;
    stricter.bridge_diameter_mm = 3.5;
    g_autoptr(Verdict) verdict = verify_in_job(job->supports, job, &stricter);
    assert_near(verdict->unsupported_mm2, 3 * 8, 0.02);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/self-support/holes/tree", "method=tree", test_holes);
    g_test_add_data_func("/self-support/holes/column", "method=column", test_holes);
    g_test_add_func("/self-support/roofs", test_roofs);
    g_test_add_func("/self-support/tongue", test_a_tongue_is_no_bridge);
    g_test_add_func("/self-support/hanging", test_what_hangs_from_a_bridge_is_held);
    g_test_add_func("/self-support/ledges", test_ledges);
    g_test_add_func("/self-support/running-gap", test_a_running_gap_keeps_its_lowest_point);
    g_test_add_func("/self-support/plate", test_the_plate_is_no_surface_below);
    g_test_add_func("/self-support/verifier", test_the_verifier_measures_by_itself);
    return g_test_run();
}
