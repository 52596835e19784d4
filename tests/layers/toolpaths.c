#include "base/error.h"
#include "io/layers/formats.h"
#include "layers/toolpaths/tour.h"
#include "probes.h"
#include "suites.h"
#include "support/files.h"

static void test_a_square_gets_the_papers_paths(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){5, 5, 0.3});
    g_autoptr(Slicer) slicer = slicer_of(triangles, "seed=1");
    g_assert_cmpuint(slicer->layer_count, ==, 10);
    for (size_t index = 0; index < 4; index++) {
        g_auto(PlannedLayer) planned = plan_layer(slicer, index);
        const Toolpaths *toolpaths = &planned.toolpaths;
        g_assert_cmpuint(toolpaths->paths.count, ==, 3);
        Vec2 direction = vec2_heading(radians(60 + 67 * (double)index));
        double hatched_mm = 0;
        for (size_t i = 0; i < toolpaths->hatches.count; i++) {
            const Hatch *hatch = &toolpaths->hatches.items[i];
            Vec2 along = vec2_sub(hatch->to, hatch->from);
            hatched_mm += vec2_length(along);
            g_assert_cmpfloat_with_epsilon(vec2_cross(direction, along), 0, 1e-9);
            if (i == 0)
                continue;
            g_assert_cmpfloat(vec2_dot(along, vec2_sub(hatch[-1].to, hatch[-1].from)), <, 0);
            g_assert_cmpfloat_with_epsilon(fabs(vec2_cross(direction, vec2_sub(hatch->from, hatch[-1].to))),
                                           0.085, 1e-9);
        }
        g_assert_cmpfloat_with_epsilon(hatched_mm * 0.085, squared(4.7), 0.05);
        const ScanTotals *tally = &toolpaths->tally;
        g_assert_cmpfloat_with_epsilon(tally->scan_mm, 4 * 4.87 + 4 * 4.7 + hatched_mm, 1e-6);
        g_assert_cmpfloat_with_epsilon(
            tally->time_s, 4 * 4.87 / 650 + 4 * 4.7 / 450 + hatched_mm / 850 + tally->jump_mm / 5000 + 8,
            1e-6);
    }
}

static void test_random_solids_are_scanned_once(void) {
    static const char *const changes[] = {"layer_height=0.1", "extra_contours=0 hatch_offset=0.04",
                                          "extra_contours=3 spot_compensation=0.1 curve_tolerance=0.002"};
    for (uint64_t trial = 0; trial < 6; trial++) {
        Random random = random_stream(3, trial);
        g_autoptr(GArray) triangles = random_solid(&random);
        g_autoptr(Mesh) loose = triangles_mesh(triangles);
        move_triangles(triangles, 0, VEC_UP, 0, (Vec3){0, 0, -mesh_bounds(loose).low.z});
        g_autoptr(Slicer) slicer = slicer_of(triangles, changes[trial % G_N_ELEMENTS(changes)]);
        for (size_t step = 0; step < 4; step++) {
            g_auto(PlannedLayer) planned = plan_layer(slicer, step * slicer->layer_count / 4);
            assert_scanned_once(slicer, &planned);
        }
    }
}

static double middle_lines_mm(const Toolpaths *toolpaths) {
    double length = 0;
    for (size_t i = 0; i < toolpaths->paths.count; i++) {
        const Path *path = &toolpaths->paths.items[i];
        for (size_t k = 0; path->kind == PATH_MIDDLE && k < path->count; k++)
            length += curve_length(&toolpaths->curves.items[path->first + k]);
    }
    return length;
}

static void assert_middle_lines(const GArray *triangles, size_t thin_features, double length_mm) {
    g_autoptr(Slicer) slicer = slicer_of(triangles, "layer_height=0.5");
    g_auto(PlannedLayer) planned = plan_layer(slicer, 0);
    assert_scanned_once(slicer, &planned);
    g_assert_cmpuint(planned.toolpaths.tally.thin_features[BODY_PART], ==, thin_features);
    g_assert_cmpfloat_with_epsilon(middle_lines_mm(&planned.toolpaths), length_mm, 0.35);
}

static void test_thin_features_get_one_line(void) {
    g_autoptr(GArray) fin = triangles_new(), ring = triangles_new(), wall = triangles_new(),
                      specks = triangles_new();
    add_box(fin, (Vec3){0, 0, 0}, (Vec3){2, 2, 1});
    add_box(fin, (Vec3){1, 1, 0}, (Vec3){6, 1.05, 1});
    assert_middle_lines(fin, 1, 4);

    /* At a height of 0.25 mm this torus is 0.08 mm wide. */
    add_ring(ring, (Vec3){0, 0, 0.25}, 2, 0.04, 32);
    assert_middle_lines(ring, 1, 4 * M_PI);

    /* The tracks of this shape's first contour leave a gap that is too narrow for the next contour. */
    add_box(wall, (Vec3){0, 0, 0}, (Vec3){5, 0.29, 1});
    assert_middle_lines(wall, 0, 4.7);

    /* A line must not cut the corner of this L. */
    g_autoptr(GArray) bend = triangles_new();
    add_box(bend, (Vec3){0, 0, 0}, (Vec3){0.5, 0.01, 1});
    add_box(bend, (Vec3){0, 0, 0}, (Vec3){0.01, 0.5, 1});
    g_autoptr(Slicer) slicer = slicer_of(bend, "curve_tolerance=0.0005");
    g_auto(PlannedLayer) planned = plan_layer(slicer, 0);
    for (size_t k = 0; k < planned.toolpaths.curves.count; k++) {
        Vec2 middle = curve_point(&planned.toolpaths.curves.items[k], 0.5);
        g_assert_cmpint(drawing_winding(&planned.layer.bodies[BODY_PART], middle), ==, 1);
    }
    g_assert_cmpfloat(middle_lines_mm(&planned.toolpaths), >, 0.7);

    add_box(specks, (Vec3){0, 0, 0}, (Vec3){0.05, 0.05, 1});
    add_box(specks, (Vec3){1, 0, 0}, (Vec3){1.015, 0.015, 1});
    assert_middle_lines(specks, 2, 0);
}

/* The first pillar's contour would be a dot, and the wall's a sliver. The speck has room for no mark. */
static void test_short_marks_are_dropped(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){0.133, 0.133, 1});
    add_box(triangles, (Vec3){1, 0, 0}, (Vec3){3, 0.133, 1});
    g_autoptr(Slicer) slicer = slicer_of(triangles, "layer_height=0.5");
    g_auto(PlannedLayer) planned = plan_layer(slicer, 0);
    assert_scanned_once(slicer, &planned);
    g_assert_cmpuint(planned.toolpaths.tally.regions, ==, 2);

    add_box(triangles, (Vec3){4, 0, 0}, (Vec3){4.005, 0.005, 1});
    g_autoptr(Slicer) specked = slicer_of(triangles, "layer_height=0.5");
    g_auto(PlannedLayer) same = plan_layer(specked, 0);
    g_assert_cmpuint(same.toolpaths.paths.count, ==, planned.toolpaths.paths.count);
}

static void assert_visits_each_once(const uint32_t *order, size_t count) {
    g_autofree int *visits = g_new0(int, count);
    for (size_t i = 0; i < count; i++)
        g_assert_cmpint(++visits[order[i] / 2], ==, 1);
}

static void test_the_tour_beats_nearest_neighbours(void) {
    double nearest_mm = 0, tour_mm = 0;
    for (size_t count = 1; count < 600; count += 1 + count / 2) {
        Random random = random_stream(5, count);
        g_autofree Vec2 *ends = g_new(Vec2, 2 * count);
        g_autofree uint32_t *order = g_new(uint32_t, count);
        for (size_t i = 0; i < count; i++) {
            ends[2 * i] = random_point_in((Rect){{0, 0}, {30, 30}}, &random);
            ends[2 * i + 1] = vec2_step(ends[2 * i], vec2_heading(1), i % 2 ? 0.2 : 0);
        }
        tour_nearest(ends, count, (Vec2){0, 0}, order);
        assert_visits_each_once(order, count);
        double before = tour_jumps_mm(ends, count, order);
        tour_evolve(ends, count, EFFORT_NORMAL, &random, order);
        assert_visits_each_once(order, count);
        g_assert_cmpfloat(tour_jumps_mm(ends, count, order), <=, before + 1e-9);
        nearest_mm += before;
        tour_mm += tour_jumps_mm(ends, count, order);
    }
    g_assert_cmpfloat(tour_mm, <, 0.87 * nearest_mm);
}

/* No jump can be shorter than the spacing, so a tour whose jumps all have that length is the shortest. */
static void test_the_tour_of_a_grid_is_near_the_shortest(void) {
    Vec2 ends[200];
    uint32_t order[100];
    for (uint32_t i = 0; i < 100; i++) {
        ends[2 * (size_t)i] = ends[2 * (size_t)i + 1] = (Vec2){i % 10, floor(i / 10.0)};
        order[i] = 2 * i;
    }
    Random random = random_stream(1, 0);
    random_shuffle(&random, order, 100);
    tour_evolve(ends, 100, EFFORT_THOROUGH, &random, order);
    g_assert_cmpfloat(tour_jumps_mm(ends, 100, order), <, 100);
}

static void cancel_on_progress(G_GNUC_UNUSED const Progress *progress, void *control) {
    control_request(control, REQUEST_CANCEL);
}

static void test_threads_change_nothing_and_a_cancel_loses_nothing(void) {
    g_autoptr(GArray) triangles = triangles_new();
    for (int i = 0; i < 6; i++)
        add_cone(triangles, (Vec3){i * 0.7, i % 3, 0}, 0.5, 7, (Vec3){i, 1, 0.6});
    g_autoptr(Slicer) slicer = slicer_of(triangles, "seed=2");
    ScanTotals tally;
    const char *alone = scratch_path("alone.ovf"), *shared = scratch_path("shared.ovf");
    g_assert_true(layers_write(slicer, LAYER_FORMAT_OVF, 0, alone, &(Control){.threads = 1}, &tally, NULL));
    g_assert_true(layers_write(slicer, LAYER_FORMAT_OVF, 0, shared, &(Control){.threads = 5}, &tally, NULL));
    g_assert_true(files_equal(alone, shared));

    double time_s = 0;
    g_assert_true(layers_estimate_time(slicer, 5, &(Control){0}, &time_s, NULL));
    g_assert_cmpfloat_with_epsilon(time_s, tally.time_s, 0.05);

    Control control = {.threads = 1, .on_progress = cancel_on_progress, .data = &control};
    GError *error = NULL;
    g_assert_false(layers_write(slicer, LAYER_FORMAT_CLI, 0, shared, &control, &tally, &error));
    assert_refusal(&error, ESPALIER_ERROR_CANCELLED, "cancelled");
    g_assert_true(files_equal(alone, shared));
    g_assert_cmpuint(scratch_file_count(), ==, 2);
}

void add_toolpath_tests(void) {
    g_test_add_func("/toolpaths/square", test_a_square_gets_the_papers_paths);
    g_test_add_func("/toolpaths/random", test_random_solids_are_scanned_once);
    g_test_add_func("/toolpaths/thin", test_thin_features_get_one_line);
    g_test_add_func("/toolpaths/short-marks", test_short_marks_are_dropped);
    g_test_add_func("/toolpaths/tour", test_the_tour_beats_nearest_neighbours);
    g_test_add_func("/toolpaths/grid-tour", test_the_tour_of_a_grid_is_near_the_shortest);
    g_test_add_func("/toolpaths/threads", test_threads_change_nothing_and_a_cancel_loses_nothing);
}
