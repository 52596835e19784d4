/* Tests shapes on which other support generators have failed their users, and the limits on a job's size. */
#include "base/error.h"
#include "generate/lattice/forecast.h"
#include "generate/lattice/lattice.h"
#include "support/solids.h"

static double nearest_tip_mm(const Supports *supports, Vec3 point) {
    double nearest = INFINITY;
    for (size_t i = 0; i < supports->nodes.count; i++)
        if (supports->nodes.items[i].kind == NODE_TIP)
            nearest = lesser(nearest, vec_distance(supports->nodes.items[i].at, point));
    return nearest;
}

static size_t support_vertices_in(const Job *job, Vec3 low, Vec3 high) {
    size_t count = 0;
    for (size_t vertex = 0; vertex < job->supports->mesh->vertex_count; vertex++) {
        Vec3 at = mesh_vertex(job->supports->mesh, vertex);
        count += boxes_overlap((Box){low, high}, (Box){at, at});
    }
    return count;
}

/* Checks that the beams are grounded, steep and clear of the part. It uses brute force, so as not to depend
 * on the engine's spatial searches. */
static void assert_beams_sound(const Job *job) {
    const Supports *supports = job->supports;
    g_auto(BeamLinks) links = beam_links_make(supports);
    for (size_t i = 0; i < supports->nodes.count; i++) {
        const Node *node = &supports->nodes.items[i];
        if (links.first_down[i] == NO_BEAM)
            g_assert_true(node->kind == NODE_PART_FOOT || (node->kind == NODE_PLATE_FOOT && node->at.z == 0));
    }
    for (size_t i = 0; i < supports->beams.count; i++) {
        const Beam *beam = &supports->beams.items[i];
        const Node *top = supports_top(supports, beam), *bottom = supports_bottom(supports, beam);
        g_assert_cmpfloat(top->at.z - bottom->at.z, >=, plan_distance(top->at, bottom->at) - 1e-6);
        double room = job->settings.beam_diameter_mm / 2 + job->settings.clearance_mm;
        for (size_t face = 0;
             face < job->placed->face_count && top->kind == NODE_JOINT && bottom->kind != NODE_PART_FOOT;
             face++) {
            Triangle triangle = mesh_triangle(job->placed, face);
            g_assert_false(segment_near_triangle((Segment){top->at, bottom->at}, &triangle, room));
        }
    }
}

static Job *sound_job(const GArray *triangles, const char *changes) {
    Job *job = support_triangles(triangles, changes);
    assert_verified(job);
    assert_beams_sound(job);
    return job;
}

static void test_a_cone_under_an_arm(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){3, 5, 22});
    add_box(triangles, (Vec3){0, 0, 20}, (Vec3){14, 5, 22});
    add_cone(triangles, (Vec3){10, 2.5, 20.5}, 8.5 * tan(radians(15)), 16, (Vec3){10, 2.5, 12});
    g_autoptr(Job) job = sound_job(triangles, "lift=0");
    g_assert_cmpfloat(nearest_tip_mm(job->supports, (Vec3){10, 2.5, 12}), <, 0.03);
}

static void test_a_disc_is_held_all_over(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_cone(triangles, (Vec3){0, 0, 0}, 12.5, 48, (Vec3){0, 0, 2});
    g_autoptr(Job) job = sound_job(triangles, "lift=5");
    /* No point may be farther from a tip than the reach plus the footprint of a leaning tip, which counts for
     * at most 1.5 radii. */
    for (int i = 0; i < 2000; i++) {
        double radius = 12.45 * sqrt(i / 1999.0);
        g_assert_cmpfloat(
            nearest_tip_mm(job->supports, (Vec3){radius * cos(2.4 * i), radius * sin(2.4 * i), 5}), <=,
            0.5 + 1.5 * 0.25);
    }
}

static void test_a_thin_bowl_with_a_lip(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){10, 10, 0.4});
    for (int side = 0; side < 4; side++) {
        size_t first = triangles_count(triangles);
        add_box(triangles, (Vec3){-5, -5, 0}, (Vec3){5, -4.6, 8});
        add_box(triangles, (Vec3){-5, -5, 7.6}, (Vec3){5, -2.5, 8});
        move_triangles(triangles, first, VEC_UP, side * M_PI / 2, (Vec3){5, 5, 0});
    }
    g_autoptr(Job) job = sound_job(triangles, "lift=0");
    g_assert_cmpuint(job->summary.contacts, >, 20);
    g_assert_cmpuint(support_vertices_in(job, (Vec3){0.2, 0.2, 0.2}, (Vec3){9.8, 9.8, 7.8}), ==,
                     job->supports->mesh->vertex_count);
}

/* The greatest height of the supports' edges over a square that is centred on the z axis. */
static double highest_over_square(const Mesh *supports, double half_mm) {
    double highest = 0;
    for (size_t corner = 0; corner < 3 * supports->face_count; corner++) {
        Triangle triangle = mesh_triangle(supports, corner / 3);
        Segment edge = triangle_side(&triangle, (int)(corner % 3));
        for (int step = 0; step < 20; step++) {
            Vec3 at = vec_mix(edge.from, edge.to, step / 20.0);
            if (greater(fabs(at.x), fabs(at.y)) < half_mm)
                highest = greater(highest, at.z);
        }
    }
    return highest;
}

static void test_no_tip_wraps_round_a_thin_rim(void) {
    g_autoptr(GArray) foil = triangles_new();
    add_box(foil, (Vec3){-3, -3, 0}, (Vec3){3, 3, 0.05});
    g_autoptr(GArray) knife = triangles_new();
    add_cone(knife, (Vec3){0, 0, 1}, 4 * M_SQRT2, 4, (Vec3){0, 0, 0});
    move_triangles(knife, 0, VEC_UP, M_PI / 4, (Vec3){0, 0, 0});
    static const char *const methods[] = {"lift=2", "lift=2 method=cone"};
    for (size_t i = 0; i < G_N_ELEMENTS(methods); i++) {
        g_autoptr(Job) under_foil = sound_job(foil, methods[i]), under_knife = sound_job(knife, methods[i]);
        g_assert_cmpfloat(highest_over_square(under_foil->supports->mesh, 3), <, 2.05);
        g_assert_cmpfloat(highest_over_square(under_knife->supports->mesh, 4), <, 3.03);
    }
}

static void test_a_neighbour_is_an_obstacle(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){-2, 0, 0}, (Vec3){2, 4, 28});
    add_box(triangles, (Vec3){-16, 0, 27}, (Vec3){16, 4, 30});
    add_box(triangles, (Vec3){5, -3, 0}, (Vec3){15, 7, 10});
    g_autoptr(Job) job = sound_job(triangles, "lift=0");
    g_assert_cmpuint(support_vertices_in(job, (Vec3){5.11, -2.89, 0}, (Vec3){14.89, 6.89, 9.89}), ==, 0);
    g_assert_cmpuint(count_nodes(job->supports, NODE_TIP, (Vec3){5, 0, 26}, (Vec3){15, 4, 28}), >, 15);
}

static void test_what_the_plate_cannot_reach_is_reported(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){60, 60, 2});
    add_box(triangles, (Vec3){25, 25, 5}, (Vec3){35, 35, 6});
    g_autoptr(Job) job = support_triangles(triangles, "lift=0 plate_only=true");
    g_assert_cmpuint(job->supports->mesh->face_count, ==, 0);
    g_assert_cmpuint(job->summary.unreachable_contacts, ==, job->contacts->count);
    g_assert_cmpfloat_with_epsilon(job->verdict->unsupported_mm2, 100, 0.01);
}

static void test_a_lifted_sphere_stands(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_ellipsoid(triangles, (Vec3){0, 0, 0}, (Vec3){6, 6, 6}, 24);
    g_autoptr(Job) job = sound_job(triangles, "lift=2 plate_only=true");
    g_assert_cmpuint(job->summary.feet_on_part, ==, 0);
    g_assert_cmpfloat(nearest_tip_mm(job->supports, (Vec3){0, 0, 2}), <, 0.3);
}

/* The grating's bars are 1 mm wide, at a pitch of 4 mm. */
static void test_feet_on_a_grating(void) {
    g_autoptr(GArray) triangles = triangles_new();
    for (int k = 0; k < 4; k++) {
        add_box(triangles, (Vec3){4.0 * k, 0, 0}, (Vec3){4.0 * k + 1, 13, 2});
        add_box(triangles, (Vec3){0, 4.0 * k, 0}, (Vec3){13, 4.0 * k + 1, 2});
    }
    add_box(triangles, (Vec3){0, 0, 17}, (Vec3){13, 13, 18});
    g_autoptr(Job) job = sound_job(triangles, "lift=0");
    /* No corner of a foot may hang in a hole, below the point that the foot stands on. */
    for (size_t i = 0; i < job->supports->nodes.count; i++) {
        const Node *foot = &job->supports->nodes.items[i];
        for (size_t vertex = 0; foot->kind == NODE_PART_FOOT && vertex < job->supports->mesh->vertex_count;
             vertex++) {
            Vec3 at = mesh_vertex(job->supports->mesh, vertex);
            if (vec_distance(at, foot->at) < 0.5 && at.z < foot->at.z - 0.01)
                g_assert_true(solid_touches(job->solid, at));
        }
    }
    g_assert_cmpuint(job->summary.feet_on_part, >, 0);
}

/* The part is a 12 mm box with 2 mm walls and a 2 mm hole in its floor. */
static void test_a_drained_cavity(void) {
    g_autoptr(GArray) triangles = triangles_new();
    for (int side = 0; side < 4; side++) {
        size_t first = triangles_count(triangles);
        add_box(triangles, (Vec3){-6, -6, 0}, (Vec3){6, -4, 12});
        add_box(triangles, (Vec3){-6, -6, 0}, (Vec3){6, -1, 2});
        move_triangles(triangles, first, VEC_UP, side * M_PI / 2, (Vec3){0, 0, 0});
    }
    add_box(triangles, (Vec3){-6, -6, 10}, (Vec3){6, 6, 12});
    g_autoptr(Job) job = sound_job(triangles, "lift=0");
    g_assert_cmpuint(job->summary.contacts, >, 20);
    g_assert_cmpuint(job->summary.sealed_contacts, ==, 0);
    g_assert_cmpuint(job->summary.trapped_contacts, ==, job->summary.contacts);
    g_assert_cmpuint(support_vertices_in(job, (Vec3){-4.2, -4.2, 0}, (Vec3){4.2, 4.2, 10.2}), ==,
                     job->supports->mesh->vertex_count);
}

static void test_a_narrow_curved_strip(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_ring(triangles, (Vec3){0, 0, 0}, 8, 0.15, 32);
    g_autoptr(Job) job = sound_job(triangles, "");
    g_assert_cmpuint(supports_count_nodes(job->supports, NODE_TIP), >=, (size_t)(2 * M_PI * 8 / 1.75));
}

static void test_contacts_on_shared_edges_and_corners(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){4, 4, 1});
    add_box(triangles, (Vec3){0, 0, 4}, (Vec3){4, 4, 5});
    g_autoptr(Part) part = part_of(triangles);
    g_autoptr(Contacts) contacts = contacts_new(25);
    for (int i = 0; i < 25; i++)
        contacts->items[i].at = (Vec3){i % 5, floor(i / 5.0), 4};
    JobRequest request = {BUILD_OF_ONE(.part = part, .given_contacts = contacts),
                          .settings = settings_from("lift=0")};
    g_autoptr(Job) job = pipeline_run(&request, &(Control){0}, NULL);
    assert_verified(job);
    assert_beams_sound(job);
    g_assert_cmpuint(job->summary.contacts, ==, 25);
}

static void note_stage(const Progress *progress, void *data) {
    *(Stage *)data = progress->stage;
}

static void assert_refused_early(double side_mm, const char *changes, const char *setting) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){side_mm, side_mm, 2});
    g_autoptr(Part) part = part_of(triangles);
    g_autoptr(GError) error = NULL;
    Stage last = STAGE_READ;
    JobRequest request = {BUILD_OF_ONE(.part = part), .settings = settings_from(changes)};
    g_assert_null(pipeline_run(&request, &(Control){.on_progress = note_stage, .data = &last}, &error));
    g_assert_error(error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT);
    g_assert_nonnull(strstr(error->message, setting));
    g_assert_cmpint(last, <, STAGE_CONTACTS);
}

static void test_limits_come_before_the_work(void) {
    assert_refused_early(300, "lift=100 reach=0.1 beam_diameter=0.1", "reach");
    assert_refused_early(1000, "lift=100 cell_size=0.3", "cell_size");
    assert_refused_early(100, "lift=100 cell_size=0.3 method=published", "cell_size");
}

static void test_the_forecast_is_near_the_lattice(void) {
    static const char *const changes[] = {"lift=12", "lift=12 reach=3 cell_size=0.6", "lift=0"};
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){4, 20, 16});
    add_box(triangles, (Vec3){0, 0, 15}, (Vec3){24, 20, 17});
    g_autoptr(Part) part = part_of(triangles);
    for (size_t i = 0; i < G_N_ELEMENTS(changes); i++) {
        JobRequest request = {BUILD_OF_ONE(.part = part), .settings = settings_from(changes[i]),
                              .until = STAGE_EVOLVE};
        g_autoptr(Job) job = pipeline_run(&request, &(Control){0}, NULL);
        Obstacle obstacle = obstacle_make(job->solid, job->solid, &job->settings);
        double share = forecast_lattice_nodes(&obstacle, job->overhangs, &job->settings) /
                       (double)job->lattice->nodes.count;
        g_test_message("%s: %.2f", changes[i], share);
        g_assert_cmpfloat(share, >, 0.6);
        g_assert_cmpfloat(share, <, 1.1);
    }
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/pitfalls/cone-under-an-arm", test_a_cone_under_an_arm);
    g_test_add_func("/pitfalls/disc", test_a_disc_is_held_all_over);
    g_test_add_func("/pitfalls/thin-bowl", test_a_thin_bowl_with_a_lip);
    g_test_add_func("/pitfalls/thin-rim", test_no_tip_wraps_round_a_thin_rim);
    g_test_add_func("/pitfalls/neighbour", test_a_neighbour_is_an_obstacle);
    g_test_add_func("/pitfalls/out-of-the-plates-reach", test_what_the_plate_cannot_reach_is_reported);
    g_test_add_func("/pitfalls/sphere", test_a_lifted_sphere_stands);
    g_test_add_func("/pitfalls/grating", test_feet_on_a_grating);
    g_test_add_func("/pitfalls/drained-cavity", test_a_drained_cavity);
    g_test_add_func("/pitfalls/narrow-strip", test_a_narrow_curved_strip);
    g_test_add_func("/pitfalls/shared-edges", test_contacts_on_shared_edges_and_corners);
    g_test_add_func("/pitfalls/limits", test_limits_come_before_the_work);
    g_test_add_func("/pitfalls/forecast", test_the_forecast_is_near_the_lattice);
    return g_test_run();
}
