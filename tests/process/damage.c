/* Thick beams, braces, flares and the raft, damaged one way at a time: the verifier must name each fault. */
#include "analysis/verify/verify.h"
#include "models.h"

/* The porch, with two more pillars made by hand: one on the plate, past the shelf's edge at x = 7,
 * and one on the shelf. Each is a foot, two joints and a tip, in that order. */
typedef struct {
    Job *job;
    Forest *forest;
    int32_t on_plate, on_shelf;
    Rules rules;
    Shells shells; /* built on demand */
} Scene;

static int32_t add_pillar(Forest *forest, Vec3 foot, NodeKind kind) {
    int32_t first = forest_add(forest, (TreeNode){.at = foot, .below = NO_NODE, .kind = kind});
    for (int k = 0; k < 3; k++)
        forest_add(forest, (TreeNode){.at = {foot.x, foot.y, 7 + 1.5 * k},
                                      .normal = VEC_DOWN,
                                      .below = first + k,
                                      .kind = k < 2 ? NODE_JOINT : NODE_TIP});
    return first;
}

static Mesh *mesh_of(Scene *scene) {
    if (!scene->shells.mesh)
        scene->shells = shells_build(scene->forest, scene->job->solid, &scene->rules, &(Control){0});
    return scene->shells.mesh;
}

static void thicken(Scene *scene, int32_t node, double radius_mm) {
    scene->forest->nodes[node].radius_mm = radius_mm;
}

static TreeNode *add_brace(Scene *scene) {
    TreeNode brace = {.at = scene->forest->nodes[scene->on_plate + 2].at,
                      .below = scene->on_shelf + 1,
                      .kind = NODE_BRACE,
                      .held = scene->on_plate + 2};
    int32_t index = forest_add(scene->forest, brace);
    return &scene->forest->nodes[index];
}

/* The last shell is a pad of the raft, or with none a flare. */
static void shift_last_shell(Scene *scene, Vec3 shift) {
    Mesh *mesh = mesh_of(scene);
    const Struts *struts = scene->shells.struts;
    size_t sides = struts->raft.count ? struts->raft.items[struts->raft.count - 1].count : BEAM_SIDES;
    for (size_t vertex = mesh->vertex_count - 2 * sides; vertex < mesh->vertex_count; vertex++)
        mesh_set_vertex(mesh, vertex, vec_add(mesh_vertex(mesh, vertex), shift));
}

static void do_no_harm(Scene *scene) {
    thicken(scene, scene->on_plate + 1, 0.55);
    thicken(scene, scene->on_shelf + 1, 0.5);
    add_brace(scene);
}

static void thicken_against_the_shelf(Scene *scene) {
    thicken(scene, scene->on_plate + 1, 0.58);
}

static void thicken_only_the_mesh(Scene *scene) {
    thicken(scene, scene->on_plate + 1, 0.58);
    mesh_of(scene);
    thicken(scene, scene->on_plate + 1, 0.3);
}

static void thicken_above_a_thin_beam(Scene *scene) {
    thicken(scene, scene->on_plate + 2, 0.4);
}

static void thicken_a_foot_past_the_rim(Scene *scene) {
    thicken(scene, scene->on_shelf + 1, 1.2);
}

static void flatten_a_brace(Scene *scene) {
    add_brace(scene)->below = scene->on_shelf + 2;
}

static void detach_a_brace(Scene *scene) {
    add_brace(scene)->at.y += 0.6;
}

static void push_a_flare_into_the_post(Scene *scene) {
    scene->rules.raft_mm = 0;
    shift_last_shell(scene, (Vec3){-5.2, 0, 0});
}

static void push_the_raft_into_the_post(Scene *scene) {
    shift_last_shell(scene, (Vec3){-6, 0, 0});
}

static void lift_the_raft(Scene *scene) {
    shift_last_shell(scene, (Vec3){0, 0, 0.05});
}

static void sink_the_raft(Scene *scene) {
    shift_last_shell(scene, (Vec3){0, 0, -0.05});
}

static void push_the_raft_off_the_plate(Scene *scene) {
    shift_last_shell(scene, (Vec3){125, 0, 0});
}

static void open_the_raft(Scene *scene) {
    mesh_of(scene)->face_count--;
}

static void shrink_the_plate(Scene *scene) {
    scene->rules.raft_mm = scene->rules.foot_radius_mm = 0;
    scene->rules.plate.depth_mm = 4;
}

typedef struct {
    const char *path;
    void (*apply)(Scene *scene);
    FaultKind fault; /* FAULT_KIND_COUNT for none */
} Damage;

static void test_damage(gconstpointer data) {
    const Damage *damage = data;
    g_autoptr(GArray) porch = model_porch();
    Scene scene = {.job =
                       support_with_preset(porch, "lpbf-sturdy", "lift=0 raft=true method=cone reach=1.5")};
    scene.forest = forest_copy(scene.job->forest);
    scene.on_plate = add_pillar(scene.forest, (Vec3){7.7, 3, 0}, NODE_PLATE_FOOT);
    scene.on_shelf = add_pillar(scene.forest, (Vec3){6.4, 3, 5.3}, NODE_PART_FOOT);
    scene.rules = rules_of(&scene.job->settings);
    damage->apply(&scene);
    mesh_of(&scene);
    g_autoptr(Verdict) verdict =
        verify(scene.job->solid, scene.forest, &scene.shells, &scene.rules, &(Control){0});
    if (damage->fault == FAULT_KIND_COUNT)
        g_assert_cmpuint(verdict->count, ==, 0);
    else
        g_assert_cmpuint(count_faults(verdict, damage->fault), >, 0);
    shells_clear(&scene.shells);
    forest_unref(scene.forest);
    job_free(scene.job);
}

void add_damage_tests(void) {
    static const Damage damages[] = {
        {"/damage/none", do_no_harm, FAULT_KIND_COUNT},
        {"/damage/thick-beam", thicken_against_the_shelf, FAULT_CLEARANCE},
        {"/damage/thick-mesh", thicken_only_the_mesh, FAULT_CLEARANCE},
        {"/damage/thick-on-thin", thicken_above_a_thin_beam, FAULT_FLAT_BEAM},
        {"/damage/thick-foot", thicken_a_foot_past_the_rim, FAULT_LOOSE_BEAM},
        {"/damage/flat-brace", flatten_a_brace, FAULT_FLAT_BEAM},
        {"/damage/loose-brace", detach_a_brace, FAULT_LOOSE_BEAM},
        {"/damage/flare-in-part", push_a_flare_into_the_post, FAULT_CLEARANCE},
        {"/damage/raft-in-part", push_the_raft_into_the_post, FAULT_CLEARANCE},
        {"/damage/raft-in-air", lift_the_raft, FAULT_FLAT_BEAM},
        {"/damage/raft-below-plate", sink_the_raft, FAULT_BELOW_PLATE},
        {"/damage/raft-off-plate", push_the_raft_off_the_plate, FAULT_OFF_PLATE},
        {"/damage/raft-open", open_the_raft, FAULT_OPEN_SHELL},
        {"/damage/beam-off-plate", shrink_the_plate, FAULT_OFF_PLATE},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(damages); i++)
        g_test_add_data_func(damages[i].path, &damages[i], test_damage);
}
