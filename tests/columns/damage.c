/* Damages verified columns in one way at a time. The verifier must name each fault, and its place. */
#include "scenes.h"

typedef struct {
    const Job *job;
    Supports *supports; /* a copy to damage, with a mesh of its own */
    Settings settings;
} Scene;

static const Vec3 under_shelf = {4.1, 2.1, 6}, over_shelf = {4.1, 2.1, 14}, needle = {13, 4, 9};

/* The copy has room for one more box. */
static Mesh *copy_of(const Mesh *original) {
    Mesh *mesh = mesh_new(original->vertex_count + 8, original->face_count + 12);
    for (mesh->vertex_count = 0; mesh->vertex_count < original->vertex_count; mesh->vertex_count++)
        mesh_set_vertex(mesh, mesh->vertex_count, mesh_vertex(original, mesh->vertex_count));
    mesh->face_count = original->face_count;
    for (size_t corner = 0; corner < 3 * original->face_count; corner++)
        mesh->faces[corner / 3][corner % 3] = original->faces[corner / 3][corner % 3];
    return mesh;
}

static void set_up(Scene *scene, gconstpointer job) {
    scene->job = job;
    scene->supports = supports_copy(scene->job->supports);
    mesh_unref(scene->supports->mesh);
    scene->supports->mesh = copy_of(scene->job->supports->mesh);
    scene->settings = scene->job->settings;
}

static void tear_down(Scene *scene, G_GNUC_UNUSED gconstpointer job) {
    supports_unref(scene->supports);
}

static Verdict *verdict_on(const Scene *scene) {
    return verify_in_job(scene->supports, scene->job, &scene->settings);
}

static void assert_fault(const Scene *scene, FaultKind kind, Vec3 near, double within_mm) {
    g_autoptr(Verdict) verdict = verdict_on(scene);
    size_t found = 0;
    for (const Fault *fault = verdict->faults; fault < verdict->faults + verdict->count; fault++)
        found += fault->kind == kind && vec_distance(fault->at, near) <= within_mm;
    g_assert_cmpuint(found, >, 0);
}

/* Finds the column under the point, and moves its vertices that lie between the two heights. */
static void shift(Scene *scene, Vec3 point, double low_z, double high_z, Vec3 by) {
    const SupportSolid *column = column_under(scene->job, point, 0.21);
    const Mesh *original = scene->job->supports->mesh;
    for (size_t corner = 0; corner < 3 * (size_t)column->faces.count; corner++) {
        uint32_t vertex = original->faces[column->faces.first + corner / 3][corner % 3];
        Vec3 at = mesh_vertex(original, vertex);
        if (at.z >= low_z && at.z <= high_z)
            mesh_set_vertex(scene->supports->mesh, vertex, vec_add(at, by));
    }
}

/* Adds a box to the supports, as a post. */
static void add_block(Scene *scene, Vec3 low, Vec3 high) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, low, high);
    g_autoptr(Part) box = part_of(triangles);
    Mesh *mesh = scene->supports->mesh;
    LIST_ADD(&scene->supports->solids,
             (SupportSolid){.kind = SOLID_POST, .faces = {(uint32_t)mesh->face_count, 12}});
    for (size_t face = 0; face < 12; face++, mesh->face_count++)
        for (int k = 0; k < 3; k++)
            mesh->faces[mesh->face_count][k] = (uint32_t)mesh->vertex_count + box->mesh->faces[face][k];
    for (size_t vertex = 0; vertex < 8; vertex++)
        mesh_set_vertex(mesh, mesh->vertex_count++, mesh_vertex(box->mesh, vertex));
}

static void test_an_extra_pillar_is_no_fault(Scene *scene, G_GNUC_UNUSED gconstpointer job) {
    add_block(scene, (Vec3){-2, 3, 0}, (Vec3){-0.31, 4, 10});
    g_autoptr(Verdict) verdict = verdict_on(scene);
    g_assert_cmpuint(verdict->count, ==, 0);
}

/* The same box as above, but no solid owns its faces. */
static void test_faces_of_no_solid(Scene *scene, G_GNUC_UNUSED gconstpointer job) {
    add_block(scene, (Vec3){-2, 3, 0}, (Vec3){-0.31, 4, 10});
    scene->supports->solids.count--;
    assert_fault(scene, FAULT_OPEN_SHELL, (Vec3){-1.15, 3.5, 0}, 1);
}

static void test_low_head(Scene *scene, G_GNUC_UNUSED gconstpointer job) {
    shift(scene, under_shelf, 1, 6, (Vec3){0, 0, -0.1});
    assert_fault(scene, FAULT_UNSUPPORTED, under_shelf, 4);
}

static void test_head_within_the_gap(Scene *scene, G_GNUC_UNUSED gconstpointer job) {
    shift(scene, under_shelf, 1, 6, (Vec3){0, 0, 0.03});
    assert_fault(scene, FAULT_CLEARANCE, under_shelf, 4);
}

static void test_head_through_the_shelf(Scene *scene, G_GNUC_UNUSED gconstpointer job) {
    shift(scene, under_shelf, 1, 6, (Vec3){0, 0, 0.6});
    assert_fault(scene, FAULT_PIERCED_WALL, under_shelf, 4);
}

static void test_foot_in_the_shelf(Scene *scene, G_GNUC_UNUSED gconstpointer job) {
    shift(scene, over_shelf, 6, 6.16, (Vec3){0, 0, -0.05});
    assert_fault(scene, FAULT_PIERCED_WALL, column_under(scene->job, over_shelf, 0.21)->foot, 2);
}

static void test_foot_in_mid_air(Scene *scene, G_GNUC_UNUSED gconstpointer job) {
    shift(scene, under_shelf, 0, 0, (Vec3){0, 0, 0.05});
    assert_fault(scene, FAULT_LOOSE_BEAM, column_under(scene->job, under_shelf, 0.21)->foot, 2);
    assert_fault(scene, FAULT_UNSUPPORTED, under_shelf, 4);
}

static void test_short_post(Scene *scene, G_GNUC_UNUSED gconstpointer job) {
    shift(scene, needle, 8.7, 10, (Vec3){0, 0, -0.22});
    assert_fault(scene, FAULT_ISLAND, needle, 0.01);
}

static void test_flat_heads(Scene *scene, G_GNUC_UNUSED gconstpointer job) {
    scene->settings.angle_deg = 48;
    assert_fault(scene, FAULT_FLAT_BEAM, under_shelf, 5);
}

static void test_beside_the_wall(Scene *scene, G_GNUC_UNUSED gconstpointer job) {
    add_block(scene, (Vec3){-2, 3, 0}, (Vec3){-0.25, 4, 10});
    assert_fault(scene, FAULT_CLEARANCE, (Vec3){0, 3.5, 5}, 5.1);
}

static void test_buried(Scene *scene, G_GNUC_UNUSED gconstpointer job) {
    add_block(scene, (Vec3){0.5, 3, 1}, (Vec3){1, 4, 2});
    assert_fault(scene, FAULT_PIERCED_WALL, (Vec3){0.75, 3.5, 1.5}, 1);
}

static void test_open_and_inverted(Scene *scene, G_GNUC_UNUSED gconstpointer job) {
    add_block(scene, (Vec3){-2, 3, 0}, (Vec3){-1, 4, 1});
    Mesh *mesh = scene->supports->mesh;
    for (size_t vertex = mesh->vertex_count - 8; vertex < mesh->vertex_count; vertex++)
        mesh->vertices[vertex][0] = -3 - mesh->vertices[vertex][0];
    assert_fault(scene, FAULT_INVERTED_SHELL, (Vec3){-1.5, 3.5, 0.5}, 1);
    mesh->face_count--;
    scene->supports->solids.items[scene->supports->solids.count - 1].faces.count--;
    assert_fault(scene, FAULT_OPEN_SHELL, (Vec3){-1.5, 3.5, 0.5}, 1);
}

static void test_off_the_plate(Scene *scene, G_GNUC_UNUSED gconstpointer job) {
    add_block(scene, (Vec3){-3, 3, -0.1}, (Vec3){-2, 4, 1});
    scene->settings.plate_width_mm = 20;
    assert_fault(scene, FAULT_BELOW_PLATE, (Vec3){-2.5, 3.5, 0}, 1);
    assert_fault(scene, FAULT_OFF_PLATE, (Vec3){-3, 3.5, 0.5}, 1);
}

static void test_barred_foot(Scene *scene, G_GNUC_UNUSED gconstpointer job) {
    scene->settings.plate_only = true;
    assert_fault(scene, FAULT_BARRED_FOOT, column_under(scene->job, over_shelf, 0.21)->foot, 3);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_autoptr(GArray) triangles = shelves_with_needle();
    g_autoptr(Job) job = support_triangles(triangles, FILAMENT);
    g_test_add("/damage/none", Scene, job, set_up, test_an_extra_pillar_is_no_fault, tear_down);
    g_test_add("/damage/faces-of-no-solid", Scene, job, set_up, test_faces_of_no_solid, tear_down);
    g_test_add("/damage/low-head", Scene, job, set_up, test_low_head, tear_down);
    g_test_add("/damage/head-within-the-gap", Scene, job, set_up, test_head_within_the_gap, tear_down);
    g_test_add("/damage/head-through-the-shelf", Scene, job, set_up, test_head_through_the_shelf, tear_down);
    g_test_add("/damage/foot-in-the-shelf", Scene, job, set_up, test_foot_in_the_shelf, tear_down);
    g_test_add("/damage/foot-in-mid-air", Scene, job, set_up, test_foot_in_mid_air, tear_down);
    g_test_add("/damage/short-post", Scene, job, set_up, test_short_post, tear_down);
    g_test_add("/damage/flat-heads", Scene, job, set_up, test_flat_heads, tear_down);
    g_test_add("/damage/beside-the-wall", Scene, job, set_up, test_beside_the_wall, tear_down);
    g_test_add("/damage/buried", Scene, job, set_up, test_buried, tear_down);
    g_test_add("/damage/open-and-inverted", Scene, job, set_up, test_open_and_inverted, tear_down);
    g_test_add("/damage/off-the-plate", Scene, job, set_up, test_off_the_plate, tear_down);
    g_test_add("/damage/barred-foot", Scene, job, set_up, test_barred_foot, tear_down);
    return g_test_run();
}
