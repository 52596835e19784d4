/* What counts as surface and as material in a mesh that is valid but awkward, or that stays open. */
#include "support/solids.h"
#include "geometry/doubt.h"
#include "model/seams.h"
#include "support/files.h"

static Solid *solid_of(Mesh *mesh) {
    return solid_new(mesh, NULL, &(Control){0}, NULL);
}

static void add_cavity(GArray *triangles, Vec3 low, Vec3 high) {
    size_t first = triangles_count(triangles);
    add_box(triangles, low, high);
    turn_triangles(triangles, first);
}

/* The cavity is from 1 to 5 mm in each direction, whatever faces run through it. */
static void assert_only_the_ceiling_is_held(const GArray *triangles, const char *changes) {
    g_autoptr(Job) job = support_triangles(triangles, changes);
    assert_verified(job);
    Vec3 low = {-99, -99, 1.1}, high = {99, 99, 4.9};
    g_assert_cmpuint(job->summary.contacts, >, 0);
    g_assert_cmpuint(count_nodes(job->supports, NODE_TIP, low, high), ==, 0);
    g_assert_cmpuint(count_nodes(job->supports, NODE_PART_FOOT, (Vec3){1.1, 1.1, 1.1}, (Vec3){4.9, 4.9, 5}),
                     ==, 0);
    Box bounds = mesh_bounds(job->supports->mesh);
    g_assert_cmpfloat(bounds.high.z, >, 4.9);
    g_assert_cmpfloat(bounds.low.z, <, 2.9);
}

static void test_faces_in_a_cavity_are_void(void) {
    static const char *const methods[] = {"lift=0", "lift=0 method=column"};
    for (int i = 0; i < 8; i++) {
        g_autoptr(GArray) triangles = triangles_new();
        if (i / 2 < 3) {
            double inset = i / 2 == 1 ? 0.5 : 0, seam = i / 2 == 2 ? 0.006 : 0;
            add_box(triangles, (Vec3){0, 0, 0}, (Vec3){6, 6, 3});
            add_box(triangles, (Vec3){inset, inset, 3 + seam}, (Vec3){6 - inset, 6 - inset, 6});
            add_cavity(triangles, (Vec3){1, 1, 1}, (Vec3){5, 5, 5});
        } else {
            add_box(triangles, (Vec3){0, 0, 0}, (Vec3){6, 6, 6});
            add_cavity(triangles, (Vec3){1, 1, 1}, (Vec3){5, 5, 3.5});
            add_cavity(triangles, (Vec3){1, 1, 3}, (Vec3){5, 5, 5});
        }
        g_test_message("case %d", i);
        assert_only_the_ceiling_is_held(triangles, methods[i % 2]);
    }
}

/* Whether the shape is in doubt once it has lost the faces that lie level at a height. */
static bool is_in_doubt_without(const GArray *triangles, double z_mm, Vec3 *at) {
    g_autoptr(Part) part = part_of(triangles);
    drop_faces_at_height(part->mesh, z_mm);
    g_autoptr(Solid) solid = solid_of(part->mesh);
    return doubt_find(solid, &(Control){0}, at);
}

static void test_only_openings_that_matter_are_in_doubt(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){6, 6, 3});
    add_box(triangles, (Vec3){2, 2, 1.5}, (Vec3){4, 4, 6});
    Vec3 at;
    g_assert_false(is_in_doubt_without(triangles, -1, &at));
    g_assert_false(is_in_doubt_without(triangles, 0, &at));
    g_assert_false(is_in_doubt_without(triangles, 1.5, &at));
    g_assert_true(is_in_doubt_without(triangles, 6, &at));
    g_assert_cmpfloat(at.z, ==, 6);
}

static Seams seams_of(const Solid *solid) {
    Settings settings = settings_from(""), resolved = settings_resolved(&settings);
    Rules rules = rules_of(&resolved);
    g_autofree Facet *facets = g_new0(Facet, solid->mesh->face_count);
    size_t count = 0;
    for (uint32_t face = 0; face < solid->mesh->face_count; face++) {
        facets[count] = (Facet){mesh_triangle(solid->mesh, face), face};
        count += rules_overhangs(&rules, triangle_normal(&facets[count].shape));
    }
    return seams_find(solid, facets, count, &rules, &(Control){0});
}

static void test_the_sliver_tree_finds_the_same_seams(void) {
    for (int pose = 0; pose < 6; pose++) {
        g_autoptr(GArray) triangles = triangles_new();
        add_cone(triangles, (Vec3){0, 0, 0}, 6, 600, (Vec3){0, 0, pose % 2 ? -4 : 4});
        add_box(triangles, (Vec3){1, -1, -5}, (Vec3){3, 2, 1});
        move_triangles(triangles, 0, (Vec3){1, 2, 0}, 0.15 * pose, (Vec3){0, 0, 9});
        g_autoptr(Part) part = part_of(triangles);
        g_autoptr(Solid) solid = solid_of(part->mesh);
        g_assert_nonnull(solid->slivers);
        Seams by_tree = seams_of(solid);
        g_clear_pointer(&solid->slivers, sliver_tree_free);
        Seams by_bvh = seams_of(solid);
        g_assert_cmpuint(by_tree.points.count, >, 0);
        g_assert_cmpuint(by_tree.points.count, ==, by_bvh.points.count);
        for (size_t i = 0; i < by_tree.points.count; i++) {
            SeamPoint a = by_tree.points.items[i], b = by_bvh.points.items[i];
            g_assert_true(vec_equal(a.at, b.at) && a.crossing == b.crossing &&
                          a.steep_below == b.steep_below);
        }
        seams_clear(&by_tree);
        seams_clear(&by_bvh);
    }
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/solids/void-faces", test_faces_in_a_cavity_are_void);
    g_test_add_func("/solids/doubt", test_only_openings_that_matter_are_in_doubt);
    g_test_add_func("/solids/slivers", test_the_sliver_tree_finds_the_same_seams);
    return g_test_run();
}
