/* Tests of what counts as an overhang, and that tips and feet really hold where the surface is awkward. */
#include "generate/mend.h"
#include "generate/reinforce/reinforce.h"
#include "support/files.h"
#include "support/jobs.h"
#include "support/solids.h"

enum {
    RANDOM_SOLIDS = 40
};

static Job *find_overhangs(const GArray *triangles, const char *changes) {
    g_autoptr(Part) part = part_of(triangles);
    JobRequest request = {BUILD_OF_ONE(.part = part), .settings = settings_from(changes),
                          .until = STAGE_CONTACTS};
    return pipeline_run(&request, &(Control){0}, NULL);
}

static void assert_turn_changes_nothing(GArray *triangles, const char *changes, double turn_rad) {
    g_autoptr(Job) before = find_overhangs(triangles, changes);
    move_triangles(triangles, 0, VEC_UP, turn_rad, (Vec3){0, 0, 0});
    g_autoptr(Job) after = find_overhangs(triangles, changes);
    g_assert_true(g_bytes_equal(before->overhangs->face_flags, after->overhangs->face_flags));
    g_assert_cmpuint(before->overhangs->facets.count, ==, after->overhangs->facets.count);
    g_assert_cmpuint(before->overhangs->islands.count, ==, after->overhangs->islands.count);
}

static void test_a_turn_about_z_changes_no_overhang(void) {
    for (uint64_t seed = 0; seed < RANDOM_SOLIDS; seed++) {
        Random random = random_stream(seed, 1);
        g_autoptr(GArray) triangles = random_solid(&random);
        g_autofree char *changes = random_settings(&random);
        g_test_message("solid %" G_GUINT64_FORMAT ": %s", seed, changes);
        assert_turn_changes_nothing(triangles, changes, M_PI * random_signed(&random));
    }
    /* The faces of these pyramids lie just to either side of the limit, and face every way in turn. */
    for (int tenths = -4; tenths <= 8; tenths += 2) {
        g_autoptr(GArray) triangles = triangles_new();
        double depth_mm = 5 * M_SQRT1_2 * tan(radians(45 + 0.1 * tenths));
        add_cone(triangles, (Vec3){0, 0, depth_mm}, 5, 4, (Vec3){0, 0, 0});
        for (int turn = 0; turn < 12; turn++)
            assert_turn_changes_nothing(triangles, "", radians(7.5));
    }
}

/* The height to which the supports enclose an upright line through a point. */
static double top_of_supports_z(const Job *job, Vec3 point) {
    g_autoptr(Solid) supports = solid_new(job->supports->mesh, NULL, &(Control){0}, NULL);
    while (solid_contains(supports, point))
        point.z += 0.005;
    return point.z;
}

/* Near the wall a needle's support is a short stub, and farther out a pillar. */
static void test_needles_beside_a_wall(void) {
    static const double offsets_mm[] = {0.15, 0.3, 0.6, 0.75, 0.9, 1.2, 2};
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){-3, 0, 0}, (Vec3){0, 23, 14});
    add_box(triangles, (Vec3){-3, 0, 12}, (Vec3){3, 23, 14.5});
    for (size_t i = 0; i < G_N_ELEMENTS(offsets_mm); i++)
        add_cone(triangles, (Vec3){offsets_mm[i], 2.5 + 3.0 * (double)i, 12.5}, 0.5, 12,
                 (Vec3){offsets_mm[i], 2.5 + 3.0 * (double)i, 6});
    g_autoptr(Job) job = support_triangles(triangles, "lift=0");
    assert_verified(job);
    for (size_t i = 2; i < G_N_ELEMENTS(offsets_mm); i++)
        g_assert_cmpfloat(top_of_supports_z(job, (Vec3){offsets_mm[i], 2.5 + 3.0 * (double)i, 6.001}), >,
                          6.2);
}

/* The cone leans away from the wall, so it has steep faces and flat ones. Its point does not touch the wall.
 */
static void test_a_near_wall_holds_no_lowest_point(void) {
    const Vec3 point = {0.05, 5, 6};
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){-3, 0, 0}, (Vec3){0, 10, 9});
    add_box(triangles, (Vec3){-3, 0, 8}, (Vec3){7, 10, 9.5});
    add_cone(triangles, (Vec3){3.4, 5, 8.5}, 3, 12, point);
    g_autoptr(Job) job = support_triangles(triangles, "lift=0 reach=1 layer_height=0.1");
    g_assert_cmpuint(job->overhangs->islands.count, ==, 1);
    assert_verified(job);
    g_assert_cmpfloat(top_of_supports_z(job, vec_step(point, VEC_UP, 0.001)), >, point.z + 0.01);

    g_autoptr(Supports) none = supports_new();
    g_autoptr(Job) bare = job_with_supports(job, none);
    g_assert_cmpuint(count_faults(bare->verdict, FAULT_ISLAND), ==, 1);
}

static void test_the_first_layer_needs_no_supports(void) {
    static const char *const methods[] = {"tree", "cone", "column"};
    for (size_t i = 0; i < G_N_ELEMENTS(methods); i++) {
        g_autofree char *changes =
            g_strconcat("lift=0 gap=0.2 layer_height=0.2 reach=1 method=", methods[i], NULL);
        g_autoptr(GArray) triangles = triangles_new();
        add_box(triangles, (Vec3){0, 0, 0}, (Vec3){30, 6, 4});
        move_triangles(triangles, 0, (Vec3){0, 1, 0}, -0.19 / 30, (Vec3){0, 0, 0});
        g_autoptr(Job) within = support_triangles(triangles, changes);
        assert_verified(within);
        g_assert_cmpuint(within->supports->mesh->face_count, ==, 0);

        /* Now the base leaves the first layer at x = 6. */
        move_triangles(triangles, 0, (Vec3){0, 1, 0}, -0.81 / 30, (Vec3){0, 0, 0});
        g_autoptr(Job) beyond = support_triangles(triangles, changes);
        assert_verified(beyond);
        g_assert_cmpfloat(mesh_bounds(beyond->supports->mesh).low.x, >, 5.5);
        g_assert_cmpfloat(mesh_bounds(beyond->supports->mesh).high.x, >, 28);
    }
}

/* Thick feet land on the thin, rounded links below, and many tips lie on curved rims. */
static void test_feet_and_tips_on_a_chain(void) {
    /* About one chain in fifty has a foot that must be moved; the last four are such. */
    static const uint64_t seeds[] = {0, 1, 2, 3, 4, 5, 6, 7, 44, 74, 162, 168};
    size_t feet_on_part = 0, added_tips = 0, moved_feet = 0, with_rough_feet = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(seeds); i++) {
        uint64_t seed = seeds[i];
        Random random = random_stream(seed, 2);
        g_autoptr(GArray) triangles = triangles_new();
        for (int link = 0; link < 8; link++) {
            size_t first = triangles_count(triangles);
            add_ring(triangles, (Vec3){0, 0, 0}, 2.5, 1 + 0.5 * random_unit(&random), 6);
            move_triangles(triangles, first,
                           vec_unit((Vec3){random_signed(&random), random_signed(&random), 0.2}),
                           M_PI * random_unit(&random),
                           (Vec3){random_signed(&random), random_signed(&random), 2.5 * link});
        }
        g_test_message("chain %" G_GUINT64_FORMAT, seed);
        g_autoptr(Job) job =
            support_triangles(triangles, seed % 2 ? "beam_diameter=1 bite=0.2 clearance=0.2"
                                                  : "beam_diameter=1.4 tip_diameter=0.9 gap=0.2");
        assert_verified(job);
        with_rough_feet += job->supports->struts->rough_shells != NULL;
        feet_on_part += job->summary.feet_on_part;
        added_tips += job->summary.contacts - supports_count_nodes(job->generated, NODE_TIP);
        for (size_t k = 0; k < job->generated->nodes.count; k++)
            moved_feet += !vec_equal(job->generated->nodes.items[k].at, job->supports->nodes.items[k].at);
    }
    g_assert_cmpuint(feet_on_part, >, 300);
    g_assert_cmpuint(added_tips, >, 0);
    g_assert_cmpuint(moved_feet, >, 0);
    g_assert_cmpuint(with_rough_feet, >, 0);
}

static Supports *mend_fault(Mender *mender, const Supports *plain, const Job *job, Fault fault) {
    return mender_run(mender, plain, job->supports, &(Verdict){.faults = &fault, .count = 1}, &(Control){0});
}

static Vec3 way_down(const Supports *supports, Vec3 tip) {
    for (size_t i = 0; i < supports->beams.count; i++)
        if (vec_equal(supports_top(supports, &supports->beams.items[i])->at, tip))
            return vec_unit(vec_sub(supports_bottom(supports, &supports->beams.items[i])->at, tip));
    g_error("The tip is gone");
}

static void test_a_failed_tip_is_aimed_another_way(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){6, 4, 1});
    g_autoptr(Job) job = support_triangles(triangles, "");
    const Node *tip = job->generated->nodes.items;
    while (tip->kind != NODE_TIP)
        tip++;
    g_auto(Mender) mender = {.obstacle = obstacle_make(job->solid, job->obstacle, &job->settings)};
    g_autoptr(Supports) once = mend_fault(&mender, job->generated, job, (Fault){FAULT_LOOSE_TIP, tip->at});
    g_autoptr(Supports) twice = mend_fault(&mender, once, job, (Fault){FAULT_PIERCED_WALL, tip->at});
    const Vec3 ways[] = {way_down(job->generated, tip->at), way_down(once, tip->at),
                         way_down(twice, tip->at)};
    for (int i = 0; i < 3; i++)
        g_assert_cmpfloat(vec_distance(ways[i], ways[(i + 1) % 3]), >=, 0.3);
    g_autoptr(Job) mended = job_with_supports(job, twice);
    assert_verified(mended);
}

static bool find_prop_foot(const Supports *supports, Vec3 near, double within_mm, Vec3 *foot) {
    for (size_t i = 0; i < supports->beams.count; i++) {
        const Node *bottom = supports_bottom(supports, &supports->beams.items[i]);
        *foot = bottom->at;
        if (supports->beams.items[i].is_brace && bottom->kind == NODE_PART_FOOT &&
            vec_distance(bottom->at, near) < within_mm)
            return true;
    }
    return false;
}

/* The cone under the ledge has no room to be thickened, so it is propped against the wall. */
static void test_a_failed_prop_stands_elsewhere(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){-2, -3, 0}, (Vec3){0, 3, 41});
    add_box(triangles, (Vec3){-1, -0.2, 40}, (Vec3){0.7, 0.2, 41});
    g_autoptr(Job) job = support_triangles(
        triangles, "method=cone lift=0 sturdiness=true max_slenderness=15 max_heat_path=100000");
    Vec3 failed = {0}, other = {0};
    g_assert_true(find_prop_foot(job->supports, VEC_UP, INFINITY, &failed));
    Obstacle obstacle = obstacle_make(job->solid, job->obstacle, &job->settings);
    g_auto(Mender) mender = {.obstacle = obstacle};
    g_autoptr(Supports) plain =
        mend_fault(&mender, job->generated, job, (Fault){FAULT_FLOATING_SUPPORT, failed});
    obstacle.bad_feet = &mender.bad_feet;
    g_autoptr(Supports) propped = reinforce_supports(plain, &obstacle, &job->settings, &(Control){0});
    g_assert_true(find_prop_foot(propped, failed, INFINITY, &other));
    g_assert_false(find_prop_foot(propped, failed, 0.5, &other));
}

/* The part skips repair, so its top stays open. */
static void test_an_open_part_is_not_verified(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){4, 4, 4});
    g_autoptr(Part) box = part_of(triangles);
    drop_faces_at_height(box->mesh, 4);
    g_autoptr(Part) open = part_from_mesh("open", box->mesh);
    g_autoptr(Job) job = pipeline_run(
        &(JobRequest){BUILD_OF_ONE(.part = open), .settings = settings_from("")}, &(Control){0}, NULL);
    g_assert_cmpuint(job->verdict->count, ==, 1);
    g_assert_cmpint(job->verdict->faults[0].kind, ==, FAULT_OPEN_PART);
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/holding/turn-about-z", test_a_turn_about_z_changes_no_overhang);
    g_test_add_func("/holding/needles", test_needles_beside_a_wall);
    g_test_add_func("/holding/near-wall", test_a_near_wall_holds_no_lowest_point);
    g_test_add_func("/holding/first-layer", test_the_first_layer_needs_no_supports);
    g_test_add_func("/holding/chain", test_feet_and_tips_on_a_chain);
    g_test_add_func("/holding/failed-tip", test_a_failed_tip_is_aimed_another_way);
    g_test_add_func("/holding/failed-prop", test_a_failed_prop_stands_elsewhere);
    g_test_add_func("/holding/open-part", test_an_open_part_is_not_verified);
    return g_test_run();
}
