/* Damages verified trees in one way at a time. The verifier must name each fault, and its place. */
#include "support/files.h"
#include "support/jobs.h"
#include "support/solids.h"

#include "generate/meshing/meshing.h"

#include <string.h>

/* The part is a post with a thin shelf and, above that, a roof from which a needle hangs. */
typedef struct {
    Job *job;
    Forest *forest; /* a copy of the job's trees, to damage */
    Settings settings;
    Supports *meshed; /* NULL until mesh_of has meshed the forest */
} Scene;

static Forest *forest_of(const Supports *trees) {
    Forest *forest = forest_new();
    for (size_t i = 0; i < trees->nodes.count; i++) {
        const Node *node = &trees->nodes.items[i];
        forest_add(forest, (TreeNode){node->at, node->normal, NO_NODE, node->contact, node->kind});
    }
    for (size_t i = 0; i < trees->beams.count; i++)
        forest->nodes[trees->beams.items[i].top].below = trees->beams.items[i].bottom;
    return forest;
}

static void set_up(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){2, 6, 12});
    add_box(triangles, (Vec3){1, 0, 10}, (Vec3){14, 6, 11});
    add_box(triangles, (Vec3){1, 0, 5}, (Vec3){8, 6, 5.15});
    add_cone(triangles, (Vec3){12, 3, 10.5}, 1, 8, (Vec3){12, 3, 6});
    scene->job = support_triangles(triangles, "lift=0");
    assert_verified(scene->job);
    scene->forest = forest_of(scene->job->supports);
    scene->settings = scene->job->settings;
}

static void tear_down(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    supports_unref(scene->meshed);
    forest_unref(scene->forest);
    job_free(scene->job);
}

static Mesh *mesh_of(Scene *scene) {
    if (!scene->meshed) {
        Rules rules = rules_of(&scene->settings);
        g_autoptr(Supports) unmeshed = forest_supports(scene->forest, rules.beam_radius_mm);
        scene->meshed = meshing_run(unmeshed, scene->job->solid, scene->job->obstacle, &rules, &(Control){0});
    }
    return scene->meshed->mesh;
}

static void assert_fault(Scene *scene, FaultKind kind, Vec3 near, double within_mm) {
    mesh_of(scene);
    g_autoptr(Verdict) verdict = verify_in_job(scene->meshed, scene->job, &scene->settings);
    double nearest = INFINITY;
    for (size_t i = 0; i < verdict->count; i++)
        if (verdict->faults[i].kind == kind)
            nearest = lesser(nearest, vec_distance(verdict->faults[i].at, near));
    g_assert_cmpfloat(nearest, <=, within_mm);
}

static TreeNode *node_nearest(const Scene *scene, NodeKind kind, Vec3 at) {
    TreeNode *nearest = NULL;
    for (TreeNode *node = scene->forest->nodes; node < scene->forest->nodes + scene->forest->count; node++)
        if (node->kind == kind && (!nearest || vec_distance(node->at, at) < vec_distance(nearest->at, at)))
            nearest = node;
    g_assert_nonnull(nearest);
    return nearest;
}

static void drop_tip(Scene *scene, TreeNode *tip) {
    tip->below = NO_NODE;
    Forest *rest = forest_standing(scene->forest);
    forest_unref(scene->forest);
    scene->forest = rest;
}

/* Adds a pillar of two beams that is joined to no tree, and returns the joint between them. */
static int32_t add_pillar(Scene *scene, Vec3 tip, Vec3 joint, Vec3 foot, NodeKind foot_kind) {
    int32_t bottom = forest_add(scene->forest, (TreeNode){.at = foot, .below = NO_NODE, .kind = foot_kind});
    int32_t middle = forest_add(scene->forest, (TreeNode){.at = joint, .below = bottom, .kind = NODE_JOINT});
    forest_add(scene->forest, (TreeNode){.at = tip, .normal = VEC_DOWN, .below = middle, .kind = NODE_TIP});
    return middle;
}

static void test_an_extra_pillar_is_no_fault(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    add_pillar(scene, (Vec3){10, 1, 10}, (Vec3){10, 1, 8}, (Vec3){10, 1, 0}, NODE_PLATE_FOOT);
    mesh_of(scene);
    g_autoptr(Verdict) verdict = verify_in_job(scene->meshed, scene->job, &scene->settings);
    g_assert_cmpuint(verdict->count, ==, 0);
}

static void test_dropped_tip(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    TreeNode *tip = node_nearest(scene, NODE_TIP, (Vec3){6, 3, 10});
    Vec3 at = tip->at;
    drop_tip(scene, tip);
    assert_fault(scene, FAULT_UNSUPPORTED, at, 1);
}

static void test_dropped_lowest_tip(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    drop_tip(scene, node_nearest(scene, NODE_TIP, (Vec3){12, 3, 6}));
    assert_fault(scene, FAULT_ISLAND, (Vec3){12, 3, 6}, 0.001);
}

static void test_dropped_trunk(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    TreeNode *joint = node_nearest(scene, NODE_JOINT, (Vec3){6, 3, 8});
    joint->below = NO_NODE;
    assert_fault(scene, FAULT_LOOSE_BEAM, joint->at, 0.001);
    assert_fault(scene, FAULT_UNSUPPORTED, joint->at, 5);
}

static void test_foot_in_mid_air(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    add_pillar(scene, (Vec3){6, 3, 10}, (Vec3){6, 3, 8}, (Vec3){6, 3, 5.2}, NODE_PART_FOOT);
    assert_fault(scene, FAULT_LOOSE_BEAM, (Vec3){6, 3, 5.2}, 0.001);
}

static void test_short_tip(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    add_pillar(scene, (Vec3){10, 1, 9.95}, (Vec3){10, 1, 8}, (Vec3){10, 1, 0}, NODE_PLATE_FOOT);
    assert_fault(scene, FAULT_LOOSE_TIP, (Vec3){10, 1, 9.95}, 0.001);
}

static void test_tip_that_does_not_bite(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    scene->settings.bite_mm = 0.01;
    mesh_of(scene);
    scene->settings.bite_mm = 0.1;
    assert_fault(scene, FAULT_LOOSE_TIP, (Vec3){6, 3, 10}, 4);
}

static void test_flat_beam(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    add_pillar(scene, (Vec3){10, 1, 10}, (Vec3){10, -1.02, 8}, (Vec3){10, -1.02, 0}, NODE_PLATE_FOOT);
    assert_fault(scene, FAULT_FLAT_BEAM, (Vec3){10, 0, 9}, 0.1);
}

static void test_grazing_beam(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    add_pillar(scene, (Vec3){8.33, 3, 10}, (Vec3){8.33, 3, 8}, (Vec3){8.33, 3, 0}, NODE_PLATE_FOOT);
    assert_fault(scene, FAULT_CLEARANCE, (Vec3){8.33, 3, 5}, 1.5);
}

static void test_beam_through_a_thin_wall(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    add_pillar(scene, (Vec3){6, 3, 10}, (Vec3){6, 3, 8}, (Vec3){6, 3, 0}, NODE_PLATE_FOOT);
    assert_fault(scene, FAULT_PIERCED_WALL, (Vec3){6, 3, 5.15}, 0.001);
}

static void test_foot_through_a_thin_wall(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    int32_t joint = add_pillar(scene, (Vec3){6, 3, 10}, (Vec3){6, 3, 8}, (Vec3){6, 3, 5.15}, NODE_PART_FOOT);
    Mesh *mesh = mesh_of(scene);
    float *corner = mesh->vertices[mesh->faces[beam_below(scene->meshed, joint)->faces.first][0]];
    g_assert_cmpfloat_with_epsilon(corner[2], 5.075, 0.005); /* the bite stops halfway through the shelf */
    corner[2] = 4.95F;
    assert_fault(scene, FAULT_PIERCED_WALL, (Vec3){6, 3, 5.15}, 0.3);
}

static void test_open_shell(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    Mesh *mesh = mesh_of(scene);
    memcpy(mesh->faces[0], mesh->faces[1], sizeof *mesh->faces);
    assert_fault(scene, FAULT_OPEN_SHELL, mesh_vertex(mesh, mesh->faces[0][0]), 3);
}

static void test_inverted_shell(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    int32_t joint = add_pillar(scene, (Vec3){10, 1, 10}, (Vec3){10, 1, 8}, (Vec3){10, 1, 0}, NODE_PLATE_FOOT);
    Mesh *mesh = mesh_of(scene);
    FaceRange faces = beam_below(scene->meshed, joint)->faces;
    for (uint32_t face = faces.first; face < faces.first + faces.count; face++) {
        uint32_t first = mesh->faces[face][0];
        mesh->faces[face][0] = mesh->faces[face][1];
        mesh->faces[face][1] = first;
    }
    assert_fault(scene, FAULT_INVERTED_SHELL, (Vec3){10, 1, 8}, 0.001);
}

static void test_shell_below_the_plate(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    int32_t joint = add_pillar(scene, (Vec3){10, 1, 10}, (Vec3){10, 1, 8}, (Vec3){10, 1, 0}, NODE_PLATE_FOOT);
    Mesh *mesh = mesh_of(scene);
    mesh->vertices[mesh->faces[beam_below(scene->meshed, joint)->faces.first][0]][2] = -0.001F;
    assert_fault(scene, FAULT_BELOW_PLATE, (Vec3){10, 1, 0}, 0.3);
}

/* The pillar's shells stay in the mesh, closed and in a valid place, but the graph loses the pillar. */
static void test_faces_of_no_beam(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    add_pillar(scene, (Vec3){10, 1, 10}, (Vec3){10, 1, 8}, (Vec3){10, 1, 0}, NODE_PLATE_FOOT);
    mesh_of(scene);
    scene->meshed->nodes.count -= 3;
    scene->meshed->beams.count -= 2;
    assert_fault(scene, FAULT_OPEN_SHELL, (Vec3){10, 1, 0}, 0.3);
}

static void test_faces_of_two_beams(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    int32_t joint = add_pillar(scene, (Vec3){10, 1, 10}, (Vec3){10, 1, 8}, (Vec3){10, 1, 0}, NODE_PLATE_FOOT);
    mesh_of(scene);
    Beam twin = *beam_below(scene->meshed, joint);
    LIST_ADD(&scene->meshed->beams, twin);
    assert_fault(scene, FAULT_OPEN_SHELL, (Vec3){10, 1, 0}, 0.3);
}

/* Moves the vertices of one beam's shell that lie above a height: toward the beam's axis, which must be
 * upright, and then by `shift`. The graph stays as it was. */
static void distort(Scene *scene, int32_t top, double above_z, double narrowing, Vec3 shift) {
    Mesh *mesh = mesh_of(scene);
    FaceRange faces = beam_below(scene->meshed, top)->faces;
    Vec3 axis = scene->forest->nodes[top].at;
    g_autofree bool *is_moved = g_new0(bool, mesh->vertex_count);
    for (uint32_t corner = 0; corner < 3 * faces.count; corner++) {
        uint32_t vertex = mesh->faces[faces.first + corner / 3][corner % 3];
        Vec3 at = mesh_vertex(mesh, vertex);
        if (!is_moved[vertex] && at.z > above_z)
            mesh_set_vertex(mesh, vertex,
                            vec_add(vec_mix(at, (Vec3){axis.x, axis.y, at.z}, narrowing), shift));
        is_moved[vertex] = true;
    }
}

/* The tips still reach the roof and bite into it, but as pins. */
static void test_tips_that_are_too_narrow(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    scene->settings.method = METHOD_CONE;
    g_autoptr(Job) cones =
        pipeline_run(&(JobRequest){scene->job->build, .settings = scene->settings}, &(Control){0}, NULL);
    assert_verified(cones);
    forest_unref(scene->forest);
    scene->forest = forest_of(cones->supports);
    for (int32_t i = 0; i < (int32_t)scene->forest->count; i++)
        if (scene->forest->nodes[i].kind == NODE_TIP && scene->forest->nodes[i].at.z == 10)
            distort(scene, i, 9.9, 0.3, (Vec3){0, 0, 0});
    assert_fault(scene, FAULT_UNSUPPORTED, (Vec3){8, 3, 10}, 7);
}

static void test_shell_that_stops_short(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    int32_t joint = add_pillar(scene, (Vec3){10, 1, 10}, (Vec3){10, 1, 8}, (Vec3){10, 1, 0}, NODE_PLATE_FOOT);
    distort(scene, joint + 1, 9, 0, (Vec3){0, 0, -0.05});
    assert_fault(scene, FAULT_LOOSE_TIP, (Vec3){10, 1, 10}, 0.001);
}

/* The foot's node is on the shelf. Its shell is lifted clear of it but for one corner, which reaches down as
 * a spike. */
static void test_foot_on_a_spike(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    int32_t joint = add_pillar(scene, (Vec3){6, 3, 10}, (Vec3){6, 3, 8}, (Vec3){6, 3, 5.15}, NODE_PART_FOOT);
    Mesh *mesh = mesh_of(scene);
    uint32_t first = mesh->faces[beam_below(scene->meshed, joint)->faces.first][0];
    for (uint32_t k = 1; k < BEAM_SIDES; k++)
        mesh->vertices[first + k][2] = 7;
    assert_fault(scene, FAULT_FLOATING_SUPPORT, mesh_vertex(mesh, first), 0.001);
}

/* The lower end of a leaning branch is drawn down along its axis, out of the far side of its trunk. */
static void test_branch_that_hangs(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    int32_t joint =
        add_pillar(scene, (Vec3){11.9, 1, 10}, (Vec3){10, 1, 8}, (Vec3){10, 1, 0}, NODE_PLATE_FOOT);
    Mesh *mesh = mesh_of(scene);
    FaceRange faces = beam_below(scene->meshed, joint + 1)->faces;
    Vec3 down = vec_unit((Vec3){-1.9, 0, -2});
    uint32_t first = mesh->faces[faces.first][0];
    for (uint32_t k = 0; k < BEAM_SIDES; k++)
        mesh_set_vertex(mesh, first + k, vec_step(mesh_vertex(mesh, first + k), down, 1.5));
    assert_fault(scene, FAULT_FLOATING_SUPPORT, vec_step((Vec3){10, 1, 8}, down, 1.5), 0.3);
}

static void test_slightly_shorter_reach(Scene *scene, G_GNUC_UNUSED gconstpointer data) {
    scene->settings.reach_mm -= 0.03;

    assert_fault(scene, FAULT_UNSUPPORTED, (Vec3){8, 3, 10}, 7);
}

int main(int argc, char **argv) {
    static const struct {
        const char *path;
        void (*run)(Scene *, gconstpointer);
    } tests[] = {
        {"/damage/none", test_an_extra_pillar_is_no_fault},
        {"/damage/dropped-tip", test_dropped_tip},
        {"/damage/dropped-lowest-tip", test_dropped_lowest_tip},
        {"/damage/dropped-trunk", test_dropped_trunk},
        {"/damage/foot-in-mid-air", test_foot_in_mid_air},
        {"/damage/short-tip", test_short_tip},
        {"/damage/no-bite", test_tip_that_does_not_bite},
        {"/damage/flat-beam", test_flat_beam},
        {"/damage/grazing-beam", test_grazing_beam},
        {"/damage/beam-through-wall", test_beam_through_a_thin_wall},
        {"/damage/foot-through-wall", test_foot_through_a_thin_wall},
        {"/damage/open-shell", test_open_shell},
        {"/damage/inverted-shell", test_inverted_shell},
        {"/damage/below-plate", test_shell_below_the_plate},
        {"/damage/faces-of-no-beam", test_faces_of_no_beam},
        {"/damage/faces-of-two-beams", test_faces_of_two_beams},
        {"/damage/narrow-tips", test_tips_that_are_too_narrow},
        {"/damage/short-shell", test_shell_that_stops_short},
        {"/damage/foot-on-a-spike", test_foot_on_a_spike},
        {"/damage/hanging-branch", test_branch_that_hangs},
        {"/damage/shorter-reach", test_slightly_shorter_reach},
    };
    test_init(&argc, &argv);
    for (size_t i = 0; i < G_N_ELEMENTS(tests); i++)
        g_test_add(tests[i].path, Scene, NULL, set_up, tests[i].run, tear_down);
    return g_test_run();
}
