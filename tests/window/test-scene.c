/* Scenes, made from jobs that are put together by hand. */
#include "render/scene.h"
#include "render/surface.h"

/* Two faces that meet along the y axis: the first level and facing down, the second rising from it. */
static Mesh *fold_new(double angle_deg) {
    Mesh *mesh = mesh_new(4, 2);
    mesh_set_vertex(mesh, 1, (Vec3){0, 1, 0});
    mesh_set_vertex(mesh, 2, (Vec3){-1, 0, 0});
    mesh_set_vertex(mesh, 3, (Vec3){cos(radians(angle_deg)), 0, sin(radians(angle_deg))});
    const uint32_t faces[2][3] = {{1, 0, 2}, {0, 1, 3}};
    for (int corner = 0; corner < 6; corner++)
        mesh->faces[corner / 3][corner % 3] = faces[corner / 3][corner % 3];
    return mesh;
}

static size_t items_in(const Scene *scene, SceneArray array, size_t item_size) {
    return scene->arrays[array] ? g_bytes_get_size(scene->arrays[array]) / item_size : 0;
}

static void test_sharp_edges_stay_crisp(void) {
    g_autoptr(Mesh) sharp = fold_new(90);
    g_autoptr(GBytes) sharp_bytes = surface_vertices(sharp, (int8_t[2]){0});
    g_autoptr(GBytes) crease = surface_creases(sharp);
    const SurfaceVertex *vertices = g_bytes_get_data(sharp_bytes, NULL);
    g_assert_cmpint((int)vertices[0].normal[2], ==, -127);
    g_assert_cmpint((int)vertices[4].normal[0], ==, 127);
    g_assert_cmpuint(g_bytes_get_size(crease), ==, 6 * sizeof(float));

    g_autoptr(Mesh) gentle = fold_new(20);
    g_autoptr(GBytes) gentle_bytes = surface_vertices(gentle, (int8_t[2]){0});
    vertices = g_bytes_get_data(gentle_bytes, NULL);
    g_assert_cmpint((int)vertices[0].normal[0], ==, lround(127 * sin(radians(10))));
    g_assert_cmpmem(vertices[0].normal, 3, vertices[4].normal, 3);
    g_assert_null(surface_creases(gentle));
}

static void test_overhangs_are_graded_by_angle(void) {
    g_autoptr(Mesh) mesh = fold_new(30);
    for (uint8_t second = 0; second < 2; second++) {
        g_autoptr(Overhangs) overhangs = g_atomic_rc_box_new0(Overhangs);
        overhangs->face_flags = g_bytes_new((uint8_t[]){1, second}, 2);
        Job job = {.settings = settings_defaults(), .placed = mesh, .overhangs = overhangs};
        g_autoptr(Scene) scene = scene_new(&job, (Preview){0}, NULL);
        const SurfaceVertex *vertices = g_bytes_get_data(scene->arrays[ARRAY_PART], NULL);
        g_assert_cmpint((int)vertices[0].tint, ==, TINT_FIRST);
        g_assert_cmpint((int)vertices[3].tint, ==, second ? TINT_FIRST + 67 : TINT_PLAIN);
    }
}

static void test_lattice_is_pruned_and_then_gone(void) {
    const float beams[3][6] = {{0, 0, 1, 0, 0, 0}, {1, 0, 1, 1, 0, 0}, {2, 0, 1, 2, 0, 0}};
    g_autoptr(Mesh) mesh = fold_new(90);
    g_autoptr(GBytes) lattice = g_bytes_new(beams, sizeof beams);
    g_autoptr(GBytes) alive = g_bytes_new((uint8_t[]){0, 255, 1}, 3);
    g_autoptr(Forest) forest = forest_new();
    Job job = {.settings = settings_defaults(), .placed = mesh, .lattice_beams = lattice};

    g_autoptr(Scene) full = scene_new(&job, (Preview){0}, NULL);
    g_assert_cmpuint(items_in(full, ARRAY_LATTICE, sizeof beams[0]), ==, 3);
    g_autoptr(Scene) pruned = scene_new(&job, (Preview){.alive = alive}, full);
    g_autoptr(GBytes) survivor = g_bytes_new(beams[1], sizeof beams[1]);
    g_assert_true(g_bytes_equal(pruned->arrays[ARRAY_LATTICE], survivor));
    g_assert_null(pruned->arrays[ARRAY_LATTICE_OF_SOME]);
    g_assert_cmpuint(items_in(pruned, ARRAY_LATTICE_OF_FEW, sizeof beams[0]), ==, 1);
    g_assert_true(pruned->arrays[ARRAY_PART] == full->arrays[ARRAY_PART]);
    job.straightened = forest;
    g_autoptr(Scene) finished = scene_new(&job, (Preview){0}, pruned);
    g_assert_null(finished->arrays[ARRAY_LATTICE]);
}

static void test_trapped_beams_are_set_apart(void) {
    g_autoptr(Mesh) mesh = fold_new(90);
    g_autoptr(Supports) supports = supports_new();
    g_autoptr(Access) access = g_atomic_rc_box_new0(Access);
    access->beam_is_trapped = g_memdup2((bool[]){false, false, true}, 3 * sizeof(bool));
    Job job = {.settings = settings_defaults(), .placed = mesh, .generated = supports, .access = access};
    for (int x = 0; x < 3; x++) {
        int32_t foot = supports_add_node(supports, (Node){.at = {x, 0, 0}, .kind = NODE_PART_FOOT});
        int32_t tip = supports_add_node(supports, (Node){.at = {x, 0, 5}, .kind = NODE_TIP});
        supports_add_beam(supports, tip, foot, job.settings.beam_diameter_mm / 2);
    }
    g_autoptr(Scene) scene = scene_new(&job, (Preview){0}, NULL);
    g_assert_cmpuint(items_in(scene, ARRAY_SUPPORTS, sizeof(Rod)), ==, 2);
    g_assert_cmpuint(items_in(scene, ARRAY_TRAPPED, sizeof(Rod)), ==, 1);
    const Rod *rod = g_bytes_get_data(scene->arrays[ARRAY_TRAPPED], NULL);
    g_assert_cmpfloat(rod->upper.at[0], ==, 2);
    g_assert_cmpfloat(rod->upper.radius_mm, ==, job.settings.beam_diameter_mm / 2);
}

static void test_contacts_follow_sliding_tips(void) {
    g_autoptr(Mesh) mesh = fold_new(90);
    g_autoptr(Contacts) contacts = contacts_new(1);
    contacts->items[0] = (Contact){.at = {1, 0, 5}, .normal = VEC_DOWN};
    g_autoptr(Forest) forest = forest_new();
    int32_t foot = forest_add(forest, (TreeNode){.below = NO_NODE, .kind = NODE_PLATE_FOOT});
    forest_add(forest, (TreeNode){.at = {2, 0, 5}, .normal = VEC_DOWN, .below = foot, .kind = NODE_TIP});
    Job job = {.settings = settings_defaults(), .placed = mesh, .contacts = contacts};
    for (int x = 1; x <= 2; x++) {
        job.straightened = x == 2 ? forest : NULL;
        g_autoptr(Scene) scene = scene_new(&job, (Preview){0}, NULL);
        g_assert_cmpuint(items_in(scene, ARRAY_CONTACTS, sizeof(Rod)), ==, 1);
        const Rod *mark = g_bytes_get_data(scene->arrays[ARRAY_CONTACTS], NULL);
        g_assert_cmpfloat(mark->upper.at[0], ==, x);
    }
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/scene/creases", test_sharp_edges_stay_crisp);
    g_test_add_func("/scene/overhangs", test_overhangs_are_graded_by_angle);
    g_test_add_func("/scene/lattice", test_lattice_is_pruned_and_then_gone);
    g_test_add_func("/scene/trapped", test_trapped_beams_are_set_apart);
    g_test_add_func("/scene/contacts", test_contacts_follow_sliding_tips);
    return g_test_run();
}
