/* Tests making a part from loose triangles. */
#include "model/part.h"
#include "base/error.h"
#include "support/files.h"
#include "support/prisms.h"

static GArray *cube(void) {
    GArray *triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){10, 10, 10});
    return triangles;
}

static Part *part_of(const GArray *triangles, const Control *control, GError **error) {
    return part_from_triangles("cube.stl", (const float *)triangles->data, triangles_count(triangles),
                               control, error);
}

static void assert_solid(const GArray *triangles, size_t vertices, size_t faces, double volume_mm3) {
    g_autoptr(Part) part = part_of(triangles, &(Control){0}, NULL);
    g_assert_nonnull(part);
    g_assert_true(part->closed);
    g_assert_cmpuint(part->triangles_read, ==, triangles_count(triangles));
    g_assert_cmpuint(part->mesh->vertex_count, ==, vertices);
    g_assert_cmpuint(part->mesh->face_count, ==, faces);
    g_assert_cmpfloat_with_epsilon(mesh_volume_mm3(part->mesh), volume_mm3, 0.01);
}

static void test_welds_minus_zero(void) {
    g_autoptr(GArray) triangles = cube();
    g_array_index(triangles, float, 0) = -0.0F;
    assert_solid(triangles, 8, 12, 1000);
}

static void test_welds_within_a_tolerance(void) {
    g_autoptr(GArray) triangles = cube();
    for (size_t i = 0; i < triangles->len; i++)
        g_array_index(triangles, float, i) += 2e-6F * (float)(i % 7);
    assert_solid(triangles, 8, 12, 1000);
}

static void test_many_shells(void) {
    g_autoptr(GArray) triangles = triangles_new();
    for (int i = 0; i < 5000; i++)
        add_box(triangles, (Vec3){2.0 * i, 0, 0}, (Vec3){2.0 * i + 1, 1, 1});
    assert_solid(triangles, 40000, 60000, 5000);
}

static void test_loose_triangles_outgrow_the_table(void) {
    g_autoptr(GArray) triangles = triangles_new();
    for (int i = 0; i < 20000; i++) {
        float x = (float)(i % 10000), corners[9] = {x, 0, 0, x, 1, 0, x, 0, 1};
        g_array_append_vals(triangles, corners, 9);
    }
    g_autoptr(Part) part = part_of(triangles, &(Control){0}, NULL);
    g_assert_cmpuint(part->mesh->vertex_count, ==, 30000);
    g_assert_cmpuint(part->repairs.doubled_triangles, ==, 10000);
}

static void test_drops_collapsed_triangles(void) {
    static const float needle[9] = {0, 0, 0, 0, 0, -50, 0, 0, -50};
    g_autoptr(GArray) triangles = cube();
    g_array_append_vals(triangles, needle, 9);
    assert_solid(triangles, 8, 12, 1000);

    g_autoptr(GError) error = NULL;
    g_assert_null(part_from_triangles("needle.stl", needle, 1, &(Control){0}, &error));
    assert_refusal(&error, ESPALIER_ERROR_INPUT, "needle.stl: all its triangles are collapsed");
}

static void test_takes_a_mesh_as_it_is(void) {
    g_autoptr(GArray) triangles = cube();
    g_autoptr(Mesh) loose = triangles_mesh(triangles);
    g_autoptr(Part) part = part_from_mesh("loose", loose);
    g_assert_true(part->mesh == loose);
    g_assert_cmpuint(part->repairs.open_edges, ==, 36);
    loose->faces[3][1] = loose->faces[3][2];
    g_assert_null(part_from_mesh("collapsed", loose));
}

static void test_cancel(void) {
    g_autoptr(GArray) triangles = cube();
    g_autoptr(GError) error = NULL;
    Control control = {0};
    control_request(&control, REQUEST_CANCEL);
    g_assert_null(part_of(triangles, &control, &error));
    g_assert_error(error, ESPALIER_ERROR, ESPALIER_ERROR_CANCELLED);
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/part/welds-minus-zero", test_welds_minus_zero);
    g_test_add_func("/part/welds-within-a-tolerance", test_welds_within_a_tolerance);
    g_test_add_func("/part/many-shells", test_many_shells);
    g_test_add_func("/part/loose-triangles-outgrow-the-table", test_loose_triangles_outgrow_the_table);
    g_test_add_func("/part/drops-collapsed-triangles", test_drops_collapsed_triangles);
    g_test_add_func("/part/takes-a-mesh-as-it-is", test_takes_a_mesh_as_it_is);
    g_test_add_func("/part/cancel", test_cancel);
    return g_test_run();
}
