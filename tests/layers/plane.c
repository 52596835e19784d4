#include "layers/plane/overlay.h"
#include "layers/plane/polygons.h"
#include "probes.h"
#include "suites.h"

#define TOLERANCE_MM 0.001

static void add_square(Drawing *drawing, Vec2 low, double side) {
    Vec2 corners[] = {low, {low.x + side, low.y}, {low.x + side, low.y + side}, {low.x, low.y + side}};
    drawing_add_polyline(drawing, corners, 4, true);
}

/* Adds a random loop on a coarse grid, so that many loops coincide, touch or share an edge. */
static void add_awkward_loop(Drawing *loops, Random *random) {
    g_auto(Drawing) loop = {0};
    Vec2 at = {.x = 0.25 * random_below(random, 5)};
    at.y = 0.25 * random_below(random, 5);
    double b = 0.25 * (1 + random_below(random, 2)), a = b * (1 + 0.5 * random_below(random, 3));
    if (random_chance(random, 0.3))
        add_square(&loop, at, a);
    else
        drawing_add_ellipse(&loop, (Ellipse){at, vec2_heading(M_PI / 4 * random_below(random, 4)), a, b});
    if (random_chance(random, 0.25))
        drawing_append_holes(loops, &loop, (Vec2){0, 0}, 0);
    else
        drawing_append(loops, &loop);
}

static void test_an_overlay_holds_the_points_of_positive_winding(void) {
    for (uint64_t trial = 0; trial < 150; trial++) {
        Random random = random_stream(7, trial);
        g_auto(Drawing) loops = {0}, exact = {0}, flattened = {0};
        for (uint64_t i = 0; i < 2 + trial % 6; i++)
            add_awkward_loop(&loops, &random);
        g_assert_true(overlay_loops(&loops, TOLERANCE_MM, &exact, NULL));
        for (int i = 0; i < 100; i++) {
            Vec2 point = random_point_in(drawing_bounds(&loops), &random);
            g_assert_cmpint(drawing_winding(&exact, point), ==, drawing_winding(&loops, point) > 0);
        }
        if (trial % 5 == 0) {
            g_assert_true(polygons_fill(&loops, TOLERANCE_MM, &flattened, NULL));
            g_assert_cmpfloat_with_epsilon(drawing_area_mm2(&flattened), drawing_area_mm2(&exact), 0.01);
        }
    }
}

static void test_two_circles_unite_in_two_arcs(void) {
    g_auto(Drawing) loops = {0}, united = {0};
    drawing_add_ellipse(&loops, ellipse_circle((Vec2){0, 0}, 1));
    drawing_add_ellipse(&loops, ellipse_circle((Vec2){0, 1}, 1));
    drawing_add_ellipse(&loops, ellipse_circle((Vec2){5, 0}, 1));
    g_assert_true(overlay_loops(&loops, 0.1, &united, NULL));
    g_assert_cmpuint(united.loops.count, ==, 2);
    for (size_t i = 0; i < united.curves.count; i++)
        g_assert_cmpfloat(united.curves.items[i].ellipse.a, ==, 1);
    double lens = 2 * M_PI / 3 - sqrt(3) / 2;
    g_assert_cmpfloat_with_epsilon(drawing_area_mm2(&united), 3 * M_PI - lens, 1e-5);
}

/* Of the last two distances, one leaves a lens with sharp ends and the other leaves nothing. */
static void test_an_ellipse_is_offset_by_circular_arcs(void) {
    static const double distances[] = {0.3, -0.065, -0.2, -0.26};
    g_auto(Drawing) ellipse = {0};
    drawing_add_ellipse(&ellipse, (Ellipse){{3, -2}, vec2_heading(0.4), 0.7, 0.25});
    for (size_t i = 0; i < G_N_ELEMENTS(distances); i++) {
        g_auto(Drawing) offset = {0};
        g_assert_true(overlay_offset(&ellipse, distances[i], TOLERANCE_MM, &offset, NULL));
        g_assert_cmpuint(offset.loops.count, ==, distances[i] > -0.25);
        for (size_t k = 0; k < 8 * offset.curves.count; k++) {
            const Curve *curve = &offset.curves.items[k / 8];
            Vec2 point = curve_point(curve, (double)(k % 8) / 8);
            g_assert_cmpfloat(curve->ellipse.a, ==, curve->ellipse.b);
            g_assert_cmpint(drawing_winding(&ellipse, point), ==, distances[i] < 0);
            g_assert_cmpfloat_with_epsilon(distance_to_loops(&ellipse, point), fabs(distances[i]),
                                           TOLERANCE_MM);
        }
    }
}

static void test_flattening_keeps_to_its_tolerance(void) {
    Curve arc = curve_arc((Ellipse){{1, 2}, vec2_heading(1), 3, 0.5}, 0.3, -5);
    Vec2List points = {0};
    curve_flatten(&arc, 0.005, &points);
    LIST_ADD(&points, arc.to);
    g_auto(Drawing) polyline = {0};
    drawing_add_polyline(&polyline, points.items, points.count, false);
    double farthest = 0;
    for (int i = 0; i <= 1000; i++)
        farthest = greater(farthest, distance_to_loops(&polyline, curve_point(&arc, i / 1000.0)));
    g_assert_cmpfloat(farthest, <=, 0.005);
    g_assert_cmpfloat(farthest, >, 0.004);
    g_free(points.items);
}

void add_plane_tests(void) {
    g_test_add_func("/plane/overlay", test_an_overlay_holds_the_points_of_positive_winding);
    g_test_add_func("/plane/two-circles", test_two_circles_unite_in_two_arcs);
    g_test_add_func("/plane/ellipse-offset", test_an_ellipse_is_offset_by_circular_arcs);
    g_test_add_func("/plane/flattening", test_flattening_keeps_to_its_tolerance);
}
