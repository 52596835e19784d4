/* Tests that the contacts cover an overhang, and that few are used for it. */
#include "support/files.h"
#include "support/solids.h"

#include "base/error.h"

#define CONTACTS_ONLY "use_lattice=false refine=false "

static GArray *new_slab(double side_mm, double turn_rad) {
    GArray *triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){side_mm, side_mm, 1});
    move_triangles(triangles, 0, VEC_UP, turn_rad, (Vec3){0, 0, 0});
    return triangles;
}

static size_t count_contacts(const GArray *triangles, const char *changes) {
    g_autoptr(Job) job = support_triangles(triangles, changes);
    assert_verified(job);
    return job->summary.contacts;
}

static void test_a_slab_needs_few_more_than_its_area(void) {
    for (int turn = 0; turn < 2; turn++) {
        g_autoptr(GArray) slab = new_slab(100, 0.4 * turn);
        g_assert_cmpuint(count_contacts(slab, CONTACTS_ONLY "reach=1.75 effort=normal"), <=, 1020);
    }
}

static void test_the_square_pattern_needs_more(void) {
    g_autoptr(GArray) slab = new_slab(100, 0);
    size_t count = count_contacts(slab, CONTACTS_ONLY "reach=1.75 pattern=square thin_contacts=false");
    g_assert_cmpuint(count, >=, 1250);
    g_assert_cmpuint(count, <=, 1370);
}

static void test_each_search_saves_contacts(void) {
    g_autoptr(GArray) slab = new_slab(14, 0.3);
    g_assert_cmpuint(count_contacts(slab, CONTACTS_ONLY "thin_contacts=false optimize_pattern=true"), <,
                     count_contacts(slab, CONTACTS_ONLY "thin_contacts=false"));
    g_autoptr(GArray) ring = triangles_new();
    add_ring(ring, (Vec3){0, 0, 0}, 8, 5, 48);
    g_assert_cmpuint(count_contacts(ring, CONTACTS_ONLY "effort=normal"), <,
                     count_contacts(ring, CONTACTS_ONLY "thin_contacts=false"));
}

/* The distance from a point of a flat ceiling to the nearest place where the supports' mesh meets it. */
static double distance_to_supports(const Mesh *supports, Vec3 point) {
    double nearest = INFINITY;
    for (size_t face = 0; face < supports->face_count; face++) {
        Triangle triangle = mesh_triangle(supports, face);
        Segment cut;
        if (plan_distance_squared(triangle.corner[0], point) < 25 &&
            triangle_cut_by_plane(&triangle, point, VEC_UP, &cut))
            nearest = lesser(nearest, vec_distance(segment_nearest_point(cut, point), point));
    }
    return nearest;
}

static void test_slid_tips_still_hold_a_ceiling_as_exported(void) {
    g_autoptr(GArray) slab = new_slab(6, 0);
    g_autoptr(Job) job = support_triangles(slab, "effort=normal");
    g_autoptr(Job) unslid = support_triangles(slab, "effort=normal slide_tips=false");
    g_assert_cmpfloat(job->summary.length_mm, <, 0.98 * unslid->summary.length_mm);
    double farthest = 0;
    for (int row = 0; row <= 100; row++)
        for (int column = 0; column <= 100; column++)
            farthest = greater(
                farthest, distance_to_supports(job->supports->mesh, (Vec3){0.06 * column, 0.06 * row, 3}));
    g_assert_cmpfloat(farthest, <=, 0.515); /* the sides of a tip lie 0.009 mm inside its circle */
    g_assert_cmpfloat(farthest, >, 0.45);
}

static void test_given_contacts_are_kept_or_refused(void) {
    g_autoptr(GArray) slab = new_slab(6, 0);
    g_autoptr(Job) first = support_triangles(slab, "");
    JobRequest request = {BUILD_OF_ONE(.part = job_part(first), .given_contacts = first->contacts),
                          .settings = first->settings};
    g_autoptr(Job) again = pipeline_run(&request, &(Control){0}, NULL);
    assert_verified(again);
    for (size_t i = 0; i < first->contacts->count; i++) {
        Box place = box_grown((Box){first->contacts->items[i].at, first->contacts->items[i].at}, 1e-6);
        g_assert_cmpuint(count_nodes(again->supports, NODE_TIP, place.low, place.high), ==, 1);
    }

    g_autoptr(Contacts) stray = contacts_new(1);
    stray->items[0].at = (Vec3){3, 3, 1};
    request.build.parts[0].given_contacts = stray;
    GError *error = NULL;
    g_assert_null(pipeline_run(&request, &(Control){0}, &error));
    assert_refusal(&error, ESPALIER_ERROR_INPUT, "Contact 1");
}

static void test_too_many_contacts_are_refused(void) {
    g_autoptr(GArray) slab = new_slab(900, 0);
    g_autoptr(Part) part = part_of(slab);
    GError *error = NULL;
    g_assert_null(
        pipeline_run(&(JobRequest){BUILD_OF_ONE(.part = part), .settings = settings_from("reach=0.1")},
                     &(Control){0}, &error));
    assert_refusal(&error, ESPALIER_ERROR_LIMIT, "reach");
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/contacts/slab", test_a_slab_needs_few_more_than_its_area);
    g_test_add_func("/contacts/square", test_the_square_pattern_needs_more);
    g_test_add_func("/contacts/searches", test_each_search_saves_contacts);
    g_test_add_func("/contacts/slid-tips", test_slid_tips_still_hold_a_ceiling_as_exported);
    g_test_add_func("/contacts/given", test_given_contacts_are_kept_or_refused);
    g_test_add_func("/contacts/limit", test_too_many_contacts_are_refused);
    return g_test_run();
}
