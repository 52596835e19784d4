/* Tests flares, the raft, and keeping the supports within the plate's edge. */
#include "base/error.h"
#include "model/plate.h"
#include "models.h"
#include "support/files.h"

static size_t count_struts(const Job *job, StrutRole role) {
    size_t count = 0;
    for (size_t i = 0; i < job->supports->struts->list.count; i++)
        count += job->supports->struts->list.items[i].role == role;
    return count;
}

static bool is_on_raft(const Struts *struts, Vec3 at) {
    for (const Pad *pad = struts->raft.items; pad < struts->raft.items + struts->raft.count; pad++) {
        size_t k = 0;
        while (k < pad->count &&
               vec_cross(vec_sub(pad->items[k], at), vec_sub(pad->items[(k + 1) % pad->count], at)).z > 0)
            k++;
        if (k == pad->count)
            return true;
    }
    return false;
}

static void assert_within_plate(const Job *job) {
    Box plate = plate_bounds(&job->settings, mesh_bounds(job->placed)),
        supports = mesh_bounds(job->supports->mesh);
    g_assert_cmpfloat(plate_room_mm(&plate, supports.low), >, -1e-5);
    g_assert_cmpfloat(plate_room_mm(&plate, supports.high), >, -1e-5);
}

static void test_one_pad_under_a_lifted_part(void) {
    g_autoptr(GArray) porch = model_porch();
    g_autoptr(Job) job = support_with_preset(porch, "sla", "");
    g_assert_cmpuint(job->supports->struts->raft.count, ==, 1);
    g_assert_cmpuint(count_struts(job, STRUT_FLARE), ==,
                     supports_count_nodes(job->supports, NODE_PLATE_FOOT));
    for (const Node *node = job->supports->nodes.items;
         node < job->supports->nodes.items + job->supports->nodes.count; node++)
        g_assert_true(node->kind != NODE_PLATE_FOOT || is_on_raft(job->supports->struts, node->at));

    g_autoptr(Job) bare = support_with_preset(porch, "sla", "raft=false foot_diameter=0");
    g_assert_cmpuint(bare->supports->struts->raft.count + count_struts(bare, STRUT_FLARE), ==, 0);
}

static void test_flare_has_its_size(void) {
    g_autoptr(GArray) post = triangles_new();
    add_box(post, (Vec3){-0.1, -0.1, 0}, (Vec3){0.1, 0.1, 1});
    g_autoptr(Job) job = support_with_preset(post, "sla", "raft_margin=0.2");
    const Strut *flare = &job->supports->struts->list.items[job->supports->struts->list.count - 1];
    Vec3 on_raft = vec_step(flare->lower.at, VEC_UP, 1.0001);
    g_assert_cmpfloat_with_epsilon(section_radius_mm(job->supports->mesh, on_raft), rules_corner_radius(1.5),
                                   0.01);
    g_assert_cmpfloat_with_epsilon(section_radius_mm(job->supports->mesh, vec_step(on_raft, VEC_UP, 1)),
                                   rules_corner_radius(0.5), 0.01);
}

static void test_margin_counts_from_the_flare_on_the_raft(void) {
    g_autoptr(GArray) post = triangles_new();
    add_box(post, (Vec3){-0.1, -0.1, 0}, (Vec3){0.1, 0.1, 1});
    g_autoptr(Job) job = support_with_preset(post, "sla", "");
    g_assert_cmpfloat_with_epsilon(box_size(mesh_bounds(job->supports->mesh)).x, 3 + 2 * 1.6, 0.001);
}

/* The table stands on the plate, and the supports have feet all round its leg. */
static void test_raft_keeps_off_the_part(void) {
    g_autoptr(GArray) table = triangles_new();
    add_box(table, (Vec3){-1, -1, 0}, (Vec3){1, 1, 5});
    add_box(table, (Vec3){-7, -7, 4}, (Vec3){7, 7, 5});
    g_autoptr(Job) job = support_with_preset(table, "sla", "lift=0");
    assert_verified(job);
    g_assert_cmpuint(job->supports->struts->raft.count, >, 1);
    for (int k = 0; k < 9; k++)
        g_assert_false(
            is_on_raft(job->supports->struts, (Vec3){1.1 * (k % 3 - 1), 1.1 * (int)(k / 3 - 1), 0}));
    assert_struts_match_mesh(job);
}

/* A C that opens toward y. Every way to the plate leads out past its lower arm. */
static GArray *c_shape(void) {
    GArray *triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){6, 6, 1});
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){6, 1, 12});
    add_box(triangles, (Vec3){0, 0, 11}, (Vec3){6, 6, 12});
    return triangles;
}

static void test_supports_stay_on_the_plate(void) {
    g_autoptr(GArray) shape = c_shape();
    g_autoptr(Job) unbounded = support_with_preset(shape, "lpbf-sturdy", "lift=0 plate_only=true raft=true");
    g_assert_cmpfloat(mesh_bounds(unbounded->supports->mesh).high.y, >, 6.7);

    g_autoptr(Job) job = support_with_preset(
        shape, "lpbf-sturdy", "lift=0 plate_only=true raft=true plate_width=8 plate_depth=7.4");
    assert_verified(job);
    assert_within_plate(job);
    g_assert_cmpuint(job->summary.feet_on_part, ==, 0);
}

/* If the plate has no room beside the part, the overhang is reported. No support is left floating or cut off.
 */
static void test_no_room_is_reported(void) {
    g_autoptr(GArray) shape = c_shape();
    g_autoptr(Job) job =
        support_with_preset(shape, "lpbf", "lift=0 plate_only=true plate_width=6.6 plate_depth=6.6");
    g_assert_cmpuint(job->supports->mesh->face_count, ==, 0);
    g_assert_cmpuint(count_faults(job->verdict, FAULT_UNSUPPORTED), ==, job->verdict->count);
    g_assert_cmpfloat(job->verdict->unsupported_mm2, >, 20);
}

static void test_a_part_that_only_just_fits(void) {
    g_autoptr(GArray) porch = model_porch();
    g_autoptr(Job) job = support_with_preset(porch, "sla", "plate_width=17.1 plate_depth=7.1");
    assert_verified(job);
    assert_within_plate(job);
}

static void test_a_part_that_does_not_fit(void) {
    static const char *const cases[][2] = {
        {"plate_width=16", "it takes 16.54 mm along x, and plate_width is 16 mm"},
        {"plate_depth=5", "plate_depth is 5 mm"},
        {"plate_width=20 plate_origin=centre", "spans x = -0.27 to 16.27 mm, and the plate -10 to 10 mm"},
        {"plate_depth=20 plate_origin=corner", "spans y = -0.27 to 6.27 mm, and the plate 0 to 20 mm"},
    };
    g_autoptr(GArray) porch = model_porch();
    g_autoptr(Part) part = part_of(porch);
    g_autoptr(GError) error = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_assert_null(
            pipeline_run(&(JobRequest){BUILD_OF_ONE(.part = part), .settings = settings_from(cases[i][0])},
                         &(Control){0}, &error));
        assert_refusal(&error, ESPALIER_ERROR_LIMIT, cases[i][1]);
    }
}

void add_footing_tests(void) {
    g_test_add_func("/raft/one-pad", test_one_pad_under_a_lifted_part);
    g_test_add_func("/raft/flare", test_flare_has_its_size);
    g_test_add_func("/raft/margin", test_margin_counts_from_the_flare_on_the_raft);
    g_test_add_func("/raft/off-the-part", test_raft_keeps_off_the_part);
    g_test_add_func("/plate/c-shape", test_supports_stay_on_the_plate);
    g_test_add_func("/plate/no-room", test_no_room_is_reported);
    g_test_add_func("/plate/just-fits", test_a_part_that_only_just_fits);
    g_test_add_func("/plate/does-not-fit", test_a_part_that_does_not_fit);
}
