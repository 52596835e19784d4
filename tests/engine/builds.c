/* Tests builds of two parts. One part's supports must keep clear of the other part and of its supports. */
#include "support/files.h"
#include "support/jobs.h"
#include "support/solids.h"

#define CLEARANCE_MM 0.2
#define COMMON "lift=0 reach=2 clearance=0.2 resolution=1 pillar_width=1 method="

/* A wall with a roof at z = 10, from x = 2 to 12 and y = 0 to 6. */
static void add_porch(GArray *triangles) {
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){2, 6, 11});
    add_box(triangles, (Vec3){1, 0, 10}, (Vec3){12, 6, 11});
}

/* A block under the roof, tall enough that standing on it would save material. */
static void add_block(GArray *triangles) {
    add_box(triangles, (Vec3){4, 0, 0}, (Vec3){12, 6, 4});
}

static void add_porch_and_block(GArray *triangles) {
    add_porch(triangles);
    add_block(triangles);
}

/* A table that stands just past the end of the roof. */
static void add_table(GArray *triangles) {
    add_box(triangles, (Vec3){29, 1, 0}, (Vec3){30, 5, 6});
    add_box(triangles, (Vec3){13, 1, 5}, (Vec3){30, 5, 6});
}

static Part *part_made_by(void (*add)(GArray *triangles)) {
    g_autoptr(GArray) triangles = triangles_new();
    add(triangles);
    return part_of(triangles);
}

static Job *support_alone(Part *part, const char *changes) {
    return run_job(&(JobRequest){BUILD_OF_ONE(.part = part), .settings = settings_from(changes)});
}

/* The part comes second in the build, so that an index of 0 cannot be taken for granted. */
static Job *support_beside(Part *part, BuildPart neighbour, const char *changes, const Job *earlier) {
    BuildPart parts[] = {neighbour, {.part = part}};
    return run_job(&(JobRequest){{parts, .count = 2}, 1, settings_from(changes), .earlier = earlier});
}

/* Whether the supports come nearer to the mesh than the clearance, by brute force. Supports that reach a
 * roof cannot lie wholly inside the mesh, so comparing the surfaces is enough. */
static bool comes_near(const Job *job, const Mesh *other) {
    const Mesh *supports = job->supports->mesh;
    for (size_t i = 0; i < supports->face_count; i++) {
        Triangle own = mesh_triangle(supports, i);
        Box room = box_grown(triangle_bounds(&own), CLEARANCE_MM);
        for (size_t k = 0; k < other->face_count; k++) {
            Triangle theirs = mesh_triangle(other, k);
            if (boxes_overlap(room, triangle_bounds(&theirs)) &&
                triangle_near_triangle(&own, &theirs, CLEARANCE_MM - 0.01))
                return true;
        }
    }
    return false;
}

/* A column stands straight under its head, so it may have to leave an overhang above the neighbour unheld.
 * Beams can go round. */
static void assert_sound(const Job *job) {
    g_assert_cmpuint(job->summary.contacts, >, 0);
    if (job->settings.method == METHOD_COLUMN)
        g_assert_cmpuint(count_faults(job->verdict, FAULT_UNSUPPORTED), ==, job->verdict->count);
    else
        assert_verified(job);
}

/* Asserts that the verifier finds one job's supports in the way of the other job's obstacle. */
static void assert_collides(const Job *unaware, const Job *aware) {
    assert_verified(unaware);
    g_autoptr(Verdict) verdict = verify_in_job(unaware->supports, aware, &aware->settings);
    g_assert_cmpuint(count_faults(verdict, FAULT_PIERCED_WALL) + count_faults(verdict, FAULT_CLEARANCE), >,
                     0);
}

static void test_neighbour_is_avoided(gconstpointer changes) {
    g_autoptr(Part) porch = part_made_by(add_porch);
    g_autoptr(Part) block = part_made_by(add_block);
    g_autoptr(Job) job = support_beside(porch, (BuildPart){.part = block}, changes, NULL);
    assert_sound(job);
    g_assert_false(comes_near(job, block->mesh));

    g_autoptr(Job) alone = support_alone(porch, changes);
    g_assert_true(comes_near(alone, block->mesh));
    assert_collides(alone, job);
}

/* If both shapes are one part, the supports may stand on the block. As a neighbour it bars those feet. */
static void test_foot_on_a_neighbour_is_a_fault(gconstpointer changes) {
    g_autoptr(Part) both = part_made_by(add_porch_and_block);
    g_autoptr(Job) as_one = support_alone(both, changes);
    assert_verified(as_one);
    g_assert_cmpuint(as_one->summary.feet_on_part, >, 0);

    g_autoptr(Part) porch = part_made_by(add_porch);
    g_autoptr(Part) block = part_made_by(add_block);
    g_autoptr(Job) job = support_beside(porch, (BuildPart){.part = block}, changes, NULL);
    g_autoptr(Verdict) verdict = verify_in_job(as_one->supports, job, &job->settings);
    g_assert_cmpuint(count_faults(verdict, FAULT_BARRED_FOOT), >, 0);
}

/* The table is not in the way, but its raft reaches under the roof. */
static void test_neighbours_supports_are_avoided(gconstpointer changes) {
    g_autoptr(Part) porch = part_made_by(add_porch);
    g_autoptr(Part) table = part_made_by(add_table);
    g_autoptr(Job) rafted = support_alone(table, COMMON "cone raft=true raft_margin=9 raft_thickness=2");
    BuildPart supported = {.part = table, .supports = rafted->supports};
    g_autoptr(Job) job = support_beside(porch, supported, changes, NULL);
    assert_sound(job);
    g_assert_false(comes_near(job, rafted->supports->mesh));

    g_autoptr(Job) unaware = support_beside(porch, (BuildPart){.part = table}, changes, NULL);
    g_assert_true(comes_near(unaware, rafted->supports->mesh));
    assert_collides(unaware, job);
    g_autoptr(Job) rerun = support_beside(porch, supported, changes, unaware);
    assert_same_result(rerun, job);
}

static void test_rerun_follows_the_neighbour(gconstpointer changes) {
    g_autoptr(Part) porch = part_made_by(add_porch);
    g_autoptr(Part) block = part_made_by(add_block);
    g_autoptr(Part) table = part_made_by(add_table);
    g_autoptr(Job) first = support_beside(porch, (BuildPart){.part = block}, changes, NULL);
    g_autoptr(Job) unchanged = support_beside(porch, (BuildPart){.part = block}, changes, first);
    g_assert_true(unchanged->supports == first->supports);

    Pose smaller = POSE_AS_GIVEN;
    smaller.scale = 0.4;
    g_autoptr(Edits) shrunk = edits_with_pose(NULL, &smaller);
    const BuildPart others[] = {{.part = table}, {.part = block, .edits = shrunk}};
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++) {
        g_autoptr(Job) fresh = support_beside(porch, others[i], changes, NULL);
        g_autoptr(Job) rerun = support_beside(porch, others[i], changes, first);
        g_assert_cmpfloat(fresh->summary.volume_mm3, !=, first->summary.volume_mm3);
        assert_same_result(rerun, fresh);
    }

    g_autoptr(Job) alone = support_alone(porch, changes);
    BuildPart parts[] = {{.part = porch}, {.part = block}};
    g_autoptr(Job) joined = run_job(&(JobRequest){{parts, .count = 2}, 0, alone->settings, .earlier = alone});
    assert_same_result(joined, first);
}

int main(int argc, char **argv) {
    static const char *const methods[] = {COMMON "tree", COMMON "cone", COMMON "column"};
    static const struct {
        const char *name;
        GTestDataFunc run;
    } tests[] = {
        {"neighbour", test_neighbour_is_avoided},
        {"foot-on-a-neighbour", test_foot_on_a_neighbour_is_a_fault},
        {"neighbours-supports", test_neighbours_supports_are_avoided},
        {"rerun", test_rerun_follows_the_neighbour},
    };
    test_init(&argc, &argv);
    for (size_t i = 0; i < G_N_ELEMENTS(tests); i++) {
        for (size_t k = 0; k < G_N_ELEMENTS(methods); k++) {
            g_autofree char *path =
                g_strdup_printf("/builds/%s/%s", tests[i].name, methods[k] + strlen(COMMON));
            g_test_add_data_func(path, methods[k], tests[i].run);
        }
    }
    return g_test_run();
}
