/* The arrays that the renderer draws, checked without OpenGL. */
#include "render/distances.h"
#include "render/pending-edits.h"
#include "render/pick.h"
#include "support/files.h"
#include "support/solids.h"

static Job *support_slab(double side_mm, const char *changes) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){side_mm, side_mm, 2});
    return support_triangles(triangles, changes);
}

static size_t count_in(GBytes *array, size_t item_size) {
    return array ? g_bytes_get_size(array) / item_size : 0;
}

static Vec3 position_of(const SurfaceVertex *vertex) {
    return (Vec3){vertex->at[0], vertex->at[1], vertex->at[2]};
}

typedef struct {
    double area_mm2, volume_mm3;
    Vec3 opening; /* the sum of the area vectors: zero if the surface is closed */
} Extent;

static Extent extent_of(GBytes *array) {
    const SurfaceVertex *at = g_bytes_get_data(array, NULL);
    Extent extent = {0};
    for (size_t i = 0; i < count_in(array, sizeof *at); i += 3) {
        Triangle face = {{position_of(&at[i]), position_of(&at[i + 1]), position_of(&at[i + 2])}};
        Vec3 area = triangle_area_vector(&face);
        extent.area_mm2 += vec_length(area);
        extent.volume_mm3 += vec_dot(face.corner[0], area) / 3;
        extent.opening = vec_add(extent.opening, area);
    }
    return extent;
}

static void test_distances_match_a_plain_search(void) {
    g_autoptr(Job) job = support_slab(5, "");
    g_autoptr(GBytes) array = distances_vertices(job, &(Control){0});
    g_assert_cmpfloat_with_epsilon(extent_of(array).area_mm2, 25, 1e-3);
    const SurfaceVertex *vertices = g_bytes_get_data(array, NULL);
    int most = 0;
    for (size_t i = 0; i < count_in(array, sizeof *vertices); i++) {
        double nearest_mm = INFINITY;
        for (size_t k = 0; k < job->supports->nodes.count; k++)
            if (job->supports->nodes.items[k].kind == NODE_TIP)
                nearest_mm = lesser(
                    nearest_mm, plan_distance(job->supports->nodes.items[k].at, position_of(&vertices[i])));
        g_assert_cmpfloat_with_epsilon(vertices[i].tint, TINT_FIRST + 200 * greater(nearest_mm - 0.25, 0),
                                       0.51);
        most = MAX(most, vertices[i].tint);
    }
    g_assert_cmpint(most, >, TINT_LAST - 10);
}

static void test_walls_hold_and_the_rest_is_out_of_reach(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){10, 10, 10});
    add_box(triangles, (Vec3){2, 2, 2}, (Vec3){8, 8, 8});
    turn_triangles(triangles, 12);
    g_autoptr(Job) job = support_triangles(triangles, "lift=0 plate_only=true");
    g_autoptr(GBytes) array = distances_vertices(job, &(Control){0});
    const SurfaceVertex *vertices = g_bytes_get_data(array, NULL);
    g_assert_cmpuint(count_in(array, sizeof *vertices), >, 100);
    for (size_t i = 0; i < count_in(array, sizeof *vertices); i++) {
        Vec3 at = position_of(&vertices[i]);
        double from_wall_mm = 3 - greater(fabs(at.x - 5), fabs(at.y - 5));
        g_assert_cmpfloat_with_epsilon(vertices[i].tint, TINT_FIRST + lesser(200 * from_wall_mm, 125), 10);
    }
}

static void test_coarse_surface_stays_closed(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_ring(triangles, (Vec3){0, 0, 0}, 20, 6, 480);
    const float *coordinates = (const float *)(const void *)triangles->data;
    size_t count = 3 * triangles_count(triangles);
    SurfaceVertex *vertices = g_new0(SurfaceVertex, count);
    for (size_t i = 0; i < 3 * count; i++)
        vertices[i / 3].at[i % 3] = coordinates[i];
    g_autoptr(GBytes) fine = g_bytes_new_take(vertices, count * sizeof *vertices);
    g_autoptr(GBytes) coarse = surface_coarse(fine);
    g_assert_cmpuint(count_in(coarse, sizeof *vertices), <, count / 2);
    g_assert_cmpfloat(vec_length(extent_of(coarse).opening), <, 1e-6);
    g_assert_cmpfloat_with_epsilon(extent_of(coarse).volume_mm3 / extent_of(fine).volume_mm3, 1, 0.01);
    g_assert_null(surface_coarse(coarse));
}

static void test_sturdy_supports_have_their_true_shapes(void) {
    g_autoptr(Job) job = support_slab(
        6, "lift=25 reach=1.5 sturdiness=true max_slenderness=15 raft=true plate_width=40 plate_depth=30");
    g_autoptr(Scene) scene = scene_new(job, (Preview){0}, NULL);
    double thickest_mm = 0, thickest_drawn_mm = 0;
    for (size_t i = 0; i < job->supports->beams.count; i++)
        thickest_mm = greater(thickest_mm, job->supports->beams.items[i].radius_mm);
    const Rod *rods = g_bytes_get_data(scene->arrays[ARRAY_SUPPORTS], NULL);
    for (size_t i = 0; i < count_in(scene->arrays[ARRAY_SUPPORTS], sizeof *rods); i++)
        thickest_drawn_mm = greater(thickest_drawn_mm, rods[i].lower.radius_mm);
    g_assert_cmpfloat(thickest_mm, >, 0.25);
    g_assert_cmpfloat_with_epsilon(thickest_drawn_mm, thickest_mm, 1e-3);

    Extent raft = extent_of(scene->arrays[ARRAY_RAFT]);
    g_assert_cmpfloat(vec_length(raft.opening), <, 1e-3);
    g_assert_cmpfloat(raft.volume_mm3, >, 0);
    g_assert_cmpfloat(vec_distance(scene->plate.low, (Vec3){-17, -12, 0}), <, 1e-6);
    g_assert_cmpfloat(vec_distance(scene->plate.high, (Vec3){23, 18, 0}), <, 1e-6);
}

static void test_braces_are_set_apart(void) {
    g_autoptr(Job) job = support_slab(4, "method=cone lift=30 sturdiness=true max_slenderness=20");
    g_autoptr(Scene) scene = scene_new(job, (Preview){0}, NULL);
    size_t count = count_in(scene->arrays[ARRAY_BRACES], sizeof(Rod));
    g_assert_cmpuint(count, >=, MAX(job->summary.braces, 1));
    const Rod *rods = g_bytes_get_data(scene->arrays[ARRAY_BRACES], NULL);
    for (size_t i = 0; i < count; i++)
        g_assert_true(job->supports->beams.items[rods[i].item].is_brace);
}

static void test_columns_that_touch_differ_in_colour(void) {
    g_autoptr(Job) job = support_slab(30, "method=column lift=4");
    g_autoptr(Scene) scene = scene_new(job, (Preview){0}, NULL);
    const SupportSolid *columns = job->supports->solids.items;
    size_t count = supports_count_columns(job->supports);
    const SurfaceVertex *vertices = g_bytes_get_data(scene->arrays[ARRAY_COLUMNS], NULL);
    g_assert_cmpuint(count, >, 12);
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < i; k++)
            if (boxes_overlap(scene->solid_bounds[i], scene->solid_bounds[k]))
                g_assert_true(vertices[3 * (size_t)columns[i].faces.first].tint !=
                              vertices[3 * (size_t)columns[k].faces.first].tint);
}

static void test_pending_edits_show_only_what_the_job_lacks(void) {
    g_autoptr(Job) job = support_slab(20, "reach=3");
    Stroke stroke = {PAINT_NO_FEET, 0, .at = {10, 10, 2}, .radius = 3, .toward_eye = {0, 0, 1}};
    g_autoptr(Edits) painted = edits_with_strokes(NULL, &stroke, 1);
    PendingEdits pending = {0};
    g_autoptr(Scene) scene = scene_new(job, (Preview){0}, NULL);
    g_assert_true(pending_edits_update(&pending, painted, scene, job));
    g_assert_cmpfloat_with_epsilon(extent_of(pending.paint).area_mm2, 9 * M_PI, 0.5);
    g_assert_false(pending_edits_update(&pending, painted, scene, job));
    scene->job->build.parts[0].edits = edits_ref(painted);
    g_assert_true(pending_edits_update(&pending, painted, scene, job));
    g_assert_null(pending.paint);

    const Rod *marker = g_bytes_get_data(scene->arrays[ARRAY_CONTACTS], NULL);
    g_autoptr(Edits) fewer = pending_edits_delete_marker(painted, scene, rod_end_at(marker->upper));
    g_assert_true(pending_edits_update(&pending, fewer, scene, job));
    g_assert_cmpuint(count_in(pending.contacts, sizeof(Rod)), ==, job->summary.contacts - 1);

    g_autoptr(Contacts) contacts = contacts_new(2);
    contacts->items[1].at = (Vec3){12, 7, 0};
    g_autoptr(Edits) pinned = edits_with_contacts(painted, contacts);
    g_assert_true(pending_edits_update(&pending, pinned, scene, job));
    g_assert_cmpuint(count_in(pending.contacts, sizeof(Rod)), ==, 2);

    Camera camera = camera_first_view(mesh_bounds(job->placed), 1);
    ViewOptions options = view_options_default();
    for (int from_above = 0; from_above < 2; from_above++) {
        double x, y;
        camera_turn_to(&camera, from_above ? VIEWPOINT_TOP : VIEWPOINT_BELOW);
        camera_project(&camera, (Vec3){12, 7, 3}, &x, &y);
        const Rod *contact = pick_contact(pending.contacts, job, &options, &camera, x + 0.02, y, 0.03);
        g_assert_true(from_above ? !contact : contact && contact->item == 1);
    }
    pending_edits_clear(&pending);
}

static void test_self_supporting_faces_are_set_apart(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_tube(triangles, (Vec3){0, 0, 0}, 4, 10, 32);
    g_autoptr(Job) job = support_triangles(triangles, "bridge_diameter=4");
    g_autoptr(Scene) scene = scene_new(job, (Preview){0}, NULL);
    /* It is the top quarter of the bore, and none of the bar's underside. */
    assert_near(extent_of(scene->arrays[ARRAY_SELF_SUPPORTING]).area_mm2, M_PI * 10, 0.02);
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/picture-data/distances/contacts", test_distances_match_a_plain_search);
    g_test_add_func("/picture-data/distances/walls", test_walls_hold_and_the_rest_is_out_of_reach);
    g_test_add_func("/picture-data/coarse", test_coarse_surface_stays_closed);
    g_test_add_func("/picture-data/sturdy", test_sturdy_supports_have_their_true_shapes);
    g_test_add_func("/picture-data/braces", test_braces_are_set_apart);
    g_test_add_func("/picture-data/columns", test_columns_that_touch_differ_in_colour);
    g_test_add_func("/picture-data/self-supporting", test_self_supporting_faces_are_set_apart);
    g_test_add_func("/picture-data/pending-edits", test_pending_edits_show_only_what_the_job_lacks);
    return g_test_run();
}
