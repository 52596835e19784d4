/* Tests the pose, the paint and contacts set by hand, through the whole pipeline. */
#include "geometry/mesh.h"
#include "geometry/solid.h"
#include "support/jobs.h"
#include "support/solids.h"

/* A 20 mm roof at z = 10 on a leg at its west side, over a 2 mm floor. */
static Part *porch(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){20, 10, 2});
    add_box(triangles, (Vec3){1, 1, 1}, (Vec3){3, 9, 11});
    add_box(triangles, (Vec3){0, 0, 10}, (Vec3){20, 10, 12});
    return part_of(triangles);
}

static Part *block(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){10, 6, 8});
    return part_of(triangles);
}

static Edits *brushed(const Edits *edits, const Part *part, Paint paint, Vec3 at, double radius) {
    Stroke stroke = {.paint = paint, .face = part_face_at(part, at), .at = at, .radius = radius};
    return edits_with_strokes(edits, &stroke, 1);
}

static Edits *filled(const Part *part, Paint paint, Vec3 at) {
    Stroke stroke = {.paint = paint, .face = part_face_at(part, at), .is_fill = true, .crease_deg = 20};
    return edits_with_strokes(NULL, &stroke, 1);
}

static Job *run(Part *part, Edits *edits, const char *changes, const Job *earlier) {
    return run_job(&(JobRequest){BUILD_OF_ONE(.part = part, .edits = edits),
                                 .settings = settings_from(changes), .earlier = earlier});
}

static double painted_mm2(const Job *job, Paint paint) {
    const uint8_t *paints = g_bytes_get_data(job->painted->paint, NULL);
    double area = 0;
    for (size_t face = 0; face < job->painted->mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(job->painted->mesh, face);
        area += paints[face] == paint ? vec_length(triangle_area_vector(&triangle)) : 0;
    }
    return area;
}

static size_t nodes_near(const Job *job, NodeKind kind, Vec3 centre, double radius) {
    size_t count = 0;
    for (size_t i = 0; i < job->supports->nodes.count; i++)
        count += job->supports->nodes.items[i].kind == kind &&
                 vec_distance(job->supports->nodes.items[i].at, centre) < radius;
    return count;
}

static void test_pose(void) {
    g_autoptr(Part) part = block();
    Pose pose = pose_rotated(&POSE_AS_GIVEN, VEC_UP, 90);
    g_assert_true(vec_equal(pose_turn(&pose, (Vec3){1, 0, 0}), (Vec3){0, 1, 0}));
    pose = pose_rotated(&pose, (Vec3){1, 0, 0}, 90);
    g_assert_true(vec_equal(pose_turn(&pose, (Vec3){1, 0, 0}), VEC_UP));
    pose.scale = 2;
    g_autoptr(Edits) edits = edits_with_pose(NULL, &pose);
    g_autoptr(Job) job = run(part, edits, "lift=0", NULL);
    Box bounds = mesh_bounds(job->placed);
    g_assert_true(vec_equal(bounds.low, (Vec3){-1, -5, 0}) && vec_equal(bounds.high, (Vec3){11, 11, 20}));
    g_assert_cmpuint(job->summary.contacts, ==, 0);
    Vec3 corner = {10, 6, 8}, there = placement_to_plate(&job->placement, corner);
    g_assert_cmpfloat(vec_distance(placement_to_part(&job->placement, there), corner), <, 1e-9);
}

static void test_laying_a_face(void) {
    const Vec3 normals[] = {VEC_UP, VEC_DOWN, {1, 0, 0}, vec_unit((Vec3){1, -2, 3})};
    Pose start = pose_rotated(&POSE_AS_GIVEN, (Vec3){1, 1, 0}, 30);
    for (size_t i = 0; i < G_N_ELEMENTS(normals); i++) {
        Pose laid = pose_laid(&start, normals[i]);
        g_assert_true(pose_is_valid(&laid));
        g_assert_cmpfloat(vec_distance(pose_turn(&laid, pose_turn_back(&start, normals[i])), VEC_DOWN), <,
                          1e-9);
    }
    start.rows[0] = vec_scale(start.rows[0], -1);
    g_assert_false(pose_is_valid(&start));
}

static void test_brush_on_large_triangles(void) {
    g_autoptr(Part) part = porch();
    Vec3 spot = {12, 5, 10};
    g_autoptr(Edits) edits = brushed(NULL, part, PAINT_NO_SUPPORT, spot, 3);
    g_autoptr(Job) job = run(part, edits, "lift=0", NULL);
    assert_verified(job);
    /* The brush's radius exceeds the roof's thickness of 2 mm, but only the underside gets paint. */
    g_assert_cmpfloat_with_epsilon(painted_mm2(job, PAINT_NO_SUPPORT), 9 * M_PI, 0.7);
    g_assert_true(mesh_is_closed(job->painted->mesh));
    g_assert_cmpfloat_with_epsilon(mesh_volume_mm3(job->painted->mesh), mesh_volume_mm3(job->placed), 1e-3);
    g_assert_cmpuint(job->placed->face_count, ==, part->mesh->face_count);
    g_assert_cmpuint(nodes_near(job, NODE_TIP, spot, 2.6), ==, 0);
    g_assert_cmpuint(nodes_near(job, NODE_TIP, spot, 4), >, 5);
    g_assert_cmpfloat(job->verdict->blocked_mm2, >, 4 * M_PI);
    g_assert_cmpfloat(job->verdict->blocked_mm2, <, 9.5 * M_PI);
    g_assert_cmpuint(job->verdict->waived_count, >, 0);

    g_autoptr(Edits) erased = brushed(edits, part, PAINT_NONE, spot, 4);
    g_autoptr(Job) again = run(part, erased, "lift=0", job);
    assert_verified(again);
    g_assert_cmpfloat(painted_mm2(again, PAINT_NO_SUPPORT), ==, 0);
    g_assert_cmpuint(again->verdict->waived_count, ==, 0);
}

static void test_paint_follows_the_pose(void) {
    g_autoptr(Part) part = block();
    g_autoptr(Edits) painted = brushed(NULL, part, PAINT_NO_SUPPORT, (Vec3){5, 3, 8}, 2);
    Pose pose = pose_laid(&POSE_AS_GIVEN, VEC_UP);
    pose.scale = 2;
    g_autoptr(Edits) edits = edits_with_pose(painted, &pose);
    g_autoptr(Job) job = run(part, edits, "", NULL);
    assert_verified(job);
    g_assert_cmpfloat_with_epsilon(painted_mm2(job, PAINT_NO_SUPPORT), 16 * M_PI, 1.3);
    g_assert_cmpuint(nodes_near(job, NODE_TIP, (Vec3){5, 3, 3}, 3.5), ==, 0);
}

static void test_blocked_lowest_point(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_cone(triangles, (Vec3){0, 0, 8}, 2, 12, (Vec3){0, 0, 0});
    g_autoptr(Part) part = part_of(triangles);
    g_autoptr(Edits) edits = brushed(NULL, part, PAINT_NO_SUPPORT, (Vec3){0, 0, 0}, 1);
    g_autoptr(Job) job = run(part, edits, "", NULL);
    assert_verified(job);
    g_assert_cmpuint(job->summary.contacts, ==, 0);
    g_assert_cmpuint(job->verdict->waived_count, ==, 1);
    g_assert_cmpint(job->verdict->waived[0].kind, ==, FAULT_ISLAND);
}

static void test_no_feet(void) {
    g_autoptr(Part) part = porch();
    Vec3 spot = {12, 5, 2};
    g_autoptr(Job) before = run(part, NULL, "lift=0", NULL);
    g_assert_cmpuint(nodes_near(before, NODE_PART_FOOT, spot, 4.5), >, 0);
    g_autoptr(Edits) edits = brushed(NULL, part, PAINT_NO_FEET, spot, 4.9);
    g_autoptr(Job) job = run(part, edits, "lift=0", before);
    assert_verified(job);
    g_assert_cmpuint(nodes_near(job, NODE_PART_FOOT, spot, 4.5), ==, 0);

    /* The trees from before the paint have feet on it, which the verifier must find. */
    g_autoptr(Job) judged = job_with_supports(job, before->generated);
    g_assert_cmpuint(count_faults(judged->verdict, FAULT_BARRED_FOOT), >, 0);
}

static void test_fill_stops_at_creases(void) {
    g_autoptr(Part) part = porch();
    g_autoptr(Edits) edits = filled(part, PAINT_NO_FEET, (Vec3){12, 5, 2});
    g_autoptr(Job) job = run(part, edits, "lift=0", NULL);
    g_assert_cmpfloat_with_epsilon(painted_mm2(job, PAINT_NO_FEET), 200, 1e-6);
    g_assert_cmpuint(count_nodes(job->supports, NODE_PART_FOOT, (Vec3){0, 0, 1.99}, (Vec3){20, 10, 2.01}), ==,
                     0);
    assert_verified(job);
}

static void test_support_on_a_steep_face(void) {
    static const double tilts_deg[] = {0, 15, 30};
    for (size_t i = 0; i < G_N_ELEMENTS(tilts_deg); i++) {
        g_autoptr(Part) part = block();
        Vec3 spot = {10, 3, 5};
        Pose pose = pose_rotated(&POSE_AS_GIVEN, (Vec3){0, 1, 0}, tilts_deg[i]);
        g_autoptr(Edits) posed = edits_with_pose(NULL, &pose);
        g_autoptr(Edits) edits = brushed(posed, part, PAINT_SUPPORT, spot, 2);
        g_autoptr(Job) job = run(part, edits, "", NULL);
        assert_verified(job);
        g_assert_cmpuint(job->summary.unreachable_contacts, ==, 0);
        g_assert_cmpuint(nodes_near(job, NODE_TIP, placement_to_plate(&job->placement, spot), 2.3), >=, 7);
    }
}

static void test_contacts_on_a_wall_share_trunks(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){4, 10, 40});
    g_autoptr(Part) part = part_of(triangles);
    g_autoptr(Edits) edits = brushed(NULL, part, PAINT_SUPPORT, (Vec3){4, 5, 35}, 3);
    g_autoptr(Job) job = run(part, edits, "lift=0", NULL);
    assert_verified(job);
    g_assert_cmpuint(job->summary.contacts, >, 20);
    /* A separate pillar for each contact would be over 32 mm long. */
    g_assert_cmpfloat(job->summary.length_mm, <, 8.0 * (double)job->summary.contacts);
}

/* The top of the buried box would be a near foot for a beam that ran into the wall from its tip. */
static void test_a_beam_leaves_a_wall_outward(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){10, 10, 20});
    add_box(triangles, (Vec3){1, 1, 1}, (Vec3){9, 9, 12});
    g_autoptr(Part) part = part_of(triangles);
    g_autoptr(Edits) edits = brushed(NULL, part, PAINT_SUPPORT, (Vec3){10, 5, 16}, 1.5);
    g_autoptr(Job) job = run(part, edits, "lift=0", NULL);
    assert_verified(job);
    g_assert_cmpuint(job->summary.contacts, >, 5);
    for (size_t i = 0; i < job->supports->nodes.count; i++)
        g_assert_cmpfloat(job->supports->nodes.items[i].at.x, >, 10 - 1e-6);
}

static void test_contacts_by_hand(void) {
    g_autoptr(Part) part = block();
    g_autoptr(Job) automatic = run(part, NULL, "", NULL);
    g_autoptr(Contacts) kept = contacts_new(automatic->contacts->count + 1);
    kept->count = 0;
    for (size_t i = 0; i < automatic->contacts->count; i++)
        kept->items[kept->count++].at =
            placement_to_part(&automatic->placement, automatic->contacts->items[i].at);
    kept->items[kept->count++].at = (Vec3){10, 3, 5};
    g_autoptr(Edits) edits = edits_with_contacts(NULL, kept);
    g_autoptr(Job) job = run(part, edits, "", automatic);
    g_assert_true(job->solid == automatic->solid);
    assert_verified(job);
    g_assert_cmpuint(job->summary.contacts, ==, kept->count);

    g_autoptr(Job) lifted = run(part, edits, "lift=6", job);
    assert_verified(lifted);
    g_assert_cmpuint(nodes_near(lifted, NODE_TIP, (Vec3){10, 3, 11}, 0.001), ==, 1);

    Pose turned = pose_rotated(&POSE_AS_GIVEN, VEC_UP, 10);
    g_autoptr(Edits) posed = edits_with_pose(edits, &turned);
    g_assert_null(posed->contacts);
}

static void test_contacts_on_the_border_of_paint_are_kept(void) {
    g_autoptr(Part) part = block();
    g_autoptr(Edits) painted = brushed(NULL, part, PAINT_NO_SUPPORT, (Vec3){5, 3, 0}, 2);
    g_autoptr(Job) automatic = run(part, painted, "", NULL);
    const Mesh *surface = automatic->painted->mesh;
    g_autoptr(Contacts) border = contacts_new(surface->face_count);
    border->count = 0;
    for (uint32_t edge = 0; edge < 3 * surface->face_count; edge++)
        if (solid_is_blocked(automatic->solid, edge / 3) &&
            !solid_is_blocked(automatic->solid, automatic->solid->opposite[edge] / 3))
            border->items[border->count++].at = placement_to_part(
                &automatic->placement, mesh_vertex(surface, mesh_edge_start(surface, edge)));
    g_assert_cmpuint(border->count, >, 20);
    size_t on_border = border->count;
    border->items[border->count++].at = (Vec3){5, 3, 0};
    g_autoptr(Edits) edits = edits_with_contacts(painted, border);
    g_autoptr(Job) job = run(part, edits, "", automatic);
    g_assert_cmpuint(job->contacts->count, ==, on_border);
}

static void test_stroke_off_the_part(void) {
    g_autoptr(Part) part = block();
    g_autoptr(Edits) edits = edits_with_strokes(NULL, &(Stroke){.face = 12, .is_fill = true}, 1);
    g_autoptr(GError) error = NULL;
    JobRequest request = {BUILD_OF_ONE(.part = part, .edits = edits), .settings = settings_defaults()};
    g_assert_null(pipeline_run(&request, &(Control){0}, &error));
    g_assert_nonnull(strstr(error->message, "Stroke 1"));
}

static Vec3 contact_nearest(const Job *job, Vec3 point) {
    Vec3 nearest = {INFINITY, 0, 0};
    for (size_t i = 0; i < job->contacts->count; i++)
        if (vec_distance(job->contacts->items[i].at, point) < vec_distance(nearest, point))
            nearest = job->contacts->items[i].at;
    return nearest;
}

static size_t count_slid_tips(const Job *job) {
    size_t count = 0;
    for (size_t i = 0; i < job->supports->nodes.count; i++) {
        const Node *node = &job->supports->nodes.items[i];
        count +=
            node->kind == NODE_TIP && vec_distance(node->at, job->contacts->items[node->contact].at) > 0.001;
    }
    return count;
}

static void test_an_added_contact_leaves_the_others_free(void) {
    g_autoptr(Part) part = block();
    g_autoptr(Edits) edits = edits_adding_contact(NULL, (Vec3){4.2, 2.9, 0});
    g_autoptr(Job) job = run(part, edits, "", NULL);
    assert_verified(job);
    g_assert_cmpuint(nodes_near(job, NODE_TIP, (Vec3){4.2, 2.9, 3}, 0.001), ==, 1);
    g_assert_cmpuint(count_slid_tips(job), >, job->summary.contacts / 2);

    g_autoptr(Job) sparse = run(part, edits, "reach=1.5", job);
    assert_verified(sparse);
    g_assert_cmpuint(sparse->summary.contacts, <, job->summary.contacts / 2);
    g_assert_cmpuint(nodes_near(sparse, NODE_TIP, (Vec3){4.2, 2.9, 3}, 0.001), ==, 1);

    g_autoptr(Edits) taken_back = edits_deleting_contact(edits, (Vec3){4.2, 2.9, 0.01}, 0.05);
    g_assert_false(edits_change_contacts(taken_back));
}

static void test_a_deleted_contact_stays_deleted(void) {
    static const char *const changes[] = {
        "", "seed=2", "effort=normal", "pattern=square", "sturdiness=true", "method=cone"};
    g_autoptr(Part) part = block();
    g_autoptr(Job) automatic = run(part, NULL, "", NULL);
    Vec3 tip = contact_nearest(automatic, (Vec3){5, 3, 3});
    g_autoptr(Edits) edits =
        edits_deleting_contact(NULL, placement_to_part(&automatic->placement, tip), 0.05);
    for (size_t i = 0; i < G_N_ELEMENTS(changes); i++) {
        g_autoptr(Job) job = run(part, edits, changes[i], automatic);
        g_assert_cmpuint(nodes_near(job, NODE_TIP, tip, 0.37), ==, 0);
        g_assert_cmpuint(job->summary.unreachable_contacts, ==, 0);
        g_assert_cmpfloat(job->verdict->unsupported_mm2, <, 2);
        if (i > 0)
            continue;
        g_assert_cmpfloat(job->verdict->unsupported_mm2, >, 0.2);
        g_assert_cmpuint(count_slid_tips(job), >, job->summary.contacts / 2);
    }
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/edits/pose", test_pose);
    g_test_add_func("/edits/laying-a-face", test_laying_a_face);
    g_test_add_func("/edits/brush-on-large-triangles", test_brush_on_large_triangles);
    g_test_add_func("/edits/paint-follows-the-pose", test_paint_follows_the_pose);
    g_test_add_func("/edits/blocked-lowest-point", test_blocked_lowest_point);
    g_test_add_func("/edits/no-feet", test_no_feet);
    g_test_add_func("/edits/fill-stops-at-creases", test_fill_stops_at_creases);
    g_test_add_func("/edits/support-on-a-steep-face", test_support_on_a_steep_face);
    g_test_add_func("/edits/wall", test_contacts_on_a_wall_share_trunks);
    g_test_add_func("/edits/outward", test_a_beam_leaves_a_wall_outward);
    g_test_add_func("/edits/contacts-by-hand", test_contacts_by_hand);
    g_test_add_func("/edits/added-contact", test_an_added_contact_leaves_the_others_free);
    g_test_add_func("/edits/deleted-contact", test_a_deleted_contact_stays_deleted);
    g_test_add_func("/edits/border-of-paint", test_contacts_on_the_border_of_paint_are_kept);
    g_test_add_func("/edits/stroke-off-the-part", test_stroke_off_the_part);
    return g_test_run();
}
