/* Random solids in random poses with random settings all keep the promise. */
#include "support/files.h"
#include "support/solids.h"

#include "generate/meshing/rings.h"
#include "geometry/mesh.h"
#include "model/shells.h"

enum {
    GROUPS = 8,
    SOLIDS_PER_GROUP = 20
};

/* By brute force, with none of the engine's searches: trunks between joints keep their distance. */
static void assert_trunks_clear(const Job *job) {
    double least_mm = job->settings.beam_diameter_mm / 2 + job->settings.clearance_mm;
    for (size_t i = 0; i < job->supports->nodes.count; i++) {
        const TreeNode *top = &job->supports->nodes.items[i];
        if (top->kind != NODE_JOINT || job->supports->nodes.items[top->below].kind == NODE_PART_FOOT)
            continue;
        Segment beam = {top->at, job->supports->nodes.items[top->below].at};
        for (size_t face = 0; face < job->placed->face_count; face++) {
            Triangle triangle = mesh_triangle(job->placed, face);
            g_assert_false(segment_near_triangle(beam, &triangle, least_mm));
        }
    }
}

/* Only a stout beam from a tip straight to the part has both a peak and a heel, and so two more. */
static void assert_few_faces(const Job *job) {
    const TreeNode *nodes = job->supports->nodes.items;
    const uint32_t *first_face = g_bytes_get_data(job->first_faces, NULL);
    bool is_stout = job->settings.beam_diameter_mm / 2 > STOUT_RADIUS_MM;
    for (size_t i = 0; i < job->supports->nodes.count; i++) {
        bool has_both = is_stout && nodes[i].kind == NODE_TIP && nodes[nodes[i].below].kind == NODE_PART_FOOT;
        g_assert_cmpuint(first_face[i + 1] - first_face[i], <=, MAX_FACES_PER_BEAM + 2 * has_both);
    }
    g_assert_cmpuint(job->supports->mesh->face_count, ==, first_face[job->supports->nodes.count]);
}

static void test_group(gconstpointer data) {
    size_t contacts = 0;
    for (uint64_t i = 0; i < SOLIDS_PER_GROUP; i++) {
        uint64_t seed = (uint64_t)GPOINTER_TO_UINT(data) * SOLIDS_PER_GROUP + i;
        Random random = random_stream(seed, 0);
        g_autoptr(GArray) triangles = random_solid(&random);
        g_autofree char *changes = random_settings(&random);
        g_test_message("solid %" G_GUINT64_FORMAT ": %s", seed, changes);
        g_autoptr(Job) job = support_triangles(triangles, changes);
        assert_verified(job);
        assert_trunks_clear(job);
        g_assert_true(mesh_is_closed(job->supports));
        assert_few_faces(job);
        g_assert_cmpfloat(job->summary.lower_bound_mm, <=, job->summary.lattice_length_mm + 1e-3);
        contacts += job->summary.contacts;
    }
    g_assert_cmpuint(contacts, >, 500);
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    for (unsigned group = 0; group < GROUPS; group++) {
        g_autofree char *path = g_strdup_printf("/promise/random-solids-%u", group);
        g_test_add_data_func(path, GUINT_TO_POINTER(group), test_group);
    }
    return g_test_run();
}
