/* Damages thick beams, braces, flares and the raft in one way at a time. The verifier must name each fault.
 */
#include "generate/meshing/meshing.h"
#include "models.h"

/* The porch's supports, with two more pillars: one on the plate, just past the shelf's edge at x = 7, and one
 * on the shelf. Each pillar is four consecutive nodes: a foot, two joints and a tip. */
typedef struct {
    Job *job;
    Supports *supports;         /* a copy to damage, unmeshed until mesh_of is called */
    int32_t on_plate, on_shelf; /* the feet of the two pillars */
    Settings settings;
} Scene;

static Supports *unmeshed_copy(const Supports *meshed) {
    Supports *supports = supports_new();
    for (size_t i = 0; i < meshed->nodes.count; i++)
        supports_add_node(supports, meshed->nodes.items[i]);
    for (size_t i = 0; i < meshed->beams.count; i++)
        LIST_ADD(&supports->beams, meshed->beams.items[i]);
    return supports;
}

static int32_t add_pillar(Scene *scene, Vec3 at, NodeKind kind) {
    int32_t foot = supports_add_node(scene->supports, (Node){.at = at, .kind = kind});
    for (int k = 0; k < 3; k++) {
        Node node = {
            .at = {at.x, at.y, 7 + 1.5 * k}, .normal = VEC_DOWN, .kind = k < 2 ? NODE_JOINT : NODE_TIP};
        supports_add_beam(scene->supports, supports_add_node(scene->supports, node), foot + k,
                          scene->settings.beam_diameter_mm / 2);
    }
    return foot;
}

static Mesh *mesh_of(Scene *scene) {
    if (!scene->supports->struts) {
        Rules rules = rules_of(&scene->settings);
        g_autoptr(Supports) unmeshed = scene->supports;
        scene->supports =
            meshing_run(unmeshed, scene->job->solid, scene->job->obstacle, &rules, &(Control){0});
    }
    return scene->supports->mesh;
}

static void thicken(Scene *scene, int32_t node, double radius_mm) {
    beam_below(scene->supports, node)->radius_mm = radius_mm;
}

/* Adds a brace from the upper joint of one pillar to the lower joint of the other. */
static Beam *add_brace(Scene *scene) {
    int32_t index = supports_add_beam(scene->supports, scene->on_plate + 2, scene->on_shelf + 1,
                                      scene->settings.beam_diameter_mm / 2);
    Beam *brace = &scene->supports->beams.items[index];
    brace->is_brace = true;
    return brace;
}

/* The vertices of a shell are consecutive. */
static void shift_shell(Mesh *mesh, FaceRange faces, Vec3 shift) {
    uint32_t first = UINT32_MAX, last = 0;
    for (uint32_t edge = 3 * faces.first; edge < 3 * (faces.first + faces.count); edge++) {
        first = MIN(first, mesh_edge_start(mesh, edge));
        last = MAX(last, mesh_edge_start(mesh, edge));
    }
    for (uint32_t vertex = first; vertex <= last; vertex++)
        mesh_set_vertex(mesh, vertex, vec_add(mesh_vertex(mesh, vertex), shift));
}

static void add_shifted_brace(Scene *scene, Vec3 shift) {
    add_brace(scene);
    Mesh *mesh = mesh_of(scene);
    shift_shell(mesh, scene->supports->beams.items[scene->supports->beams.count - 1].faces, shift);
}

/* The last footing is a pad of the raft, or a flare if there is no raft. */
static SupportSolid *last_footing(Scene *scene) {
    mesh_of(scene);
    g_assert_cmpuint(scene->supports->solids.count, >, 0);
    return &scene->supports->solids.items[scene->supports->solids.count - 1];
}

static void shift_last_footing(Scene *scene, Vec3 shift) {
    FaceRange faces = last_footing(scene)->faces;
    shift_shell(scene->supports->mesh, faces, shift);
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
    add_brace(scene)->bottom = scene->on_shelf + 2;
}

/* The shell slides down the brace's axis, and so no longer reaches the upper joint. */
static void detach_a_brace(Scene *scene) {
    add_shifted_brace(scene, vec_scale(vec_unit((Vec3){-1.3, 0, -1.5}), 0.6));
}

/* The shell leaves the axis for which the clearance was checked. */
static void push_a_brace_aside(Scene *scene) {
    add_shifted_brace(scene, (Vec3){0, 0.6, 0});
}

static void push_a_flare_into_the_post(Scene *scene) {
    scene->settings.raft = false;
    shift_last_footing(scene, (Vec3){-5.2, 0, 0});
}

static void push_the_raft_into_the_post(Scene *scene) {
    shift_last_footing(scene, (Vec3){-6, 0, 0});
}

static void lift_the_raft(Scene *scene) {
    shift_last_footing(scene, (Vec3){0, 0, 0.05});
}

static void sink_the_raft(Scene *scene) {
    shift_last_footing(scene, (Vec3){0, 0, -0.05});
}

static void push_the_raft_off_the_plate(Scene *scene) {
    shift_last_footing(scene, (Vec3){125, 0, 0});
}

static void open_the_raft(Scene *scene) {
    last_footing(scene)->faces.count--;
    scene->supports->mesh->face_count--;
}

/* The pad stays in the mesh, but no solid owns its faces. */
static void disown_the_raft(Scene *scene) {
    mesh_of(scene);
    scene->supports->solids.count--;
}

static void shrink_the_plate(Scene *scene) {
    settings_change(&scene->settings, "raft=false foot_diameter=0 plate_depth=4");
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
    scene.settings = scene.job->settings;
    scene.supports = unmeshed_copy(scene.job->supports);
    scene.on_plate = add_pillar(&scene, (Vec3){7.7, 3, 0}, NODE_PLATE_FOOT);
    scene.on_shelf = add_pillar(&scene, (Vec3){6.4, 3, 5.3}, NODE_PART_FOOT);
    damage->apply(&scene);
    mesh_of(&scene);
    g_autoptr(Verdict) verdict = verify_in_job(scene.supports, scene.job, &scene.settings);
    if (damage->fault == FAULT_KIND_COUNT)
        g_assert_cmpuint(verdict->count, ==, 0);
    else
        g_assert_cmpuint(count_faults(verdict, damage->fault), >, 0);
    supports_unref(scene.supports);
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
        {"/damage/brace-off-axis", push_a_brace_aside, FAULT_CLEARANCE},
        {"/damage/flare-in-part", push_a_flare_into_the_post, FAULT_CLEARANCE},
        {"/damage/raft-in-part", push_the_raft_into_the_post, FAULT_CLEARANCE},
        {"/damage/raft-in-air", lift_the_raft, FAULT_FLAT_BEAM},
        {"/damage/raft-below-plate", sink_the_raft, FAULT_BELOW_PLATE},
        {"/damage/raft-off-plate", push_the_raft_off_the_plate, FAULT_OFF_PLATE},
        {"/damage/raft-open", open_the_raft, FAULT_OPEN_SHELL},
        {"/damage/raft-of-no-solid", disown_the_raft, FAULT_OPEN_SHELL},
        {"/damage/beam-off-plate", shrink_the_plate, FAULT_OFF_PLATE},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(damages); i++)
        g_test_add_data_func(damages[i].path, &damages[i], test_damage);
}
