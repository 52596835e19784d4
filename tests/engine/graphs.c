/* Tests supports that no method makes, but that the type allows: a joint with two ways down, and beams
 * together with a column. Meshing, verifying, estimating and slicing must take them as they are. */
#include "layers/slicer.h"
#include "support/files.h"
#include "support/jobs.h"
#include "support/solids.h"

#define RADIUS_MM 0.25
#define SECTION_MM2 (M_PI * RADIUS_MM * RADIUS_MM)
#define LIFTED "lift=10 "

/* A needle that one contact holds. Once lifted, its point is at (0, 0, 10). */
static void add_needle(GArray *triangles) {
    add_cone(triangles, (Vec3){0, 0, 8}, 1, 12, (Vec3){0, 0, 0});
}

static int32_t add_tip_at_needle(Supports *supports) {
    return supports_add_node(supports, (Node){.at = {0, 0, 10}, .normal = VEC_DOWN, .kind = NODE_TIP});
}

static int32_t add_foot(Supports *supports, double x) {
    return supports_add_node(supports, (Node){.at = {x, 0, 0}, .kind = NODE_PLATE_FOOT});
}

typedef struct {
    size_t loops;
    double area_mm2;
} Section;

/* The supports in the layer at this height. */
static Section section_at(const Job *job, double z_mm) {
    g_autoptr(GError) error = NULL;
    g_autoptr(Slicer) slicer = slicer_for_job(job, &job->settings, &error);
    g_assert_no_error(error);
    g_auto(Slice) layer = {0};
    slicer_cut(slicer, (size_t)(z_mm / job->settings.layer_height_mm), &layer, &error);
    g_assert_no_error(error);
    const Drawing *supports = &layer.bodies[BODY_SUPPORTS];
    return (Section){supports->loops.count, drawing_area_mm2(supports)};
}

/* A reader of STL welds equal vertices, so two shells that shared one would no longer be separate solids. */
static void assert_shells_are_separate(const Mesh *mesh) {
    g_assert_true(mesh_is_closed(mesh));
    for (size_t i = 0; i < mesh->vertex_count; i++)
        for (size_t k = 0; k < i; k++)
            g_assert_false(vec_equal(mesh_vertex(mesh, i), mesh_vertex(mesh, k)));
}

/* An upside-down Y: a stem of 6 mm from the tip, on two legs of 5 mm that rise by 4 mm. */
static void test_two_beams_down_from_a_joint(void) {
    g_autoptr(GArray) needle = triangles_new();
    add_needle(needle);
    g_autoptr(Job) pillar = support_triangles(needle, LIFTED);
    g_autoptr(Supports) graph = supports_new();
    int32_t joint = supports_add_node(graph, (Node){.at = {0, 0, 4}, .kind = NODE_JOINT});
    int32_t stem = supports_add_beam(graph, add_tip_at_needle(graph), joint, RADIUS_MM);
    int32_t left = supports_add_beam(graph, joint, add_foot(graph, -3), RADIUS_MM);
    int32_t right = supports_add_beam(graph, joint, add_foot(graph, 3), RADIUS_MM);

    g_autoptr(Job) job = job_with_supports(pillar, graph);
    assert_verified(job);
    assert_shells_are_separate(job->supports->mesh);
    g_assert_cmpuint(job->summary.beams, ==, 3);
    g_assert_cmpuint(job->summary.braces, ==, 0);
    g_assert_cmpfloat_with_epsilon(job->summary.length_mm, 16, EPSILON_MM);
    g_assert_cmpfloat_with_epsilon(job->summary.volume_mm3, 16 * SECTION_MM2, 0.05 * 16 * SECTION_MM2);

    /* The first leg takes the load, and the second is estimated as a brace. */
    const Measures *estimates = job->strength->beams;
    g_assert_cmpfloat_with_epsilon(estimates[stem].of[MEASURE_SLENDERNESS], (6 + 5) / 0.5, EPSILON);
    g_assert_cmpfloat_with_epsilon(estimates[left].of[MEASURE_SLENDERNESS], (6 + 5) / 0.5, EPSILON);
    g_assert_cmpfloat_with_epsilon(estimates[right].of[MEASURE_SLENDERNESS], 5 / 0.5, EPSILON);
    g_assert_cmpfloat(estimates[right].of[MEASURE_BENDING], >, 0);

    Section legs = section_at(job, 2), above = section_at(job, 7);
    g_assert_cmpuint(legs.loops, ==, 2);
    g_assert_cmpfloat_with_epsilon(legs.area_mm2, 2 * SECTION_MM2 * 5 / 4, 0.005);
    g_assert_cmpuint(above.loops, ==, 1);
    g_assert_cmpfloat_with_epsilon(above.area_mm2, SECTION_MM2, 0.005);

    /* The verifier checks the second leg as it does the first. */
    graph->nodes.items[graph->beams.items[right].bottom].at.x = 5;
    g_autoptr(Job) splayed = job_with_supports(pillar, graph);
    g_assert_cmpuint(count_faults(splayed->verdict, FAULT_FLAT_BEAM), ==, 1);
}

/* A column holds a slab, and a beam holds the needle beside it. The method only chooses the rules. */
static void test_beam_beside_a_column(gconstpointer changes) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){5, -2, 0}, (Vec3){9, 2, 1});
    g_autoptr(Job) slab = support_triangles(triangles, LIFTED "method=column");
    g_assert_cmpuint(slab->summary.columns, >, 0);
    add_needle(triangles);
    g_autoptr(Job) whole = support_triangles(triangles, changes);

    g_autoptr(Job) columns_only = job_with_supports(whole, slab->generated);
    g_assert_cmpuint(count_faults(columns_only->verdict, FAULT_ISLAND), ==, 1);

    g_autoptr(Supports) mixed = supports_copy(slab->generated);
    int32_t tip = add_tip_at_needle(mixed);
    supports_add_beam(mixed, tip, add_foot(mixed, 0), RADIUS_MM);
    g_autoptr(Job) job = job_with_supports(whole, mixed);
    assert_verified(job);
    assert_shells_are_separate(job->supports->mesh);
    g_assert_cmpuint(job->summary.beams, ==, 1);
    g_assert_cmpuint(job->summary.columns, ==, slab->summary.columns);
    g_assert_cmpuint(job->summary.contacts, ==, slab->summary.contacts + 1);
    g_assert_cmpfloat_with_epsilon(job->strength->worst.of[MEASURE_SLENDERNESS], 10 / 0.5, EPSILON);

    Section both = section_at(job, 3), columns = section_at(columns_only, 3);
    g_assert_cmpfloat(columns.area_mm2, >, 1);
    g_assert_cmpuint(both.loops, ==, columns.loops + 1);
    g_assert_cmpfloat_with_epsilon(both.area_mm2 - columns.area_mm2, SECTION_MM2, 0.005);

    /* The verifier still checks the column when there are beams. Its vertices come first in the mesh. */
    Mesh *mesh = job->supports->mesh;
    for (size_t vertex = 0; vertex < slab->generated->mesh->vertex_count; vertex++)
        mesh->vertices[vertex][2] = MAX(mesh->vertices[vertex][2], 0.5F);
    g_autoptr(Verdict) verdict = verify_in_job(job->supports, job, &job->settings);
    g_assert_cmpuint(count_faults(verdict, FAULT_LOOSE_BEAM), >, 0);
    g_assert_cmpuint(count_faults(verdict, FAULT_UNSUPPORTED), >, 0);
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/graphs/two-beams-down", test_two_beams_down_from_a_joint);
    g_test_add_data_func("/graphs/beam-and-column/tree-rules", LIFTED "method=tree",
                         test_beam_beside_a_column);
    g_test_add_data_func("/graphs/beam-and-column/column-rules", LIFTED "method=column",
                         test_beam_beside_a_column);
    return g_test_run();
}
