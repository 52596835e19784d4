/* Tests columns under parts for which the right answer is known. */
#include "scenes.h"
#include "support/files.h"

#include "base/error.h"
#include "geometry/solid.h"

/* Supports a table with a 16 mm square top and one leg, in a corner. */
static Job *support_table(double height_mm, const char *changes) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){2, 2, height_mm + 0.5});
    add_box(triangles, (Vec3){0, 0, height_mm}, (Vec3){16, 16, height_mm + 1});
    Job *job = support_triangles(triangles, changes);
    assert_verified(job);
    return job;
}

static void test_table(void) {
    g_autoptr(Job) job = support_table(10, FILAMENT);
    g_assert_cmpfloat(job->summary.volume_mm3, <=, 0.4 * job->summary.block_volume_mm3);
    g_assert_cmpfloat_with_epsilon(job->summary.volume_mm3, mesh_volume_mm3(job->supports->mesh), 1);
    g_assert_cmpuint(job->summary.posts + job->summary.feet_on_part + job->supports->nodes.count +
                         job->contacts->count,
                     ==, 0);
    g_assert_cmpfloat(job->summary.too_low_mm2, ==, 0);
    g_assert_cmpuint(job->supports->mesh->face_count, <, 100 * job->summary.columns);
    for (int y = 0; y < 40; y++)
        for (int x = y < 6 ? 6 : 0; x < 40; x++)
            g_assert_cmpfloat_with_epsilon(drop_to_supports_mm(job, (Vec3){0.4 * x + 0.2, 0.4 * y + 0.2, 10}),
                                           0.2, 1e-4);

    g_autoptr(Job) lighter = support_table(10, FILAMENT "ratio=0.25");
    g_assert_cmpfloat(lighter->summary.volume_mm3, <=, 0.25 * job->summary.block_volume_mm3);
    g_assert_cmpuint(lighter->summary.columns, >, job->summary.columns);
    g_autoptr(Job) hollow = support_table(10, FILAMENT "hollow_heads=true");
    g_assert_cmpfloat(hollow->summary.volume_mm3, <, 0.85 * job->summary.volume_mm3);
    g_assert_cmpuint(hollow->summary.posts, ==, 0);
}

static void test_too_low_for_the_ratio(void) {
    g_autoptr(Job) job = support_table(1.2, FILAMENT);
    g_assert_cmpfloat(job->summary.volume_mm3, >, 0.4 * job->summary.block_volume_mm3);
    g_assert_cmpfloat(job->summary.too_low_mm2, >, 200);
    g_autoptr(Job) roomless = support_table(0.2, FILAMENT);
    g_assert_cmpuint(roomless->supports->solids.count, ==, 0);
}

static void test_slope(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_prism(triangles, (Vec3[]){{0, 0, 0}, {0, 0, 9}, {12, 0, 9}, {12, 0, 7}, {2, 0, 0}}, 5,
              (Vec3){0, 6, 0});
    g_autoptr(Job) job = support_triangles(triangles, FILAMENT);
    assert_verified(job);
    for (int i = 0; i < 20; i++)
        g_assert_cmpfloat_with_epsilon(
            drop_to_supports_mm(job, (Vec3){4.1 + 0.37 * i, 3.1, 0.7 * (2.1 + 0.37 * i)}), 0.2, 1e-3);
}

/* The bar rests on a sharp edge that rises only 0.05 mm from the plate, so a post has almost no room. */
static void test_an_edge_that_skims_the_plate(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_prism(triangles, (Vec3[]){{0, 0, 0}, {-1, 0, 3}, {3, 0, 2}}, 3, (Vec3){0.4, 7, 0.05});
    g_autoptr(Job) job = support_triangles(triangles, "method=column lift=0");
    assert_verified(job);
}

static void test_a_lowest_point_over_the_border_of_a_head(void) {
    Random random = random_stream(2241, 7);
    g_autoptr(GArray) triangles = random_solid(&random);
    g_autoptr(Job) job = support_triangles(triangles, "method=column lift=0 clearance=0.5");
    assert_verified(job);
}

static void test_shelves(void) {
    g_autoptr(GArray) triangles = shelves_with_needle();
    g_autoptr(Job) job = support_triangles(triangles, FILAMENT);
    assert_verified(job);
    const SupportSolid *lower = column_under(job, (Vec3){4.1, 2.1, 6}, 0.21),
                       *upper = column_under(job, (Vec3){4.1, 2.1, 14}, 0.21);
    g_assert_true(lower && !lower->on_part && upper && upper->on_part);
    g_assert_cmpfloat_with_epsilon(column_bounds(job->supports, upper).low.z, 6.15, 1e-4);
    g_assert_cmpfloat(mesh_bounds(job->supports->mesh).low.x, >=, 2.3);
    const SupportSolid *post = column_under(job, (Vec3){13, 4, 9}, 0.2);
    g_assert_true(post && post->kind == SOLID_POST);

    g_autoptr(Job) from_plate = support_triangles(triangles, FILAMENT "plate_only=true");
    g_assert_cmpuint(from_plate->summary.feet_on_part, ==, 0);
    g_assert_cmpuint(count_faults(from_plate->verdict, FAULT_UNSUPPORTED), ==, from_plate->verdict->count);
}

static void test_cavity(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){10, 10, 8});
    add_box(triangles, (Vec3){1, 1, 1}, (Vec3){9, 9, 7});
    turn_triangles(triangles, 12);
    g_autoptr(Job) job = support_triangles(triangles, FILAMENT);
    assert_verified(job);
    g_assert_cmpuint(job->summary.sealed_contacts, >, 0);
    g_assert_cmpuint(job->summary.sealed_contacts, ==, job->summary.feet_on_part);

    g_autoptr(Job) empty = support_triangles(triangles, FILAMENT "cavity_supports=false");
    g_assert_cmpuint(empty->supports->solids.count, ==, 0);
    g_assert_cmpuint(empty->summary.left_out_contacts, >, 0);
    g_assert_cmpfloat_with_epsilon(empty->verdict->left_out_mm2, 36, 1);
}

static void test_raft(void) {
    g_autoptr(Job) job =
        support_table(5, FILAMENT "lift=2 raft=true raft_thickness=0.4 plate_width=17 plate_depth=17");
    g_assert_cmpuint(job->supports->struts->raft.count, >, 0);
    g_assert_cmpuint(job->supports->mesh->face_count, >, job->generated->mesh->face_count);
    g_assert_cmpfloat(box_size(mesh_bounds(job->supports->mesh)).x, <=, 17);
}

static Job *support_painted(const GArray *triangles, Paint paint, Vec3 at) {
    g_autoptr(Part) part = part_of(triangles);
    g_autoptr(Solid) solid = solid_new(part->mesh, NULL, &(Control){0}, NULL);
    Hit hit;
    g_assert_true(solid_nearest(solid, at, 0.01, &hit));
    g_autoptr(Edits) edits = edits_with_strokes(NULL, &(Stroke){paint, hit.face, true, .crease_deg = 20}, 1);
    Job *job = pipeline_run(
        &(JobRequest){BUILD_OF_ONE(.part = part, .edits = edits), .settings = settings_from(FILAMENT)},
        &(Control){0}, NULL);
    g_assert_nonnull(job);
    return job;
}

static void test_paint(void) {
    g_autoptr(GArray) shelves = shelves_with_needle();
    g_autoptr(Job) blocked = support_painted(shelves, PAINT_NO_SUPPORT, (Vec3){5, 4, 6});
    assert_verified(blocked);
    g_assert_null(column_under(blocked, (Vec3){4.1, 2.1, 6}, 6));
    g_assert_cmpfloat(blocked->verdict->blocked_mm2, >, 30);
    g_autoptr(Job) no_feet = support_painted(shelves, PAINT_NO_FEET, (Vec3){5, 4, 6.15});
    g_assert_cmpuint(no_feet->summary.feet_on_part, ==, 0);
    g_assert_nonnull(column_under(no_feet, (Vec3){4.1, 2.1, 6}, 0.21));

    g_autoptr(GArray) steep = triangles_new();
    add_prism(steep, (Vec3[]){{0, 0, 0}, {0, 0, 9}, {8, 0, 9}, {2, 0, 0}}, 4, (Vec3){0, 6, 0});
    g_autoptr(Job) plain = support_triangles(steep, FILAMENT);
    g_assert_cmpuint(plain->supports->solids.count, ==, 0);
    g_autoptr(Job) enforced = support_painted(steep, PAINT_SUPPORT, (Vec3){6, 3, 6});
    assert_verified(enforced);
    g_assert_cmpfloat_with_epsilon(drop_to_supports_mm(enforced, (Vec3){6.2, 3.1, 6.3}), 0.2, 1e-3);
}

static void cancel_halfway(const Progress *progress, void *control) {
    if (progress->stage == STAGE_CONTACTS && progress->fraction >= 0.3)
        control_request(control, REQUEST_CANCEL);
}

static void test_refusals(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){100, 100, 1});
    g_autoptr(Part) slab = part_of(triangles);
    GError *error = NULL;
    JobRequest request = {BUILD_OF_ONE(.part = slab),
                          .settings = settings_from("method=column resolution=0.05")};
    g_assert_null(pipeline_run(&request, &(Control){0}, &error));
    assert_refusal(&error, ESPALIER_ERROR_LIMIT, "Raise resolution");

    request.settings = settings_from("method=column resolution=2 reach=4");
    Control control = {.on_progress = cancel_halfway, .data = &control};
    g_assert_null(pipeline_run(&request, &control, &error));
    assert_refusal(&error, ESPALIER_ERROR_CANCELLED, "");

    g_autoptr(Contacts) contacts = contacts_new(1);
    request.build.parts[0].given_contacts = contacts;
    g_assert_null(pipeline_run(&request, &(Control){0}, &error));
    assert_refusal(&error, ESPALIER_ERROR_SETTING, "given contacts");
}

static void test_threads(void) {
    g_autoptr(GArray) triangles = shelves_with_needle();
    move_triangles(triangles, 0, vec_unit((Vec3){1, 2, 0.5}), 0.4, (Vec3){0, 0, 0});
    g_autoptr(Part) part = part_of(triangles);
    JobRequest request = {BUILD_OF_ONE(.part = part), .settings = settings_from(FILAMENT)};
    g_autoptr(Job) one = pipeline_run(&request, &(Control){.threads = 1}, NULL);
    g_autoptr(Job) three = pipeline_run(&request, &(Control){.threads = 3}, NULL);
    assert_verified(one);
    assert_same_supports(one, three);
}

static void test_random_solid(gconstpointer seed) {
    Random random = {GPOINTER_TO_UINT(seed)};
    g_autoptr(GArray) triangles = random_solid(&random);
    g_autofree char *changes = random_settings(&random);
    g_autofree char *all = g_strconcat(changes, " method=column", NULL);
    const char *used = GPOINTER_TO_UINT(seed) % 2 ? FILAMENT : all;
    g_test_message("%s", used);
    g_autoptr(Job) job = support_triangles(triangles, used);
    assert_verified(job);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/shapes/table", test_table);
    g_test_add_func("/shapes/too-low-for-the-ratio", test_too_low_for_the_ratio);
    g_test_add_func("/shapes/slope", test_slope);
    g_test_add_func("/shapes/skimming-edge", test_an_edge_that_skims_the_plate);
    g_test_add_func("/shapes/border-of-a-head", test_a_lowest_point_over_the_border_of_a_head);
    g_test_add_func("/shapes/shelves", test_shelves);
    g_test_add_func("/shapes/cavity", test_cavity);
    g_test_add_func("/shapes/raft", test_raft);
    g_test_add_func("/shapes/paint", test_paint);
    g_test_add_func("/shapes/refusals", test_refusals);
    g_test_add_func("/shapes/threads", test_threads);
    g_test_add_data_func("/shapes/coincident-floors", GUINT_TO_POINTER(317), test_random_solid);
    g_test_add_data_func("/shapes/ridge-out-of-a-step", GUINT_TO_POINTER(350), test_random_solid);
    for (unsigned seed = 1; seed <= (g_test_thorough() ? 400 : 10); seed++) {
        g_autofree char *path = g_strdup_printf("/shapes/random/%u", seed);
        g_test_add_data_func(path, GUINT_TO_POINTER(seed), test_random_solid);
    }
    return g_test_run();
}
