/* Tests against brute force the geometry that the generator and the verifier share, since a bug there could
 * fool both. */
#include "model/cut_ridges.h"
#include "support/files.h"
#include "support/solids.h"

#include "base/grid.h"
#include "geometry/polygon.h"
#include "geometry/solid.h"
#include "model/placement.h"

static Vec3 random_point(Random *random, double size) {
    double x = random_signed(random), y = random_signed(random);
    return vec_scale((Vec3){x, y, random_signed(random)}, size);
}

static Triangle random_triangle(Random *random) {
    Triangle triangle;
    for (int k = 0; k < 3; k++)
        triangle.corner[k] = random_point(random, 1);
    if (random_chance(random, 0.2))
        triangle.corner[2] = triangle.corner[1];
    return triangle;
}

static void test_segment_to_triangle(void) {
    enum {
        STEPS = 60
    };
    Random random = random_stream(1, 0);
    for (int i = 0; i < 300; i++) {
        Triangle triangle = random_triangle(&random);
        Segment segment = {.from = random_point(&random, 2)};
        segment.to = i % 5 ? random_point(&random, 2) : segment.from;
        double sampled = INFINITY;
        for (int a = 0; a <= STEPS; a++) {
            for (int b = 0; b <= STEPS; b++) {
                Vec3 on_side = vec_mix(triangle.corner[0], triangle.corner[1], (double)a / STEPS);
                Vec3 point = vec_mix(on_side, triangle.corner[2], (double)b / STEPS);
                sampled = lesser(sampled, vec_distance(point, segment_nearest_point(segment, point)));
            }
        }
        g_assert_true(segment_near_triangle(segment, &triangle, sampled + 1e-9));
        g_assert_true(sampled < 0.06 || !segment_near_triangle(segment, &triangle, sampled - 0.05));
    }
}

static double area_of_pieces(const Polygon *polygon, int halvings) {
    if (halvings == 0)
        return polygon_plan_area(polygon);
    Polygon halves[2];
    polygon_halve(polygon, halves);
    return area_of_pieces(&halves[0], halvings - 1) + area_of_pieces(&halves[1], halvings - 1);
}

static void test_halving_loses_no_area(void) {
    Random random = random_stream(2, 0);
    for (int i = 0; i < 100; i++) {
        Triangle triangle = random_triangle(&random);
        Polygon polygon = polygon_of_triangle(&triangle);
        g_assert_cmpfloat_with_epsilon(area_of_pieces(&polygon, 8), fabs(triangle_area_vector(&triangle).z),
                                       1e-9);
    }
}

static void test_a_scan_finds_each_near_point_once(void) {
    enum {
        POINTS = 400
    };
    Random random = random_stream(3, 0);
    Vec3 points[POINTS];
    Grid grid = grid_make(1, 0); /* so few buckets that distant cells share them */
    for (uint32_t i = 0; i < POINTS; i++) {
        points[i] = random_point(&random, 50);
        grid_add(&grid, i, points[i]);
    }
    for (uint32_t i = 0; i < POINTS; i += 4)
        grid_remove(&grid, i, points[i]);
    for (int radius = 0; radius < 60; radius++) {
        int seen[POINTS] = {0};
        for (GridScan scan = grid_scan(&grid, points[radius], radius); grid_next(&scan);)
            seen[scan.point]++;
        for (int i = 0; i < POINTS; i++) {
            g_assert_cmpint(seen[i], <=, i % 4 != 0);
            g_assert_cmpint(seen[i], >=, i % 4 != 0 && plan_distance(points[i], points[radius]) <= radius);
        }
    }
    grid_clear(&grid);
}

static bool in_box(Vec3 point, Vec3 low, Vec3 high) {
    return boxes_overlap((Box){low, high}, (Box){point, point});
}

static void test_material_is_where_the_winding_is_positive(void) {
    const Vec3 corners[] = {{-4, -4, 0}, {2, 2, 6}, {0, 0, 0}, {4, 4, 6}, {-3, -3, 1}, {1, 1, 5}};
    g_autoptr(GArray) triangles = triangles_new();
    for (size_t i = 0; i < G_N_ELEMENTS(corners); i += 2)
        add_box(triangles, corners[i], corners[i + 1]);
    turn_triangles(triangles, 24);
    g_autoptr(Part) part = part_of(triangles);
    Placement placement = placement_find(part, &POSE_AS_GIVEN, 0);
    g_autoptr(Mesh) placed = placement_apply(part->mesh, &placement);
    g_autoptr(Solid) solid = solid_new(placed, NULL, &(Control){0}, NULL);
    Random random = random_stream(4, 0);
    for (int i = 0; i < 3000; i++) {
        Vec3 point = vec_add(random_point(&random, 5), (Vec3){0, 0, 3});
        bool in_void = in_box(point, corners[4], corners[5]);
        int winding = in_box(point, corners[0], corners[1]) + in_box(point, corners[2], corners[3]) - in_void;
        g_assert_cmpint(solid_contains(solid, point), ==, winding > 0);
        g_assert_cmpint(solid_seals(solid, point), ==, in_void);

        Segment segment = {point, random_point(&random, 12)};
        bool is_near = false;
        for (size_t face = 0; face < placed->face_count; face++) {
            Triangle triangle = mesh_triangle(placed, face);
            is_near |= segment_near_triangle(segment, &triangle, 0.3);
        }
        g_assert_cmpint(solid_near_segment(solid, segment, 0.3), ==, is_near);
    }
}

/* A cavity with a roof of 60 degrees breaks through a wall, which leaves a ridge 6 mm long where the two
 * cross. */
static void test_a_cavity_cuts_a_ridge(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){-2, -3, -2}, (Vec3){2, 3, 2});
    move_triangles(triangles, 0, (Vec3){0, 1, 0}, -M_PI / 6, (Vec3){8, 5, 5});
    size_t cavity_faces = triangles_count(triangles);
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){10, 10, 10});
    size_t faces = triangles_count(triangles);
    g_autoptr(Mesh) mesh = mesh_new(3 * faces, faces);
    mesh->vertex_count = 0;
    for (size_t corner = 0; corner < 3 * faces; corner++) {
        const float *at = &g_array_index(triangles, float, 3 * corner);
        uint32_t vertex = 0;
        mesh_set_vertex(mesh, mesh->vertex_count, (Vec3){at[0], at[1], at[2]});
        while (!vec_equal(mesh_vertex(mesh, vertex), mesh_vertex(mesh, mesh->vertex_count)))
            vertex++;
        mesh->vertex_count += vertex == mesh->vertex_count;
        mesh->faces[corner / 3][corner / 3 < cavity_faces ? 2 - corner % 3 : corner % 3] = vertex;
    }
    g_autoptr(Solid) solid = solid_new(mesh, NULL, &(Control){0}, NULL);
    Settings settings = settings_from("");
    Rules rules = rules_of(&settings);
    CutRidges ridges = cut_ridges_find(solid, &rules, &(Control){0});
    double length_mm = 0;
    for (size_t i = 0; i < ridges.count; i++) {
        Segment ridge = triangle_side(&ridges.items[i].shape, 0);
        g_assert_cmpfloat_with_epsilon(ridge.from.x, 10, 1e-4);
        g_assert_cmpfloat_with_epsilon(ridge.from.z, 9 - 2 * sqrt(3), 1e-4);
        length_mm += vec_distance(ridge.from, ridge.to);
    }
    g_assert_cmpfloat_with_epsilon(length_mm, 6, 0.05);
    g_free(ridges.items);
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/geometry/segment-to-triangle", test_segment_to_triangle);
    g_test_add_func("/geometry/halving", test_halving_loses_no_area);
    g_test_add_func("/geometry/grid", test_a_scan_finds_each_near_point_once);
    g_test_add_func("/geometry/solid", test_material_is_where_the_winding_is_positive);
    g_test_add_func("/geometry/cut-ridge", test_a_cavity_cuts_a_ridge);
    return g_test_run();
}
