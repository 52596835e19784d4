/* Supports of several parts, what a change reruns, and arranging. */
#include "model/build_changes.h"
#include "plate/shapes.h"

static void assert_all_apart(const BuildResult *result, double distance_mm) {
    for (size_t i = 0; i < result->build.count; i++) {
        const Mesh *supports = result->jobs[i]->supports->mesh;
        for (size_t k = 0; k < result->build.count; k++)
            g_assert_true(k == i ||
                          (!come_near(result, i, supports, k, result->jobs[k]->placed, distance_mm) &&
                           !come_near(result, i, supports, k, result->jobs[k]->supports->mesh, distance_mm)));
    }
}

static void test_supports_keep_clear(gconstpointer changes) {
    g_autoptr(Part) porch = porch_new();
    g_autoptr(Part) block = block_new((Vec3){6, 0, 0}, (Vec3){12, 6, 3});
    g_auto(BuildRequest) request = {.settings = settings_from(changes)};
    add_at(&request, porch, 30, 40);
    add_at(&request, block, 30, 40);
    add_at(&request, porch, 30, 46.3);
    g_autoptr(BuildResult) result = run_build(&request, NULL);
    for (size_t i = 0; i < result->build.count; i++)
        assert_verified(result->jobs[i]);
    assert_all_apart(result, 0.1);
    /* Alone, the porch would have stood its supports where the block is. */
    g_assert_true(
        come_near(result, 0, result->spare.items[0]->supports->mesh, 1, result->jobs[1]->placed, 0.1));
}

static void test_reruns(void) {
    g_autoptr(Part) porch = porch_new();
    g_autoptr(Part) block = block_new((Vec3){6, 0, 0}, (Vec3){12, 6, 3});
    g_auto(BuildRequest) request = {.settings = settings_from(PLATE_SETTINGS)};
    for (int i = 0; i < 3; i++)
        add_at(&request, porch, 40 * i, 0);
    add_at(&request, block, 0, 60);
    unsigned searched = 0;
    g_autoptr(BuildResult) first = run_build(&request, &searched);
    g_assert_cmpuint(searched & 7, ==, 1);
    g_assert_cmpfloat(build_result_totals(first).volume_mm3, ==, 3 * first->jobs[0]->summary.volume_mm3);
    build_result_offer(first, &request.earlier);

    request.build.parts[2].offset_mm.y = -25;
    build_result_unref(run_build(&request, &searched));
    g_assert_cmpuint(searched, ==, 0);

    build_set_text(&request.build.parts[1].overrides, "reach=1.5");
    g_autoptr(BuildResult) finer = run_build(&request, &searched);
    g_assert_cmpuint(searched, ==, 1 << 1);
    g_assert_cmpuint(finer->jobs[1]->summary.contacts, >, finer->jobs[0]->summary.contacts);
    build_result_offer(finer, &request.earlier);

    request.build.parts[3].offset_mm.y = 0;
    g_autoptr(BuildResult) crowded = run_build(&request, &searched);
    g_assert_cmpuint(searched, ==, 1);
    build_result_offer(crowded, &request.earlier);
    request.build.parts[3].offset_mm.y = 60;
    g_autoptr(BuildResult) freed = run_build(&request, &searched);
    g_assert_cmpuint(searched, ==, 0);
    assert_same_supports(freed->jobs[0], first->jobs[0]);
}

static void test_faults_of_layout(void) {
    g_autoptr(Part) block = block_new((Vec3){0, 0, 0}, (Vec3){10, 10, 10});
    g_autoptr(Part) tower = block_new((Vec3){0, 0, 0}, (Vec3){2, 2, 30});
    g_autoptr(Part) pebble = block_new((Vec3){4, 4, 0}, (Vec3){6, 6, 2});
    g_auto(BuildRequest) request = {
        .settings = settings_from(PLATE_SETTINGS
                                  " plate_width=100 plate_depth=100 plate_origin=corner build_height=20")};
    const struct {
        Part *part;
        double x_mm, y_mm;
        FaultKind fault;
    } cases[] = {{block, 5, 5, FAULT_PARTS_COLLIDE},   {block, 14, 14, FAULT_PARTS_COLLIDE},
                 {block, 95, 5, FAULT_PART_OFF_PLATE}, {tower, 50, 50, FAULT_TOO_TALL},
                 {block, 5, 70, FAULT_PARTS_COLLIDE},  {pebble, 5, 70, FAULT_PARTS_COLLIDE},
                 {block, 70, 70, FAULT_KIND_COUNT}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        add_at(&request, cases[i].part, cases[i].x_mm, cases[i].y_mm);
    g_autoptr(BuildResult) result = run_build(&request, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        bool fits = cases[i].fault == FAULT_KIND_COUNT;
        g_assert_cmpuint(result->jobs[i]->verdict->count, ==, !fits);
        g_assert_cmpuint(count_faults(result->jobs[i]->verdict, cases[i].fault), ==, !fits);
        g_assert_cmpint(answers_are_clear(result->jobs[i]), ==, fits);
    }

    /* A later run does not inherit a fault of the layout. */
    build_result_offer(result, &request.earlier);
    request.build.parts[1].offset_mm.x = 30;
    g_autoptr(BuildResult) moved = run_build(&request, NULL);
    assert_verified(moved->jobs[0]);
    assert_verified(moved->jobs[1]);
}

static void test_flares_stay_on_the_plate(void) {
    g_autoptr(Part) slab = block_new((Vec3){0, 0, 0}, (Vec3){6, 6, 1});
    g_auto(BuildRequest)
        request = {.settings = settings_from(
                       "reach=2 raft=true raft_margin=4 plate_width=60 plate_depth=60 plate_origin=corner")};
    add_at(&request, slab, 30, 30);
    add_at(&request, slab, 53.5, 0.5);
    g_autoptr(BuildResult) result = run_build(&request, NULL);
    assert_verified(result->jobs[1]);
    g_assert_cmpfloat(job_bounds(result->jobs[0]).high.x, >, 7);
    g_assert_cmpfloat(job_bounds(result->jobs[1]).high.x + 53.5, <, 60.001);
    g_assert_cmpfloat(job_bounds(result->jobs[1]).low.y + 0.5, >, -0.001);
}

/* A slab with its raft takes about 12 mm square, so four fit and a fifth does not. */
static void test_arrange(void) {
    g_autoptr(Part) slab = block_new((Vec3){100, 200, 0}, (Vec3){108, 208, 1});
    g_auto(BuildRequest) request = {
        .settings = settings_from(
            "reach=2 raft=true raft_margin=3 part_gap=4 plate_width=36 plate_depth=36 plate_origin=corner"),
        .arranges = true};
    for (int i = 0; i < 5; i++)
        add_at(&request, slab, 0, 0);
    g_autoptr(BuildResult) result = run_build(&request, NULL);
    size_t left_over = 0;
    for (size_t i = 0; i < 5; i++) {
        Box own = box_shifted(job_bounds(result->jobs[i]), result->build.parts[i].offset_mm);
        bool is_on_plate = own.low.x >= 0 && own.low.y >= 0 && own.high.x <= 36 && own.high.y <= 36;
        g_assert_cmpint(job_verified(result->jobs[i]), ==, is_on_plate);
        left_over += !is_on_plate;
        for (size_t k = 0; k < i; k++)
            g_assert_false(
                boxes_overlap(box_grown(own, 3.99),
                              box_shifted(job_bounds(result->jobs[k]), result->build.parts[k].offset_mm)));
    }
    g_assert_cmpuint(left_over, ==, 1);
}

void add_layout_tests(void) {
    g_test_add_data_func("/plate/clear/tree", PLATE_SETTINGS, test_supports_keep_clear);
    g_test_add_data_func("/plate/clear/footings", PLATE_SETTINGS " raft=true foot_diameter=3 sturdiness=true",
                         test_supports_keep_clear);
    g_test_add_data_func("/plate/clear/anchored", PLATE_SETTINGS " anchoring=true voxel_size=2",
                         test_supports_keep_clear);
    g_test_add_func("/plate/reruns", test_reruns);
    g_test_add_func("/plate/faults", test_faults_of_layout);
    g_test_add_func("/plate/edge", test_flares_stay_on_the_plate);
    g_test_add_func("/plate/arrange", test_arrange);
}
