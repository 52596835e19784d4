/* The shortcuts that make refinement and the lattice fast, against the slow answers that they stand for. */
#include "generate/refine/duty.h"
#include "generate/refine/leeway.h"
#include "pipeline/pipeline.h"
#include "pipeline/step.h"
#include "support/files.h"
#include "support/one-part.h"
#include "support/solids.h"

static Job *run_until(const GArray *triangles, const char *changes, Stage until) {
    g_autoptr(Part) part = part_of(triangles);
    JobRequest request = {BUILD_OF_ONE(.part = part), .settings = settings_from(changes), .until = until};
    return pipeline_run(&request, &(Control){0}, NULL);
}

static Vec3 random_step(Random *random, double size_mm) {
    double x = random_signed(random), y = random_signed(random), z = random_signed(random);
    return vec_scale((Vec3){x, y, z}, size_mm);
}

/* A ring is convex one way and concave the other, and the wall beside it is one large face. */
static void test_leeway_gives_the_obstacles_answers(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_ring(triangles, (Vec3){0, 0, 6}, 4, 2, 24);
    add_box(triangles, (Vec3){4.5, -8, 0}, (Vec3){7, 8, 7});
    g_autoptr(Job) job = run_until(triangles, "use_lattice=false", STAGE_EVOLVE);
    Obstacle obstacle = step_obstacle(job);
    g_autofree Ceiling *ceilings = ceilings_measure(&obstacle, job->pillars, &(Control){0});
    Random random = random_stream(1, 0);
    size_t answers[2] = {0};
    for (const TreeNode *tip = job->pillars->nodes; tip < job->pillars->nodes + job->pillars->count; tip++) {
        Corridor corridor = {.margin_mm = 0};
        Vec3 bottom = vec_step(tip->at, VEC_DOWN, 1);
        for (int step = 0; step < 200 && tip->kind == NODE_TIP; step++) {
            bottom = vec_add(bottom, random_step(&random, 0.15));
            bool is_admitted = obstacle_admits_beam(&obstacle, tip->at, NODE_TIP, bottom, NODE_JOINT);
            g_assert_true(is_admitted == leeway_admits_beam(&obstacle, &ceilings[tip->contact], &corridor,
                                                            tip->at, NODE_TIP, bottom, NODE_JOINT));
            answers[is_admitted]++;
        }
    }
    g_assert_cmpuint(MIN(answers[false], answers[true]), >, 200);
}

/* Six neighbours at 1.2 mm leave corners that are 1.2 cos 30° - sqrt(0.75² - 0.6²) from the middle. */
static void test_a_tip_slides_until_a_corner_is_bare(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){-5, -5, 0}, (Vec3){5, 5, 1});
    g_autoptr(Job) job = run_until(triangles, "", STAGE_LATTICE);
    const Rules *rules = &job->cover_area->rules;
    Footprint own = {.contact = job->contacts->items[0]}, ring[6];
    own.contact.at =
        (Vec3){box_centre(job->solid->bounds).x, box_centre(job->solid->bounds).y, own.contact.at.z};
    own.contact.normal = VEC_DOWN;
    const Footprint *others[6];
    for (int k = 0; k < 6; k++) {
        ring[k] = own;
        ring[k].contact.at = vec_step(
            own.contact.at, (Vec3){sin(k * M_PI / 3 + M_PI / 6), cos(k * M_PI / 3 + M_PI / 6), 0}, 1.2);
        others[k] = &ring[k];
    }
    Duty duty = {0};
    duty_find(&duty, job->cover_area, &own, others, 6, 0.3);
    g_assert_cmpuint(duty.count, ==, 6);
    double free_mm = 0.75 - (1.2 * cos(M_PI / 6) - 0.45);
    g_assert_cmpfloat_with_epsilon(duty_free_step_mm(&duty, rules, &own, (Vec3){0, 1, 0}, 0.3), free_mm,
                                   1e-4);
    own.contact.at.y += free_mm - 0.001;
    g_assert_true(duty_is_held(&duty, rules, &own));
    own.contact.at.y += 0.002;
    g_assert_false(duty_is_held(&duty, rules, &own));
    g_free(duty.items);
}

static void test_the_lattice_hardly_grows_with_the_lift(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){20, 20, 1});
    g_autoptr(Job) low = run_until(triangles, "lift=15 thin_contacts=false", STAGE_EVOLVE);
    g_autoptr(Job) high = run_until(triangles, "lift=90 thin_contacts=false", STAGE_REFINE);
    g_assert_cmpuint(high->lattice->nodes.count, <, 3 * low->lattice->nodes.count / 2);
    g_assert_cmpuint(forest_count(high->straightened, NODE_TIP), ==, high->contacts->count);
    g_assert_cmpuint(forest_count(high->straightened, NODE_PLATE_FOOT), <, 8);
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/refining/leeway", test_leeway_gives_the_obstacles_answers);
    g_test_add_func("/refining/duty", test_a_tip_slides_until_a_corner_is_bare);
    g_test_add_func("/refining/graded-lattice", test_the_lattice_hardly_grows_with_the_lift);
    return g_test_run();
}
