/* Tests which supports are trapped, what is done about them, and the marks, on shapes with known answers. */
#include "generate/reroute.h"
#include "pipeline/answers.h"
#include "support/jobs.h"
#include "support/solids.h"

/* A box of overlapping walls, 1 mm thick, round a room from (0, 0, 1) to `high`. Its side at y = 0 is left
 * open. */
static GArray *new_pocket(Vec3 high) {
    GArray *triangles = triangles_new();
    Vec3 outer = vec_add(high, (Vec3){1, 1, 1});
    add_box(triangles, (Vec3){-1, 0, 0}, (Vec3){outer.x, outer.y, 1});
    add_box(triangles, (Vec3){-1, 0, high.z}, outer);
    add_box(triangles, (Vec3){-0.9, 0, 0.5}, (Vec3){0, outer.y, high.z + 0.5});
    add_box(triangles, (Vec3){high.x, 0, 0.5}, (Vec3){high.x + 0.9, outer.y, high.z + 0.5});
    add_box(triangles, (Vec3){-0.5, high.y, 0.4}, (Vec3){high.x + 0.5, high.y + 0.9, high.z + 0.6});
    return triangles;
}

/* The least and the greatest y of the tips whose beams are trapped, or of those that are not. */
static Box tip_bounds(const Job *job, bool trapped) {
    Box bounds = BOX_EMPTY;
    for (size_t i = 0; i < job->supports->beams.count; i++) {
        const Node *top = supports_top(job->supports, &job->supports->beams.items[i]);
        if (top->kind == NODE_TIP && job->access->beam_is_trapped[i] == trapped)
            bounds = box_with(bounds, top->at);
    }
    return bounds;
}

static void test_a_bore_admits_only_a_thinner_tool(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_tube(triangles, (Vec3){0, 0, 0}, 4, 30, 32);
    /* No axis of the plate or diagonal of a cube runs along the bore. */
    move_triangles(triangles, 0, vec_unit((Vec3){0.3, 0.1, 1}), 0.45, (Vec3){0, 0, 0});
    g_autoptr(Job) job = support_triangles(triangles, "tool_diameter=3.6");
    assert_verified(job);
    g_assert_cmpuint(job->summary.feet_on_part, >, 5);
    g_assert_false(job->access->any_trapped);
    g_assert_cmpint(answer_to(QUESTION_COMES_OFF, job).reply, ==, REPLY_YES);

    g_autoptr(Job) thick = support_triangles(triangles, "tool_diameter=4.2");
    g_assert_cmpuint(thick->summary.trapped_contacts, >, 30);
    g_assert_cmpuint(thick->summary.sealed_contacts, ==, 0);
    g_assert_cmpint(answer_to(QUESTION_COMES_OFF, thick).reply, ==, REPLY_NO);
    g_assert_cmpstr(answers_headline(thick), !=, "Verified");
}

static void test_a_gap_is_trapped_but_for_its_rim(void) {
    g_autoptr(GArray) triangles = new_pocket((Vec3){8, 8, 1.3});
    g_autoptr(Job) job = support_triangles(triangles, "lift=0");
    assert_verified(job);
    g_assert_cmpfloat(tip_bounds(job, false).low.y, <, 1);
    g_assert_cmpfloat(tip_bounds(job, false).high.y, <, 1.3);
    g_assert_cmpfloat(tip_bounds(job, true).low.y, >, 0.8);
    g_assert_cmpuint(job->summary.trapped_feet, ==, job->summary.trapped_contacts);
    assert_near(job->summary.trapped_mm3, (double)job->summary.trapped_contacts * 0.3 * M_PI / 16, 0.05);

    /* A thicker tool must not seem to reach farther. */
    g_autoptr(Job) thick = support_triangles(triangles, "lift=0 tool_diameter=20");
    g_assert_cmpuint(thick->summary.trapped_contacts, >=, job->summary.trapped_contacts);
}

/* A passage of 4 by 4 mm runs in from y = 0 at the left of the room, and turns right behind a wall. */
static void test_a_tool_does_not_turn_a_corner(void) {
    g_autoptr(GArray) triangles = new_pocket((Vec3){16, 12, 5});
    add_box(triangles, (Vec3){4, 0, 0.3}, (Vec3){16.3, 8, 5.3});
    g_autoptr(Job) job = support_triangles(triangles, "lift=0");
    g_assert_cmpfloat(tip_bounds(job, false).high.y, >, 10.5);
    g_assert_cmpfloat(tip_bounds(job, false).high.x, <, 6.5);
    g_assert_cmpfloat(tip_bounds(job, true).low.y, >, 8);
    g_assert_cmpfloat(tip_bounds(job, true).high.x, >, 14);
    g_assert_cmpuint(job->summary.sealed_contacts, ==, 0);
}

static void test_a_void_between_shells_is_sealed(void) {
    g_autoptr(GArray) triangles = new_pocket((Vec3){6, 6, 5});
    g_autoptr(Job) open = support_triangles(triangles, "lift=0");
    g_assert_false(open->access->any_trapped);
    add_box(triangles, (Vec3){-0.5, -0.5, 0.3}, (Vec3){6.5, 0.5, 5.7});
    g_autoptr(Job) job = support_triangles(triangles, "lift=0");
    g_assert_cmpuint(job->summary.trapped_contacts, >, 15);
    g_assert_cmpuint(job->summary.sealed_contacts, ==, job->summary.trapped_contacts);
}

static Access *access_of(const Job *job, const Supports *supports) {
    return access_find(supports, job->solid, &job->settings, &(Control){0});
}

static int32_t add_beam_to(Supports *supports, int32_t top, Node bottom, double radius_mm) {
    int32_t node = supports_add_node(supports, bottom);
    supports_add_beam(supports, top, node, radius_mm);
    return node;
}

/* The tool reaches a tip and a foot through a slit 3.5 mm wide. Between them the support runs deep into the
 * room, round a joint that it does not reach. */
static void test_a_loose_piece_must_get_out(void) {
    g_autoptr(GArray) triangles = new_pocket((Vec3){24, 4, 41});
    add_box(triangles, (Vec3){3.5, -12, 0.3}, (Vec3){24.5, 0.5, 41.7});
    add_box(triangles, (Vec3){-0.8, -12, 0.3}, (Vec3){-0.01, 0.5, 41.7});
    g_autoptr(Part) part = part_of(triangles);
    g_autoptr(Job) job = run_job(&(JobRequest){
        BUILD_OF_ONE(.part = part), .settings = settings_from("lift=0"), .until = STAGE_OVERHANGS});
    for (int is_deep = 0; is_deep < 2; is_deep++) {
        g_autoptr(Supports) supports = supports_new();
        int32_t tip = supports_add_node(supports, (Node){{1.7, 2, 41}, VEC_DOWN, 0, NODE_TIP});
        int32_t joint =
            add_beam_to(supports, tip, (Node){{is_deep ? 20 : 2, 2, 21}, .kind = NODE_JOINT}, 0.25);
        int32_t foot = add_beam_to(supports, joint, (Node){{1.7, 2, 1}, .kind = NODE_PART_FOOT}, 0.25);
        g_autoptr(Access) access = access_of(job, supports);
        g_assert_true(access->node_is_reached[tip] && access->node_is_reached[foot]);
        g_assert_cmpuint(access->trapped_contacts, ==, is_deep);
        g_assert_cmpuint(access->trapped_feet, ==, is_deep);
    }
}

/* The tip hangs over a slot that is too narrow for the tool. */
static void test_a_foot_moves_to_where_the_tool_reaches(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){-8, -8, 0}, (Vec3){8, 8, 1});
    add_box(triangles, (Vec3){-7, -7, 0.5}, (Vec3){-0.6, 7, 6});
    add_box(triangles, (Vec3){0.6, -7, 0.5}, (Vec3){7, 7, 6});
    add_box(triangles, (Vec3){-1, -1, 12}, (Vec3){1, 1, 13});
    g_autoptr(Job) job = support_triangles(triangles, "lift=0");
    g_autoptr(Supports) pillar = supports_new();
    int32_t tip = supports_add_node(pillar, (Node){{0, 0, 12}, VEC_DOWN, 0, NODE_TIP});
    add_beam_to(pillar, tip, (Node){{0, 0, 1}, .kind = NODE_PART_FOOT}, 0.25);
    g_autoptr(Access) before = access_of(job, pillar);
    g_assert_cmpuint(before->trapped_feet, ==, 1);

    Obstacle obstacle = obstacle_make(job->solid, job->obstacle, &job->settings);
    g_autoptr(Supports) moved = reroute_trapped(pillar, &obstacle, &job->settings, &(Control){0});
    g_assert_cmpuint(count_nodes(moved, NODE_PART_FOOT, (Vec3){-7, -7, 5.9}, (Vec3){7, 7, 6.1}), ==, 1);

    g_autoptr(Job) finished = job_with_supports(job, pillar);
    g_assert_cmpuint(finished->summary.feet_on_part, >, 0);
    g_assert_false(finished->access->any_trapped);
}

static void test_leaving_out(const void *method) {
    g_autoptr(GArray) triangles = new_pocket((Vec3){8, 8, 2.5});
    g_autofree char *changes = g_strconcat(method, " lift=2 cavity_supports=false", NULL);
    g_autoptr(Job) job = support_triangles(triangles, changes);
    assert_verified(job);
    g_assert_false(job->access->any_trapped);
    g_assert_cmpuint(job->summary.left_out_contacts, >, 0);
    g_assert_cmpuint(job->summary.unreachable_contacts, ==, 0);
    g_assert_cmpfloat(job->verdict->left_out_mm2, >, 20);
    g_assert_cmpfloat(job->verdict->left_out_mm2, <, 7 * 7.5 + 1);
    g_assert_cmpfloat(mesh_bounds(job->supports->mesh).low.z, ==, 0);

    /* The list of what was left out waives nothing unless the user has chosen so. */
    Settings keeping = job->settings;
    keeping.cavity_supports = true;
    g_autoptr(Verdict) strict = verify_in_job(job->supports, job, &keeping);
    assert_near(strict->unsupported_mm2, job->verdict->left_out_mm2, 1e-6);
}

static void test_leaving_out_waives_nothing_else(void) {
    g_autoptr(GArray) triangles = new_pocket((Vec3){8, 8, 2.5});
    g_autoptr(Job) job = support_triangles(triangles, "lift=2 cavity_supports=false");
    g_autoptr(Supports) none = supports_new();
    for (size_t i = 0; i < job->supports->left_out.count; i++)
        supports_leave_out(none, job->supports->left_out.items[i]);
    g_autoptr(Verdict) verdict = verify_in_job(none, job, &job->settings);
    g_assert_cmpfloat(verdict->unsupported_mm2, >=, 10 * 9 - 0.01);
}

/* Fills the pocket's ceiling and its floor. */
static Job *support_painted_gap(Paint ceiling, Paint floor, const char *changes) {
    g_autoptr(GArray) triangles = new_pocket((Vec3){8, 8, 1.6});
    g_autoptr(Part) part = part_of(triangles);
    Stroke strokes[] = {{ceiling, part_face_at(part, (Vec3){3, 4, 1.6}), .is_fill = true, .crease_deg = 20},
                        {floor, part_face_at(part, (Vec3){3, 4, 1}), .is_fill = true, .crease_deg = 20}};
    g_autoptr(Edits) edits = edits_with_strokes(NULL, strokes, G_N_ELEMENTS(strokes));
    return run_job(
        &(JobRequest){BUILD_OF_ONE(.part = part, .edits = edits), .settings = settings_from(changes)});
}

static void test_paint_overrides(void) {
    g_autoptr(Job) machined =
        support_painted_gap(PAINT_MACHINED, PAINT_MACHINED, "lift=0 cavity_supports=false");
    assert_verified(machined);
    g_assert_cmpuint(machined->summary.contacts, >, 30);
    g_assert_cmpuint(machined->verdict->waived_count, ==, 0);
    g_assert_false(machined->access->any_trapped);
    g_assert_cmpfloat(machined->summary.marks_mm2, ==, 0);

    g_autoptr(Job) half = support_painted_gap(PAINT_MACHINED, PAINT_NONE, "lift=0");
    g_assert_cmpuint(half->summary.trapped_feet, >, 20);

    g_autoptr(Job) enforced =
        support_painted_gap(PAINT_SUPPORT, PAINT_NONE, "lift=0 cavity_supports=false detail_size=1");
    g_assert_cmpuint(enforced->summary.trapped_contacts, >, 30);
    g_assert_cmpuint(enforced->summary.left_out_contacts, ==, 0);
    g_assert_cmpfloat(enforced->summary.self_supporting_mm2, ==, 0);
}

static void test_marks(void) {
    g_autoptr(GArray) triangles = new_pocket((Vec3){8, 8, 7});
    g_autoptr(Job) pillars =
        support_triangles(triangles, "lift=0 method=cone beam_diameter=0.8 tip_diameter=0.4");
    g_assert_cmpuint(pillars->summary.feet_on_part, >, 30);
    assert_near(pillars->summary.marks_mm2,
                M_PI *
                    (0.04 * (double)pillars->summary.contacts + 0.16 * (double)pillars->summary.feet_on_part),
                0.05);

    g_autoptr(GArray) slab = triangles_new();
    add_box(slab, (Vec3){0, 0, 0}, (Vec3){8, 6, 1});
    g_autoptr(Job) columns = support_triangles(slab, "lift=5 method=column");
    assert_near(columns->summary.marks_mm2, 8 * 6, 0.02);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/removal/bore", test_a_bore_admits_only_a_thinner_tool);
    g_test_add_func("/removal/gap", test_a_gap_is_trapped_but_for_its_rim);
    g_test_add_func("/removal/corner", test_a_tool_does_not_turn_a_corner);
    g_test_add_func("/removal/void-between-shells", test_a_void_between_shells_is_sealed);
    g_test_add_func("/removal/loose-piece", test_a_loose_piece_must_get_out);
    g_test_add_func("/removal/reachable-foot", test_a_foot_moves_to_where_the_tool_reaches);
    g_test_add_data_func("/removal/leaving-out/tree", "method=tree", test_leaving_out);
    g_test_add_data_func("/removal/leaving-out/sturdy", "sturdiness=true", test_leaving_out);
    g_test_add_data_func("/removal/leaving-out/column", "method=column", test_leaving_out);
    g_test_add_func("/removal/leaving-out/nothing-else", test_leaving_out_waives_nothing_else);
    g_test_add_func("/removal/paint", test_paint_overrides);
    g_test_add_func("/removal/marks", test_marks);
    return g_test_run();
}
