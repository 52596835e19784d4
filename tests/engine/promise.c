/* Tests that random solids, in random poses and with random settings, keep the promise of docs/promise.md. */
#include "support/files.h"
#include "support/solids.h"

#include "generate/meshing/meshing.h"

/* On the part, the foot of a beam with a greater radius has an extra vertex under its axis. */
#define HEELED_RADIUS_MM 0.26

enum {
    GROUPS = 8,
    SOLIDS_PER_GROUP = 20
};

/* Checks the clearance of the beams that have no end on the part. It uses brute force, so as not to depend on
 * the engine's spatial searches. */
static void assert_trunks_clear(const Job *job) {
    double least_mm = job->settings.beam_diameter_mm / 2 + job->settings.clearance_mm;
    for (size_t i = 0; i < job->supports->beams.count; i++) {
        const Beam *beam = &job->supports->beams.items[i];
        const Node *top = supports_top(job->supports, beam), *bottom = supports_bottom(job->supports, beam);
        if (top->kind != NODE_JOINT || bottom->kind == NODE_PART_FOOT)
            continue;
        Segment axis = {top->at, bottom->at};
        for (size_t face = 0; face < job->placed->face_count; face++) {
            Triangle triangle = mesh_triangle(job->placed, face);
            g_assert_false(segment_near_triangle(axis, &triangle, least_mm));
        }
    }
}

/* A thick beam from a tip straight to the part has an extra vertex in both caps, and so two more faces. */
static void assert_few_faces(const Job *job) {
    const Supports *supports = job->supports;
    bool is_thick = job->settings.beam_diameter_mm / 2 > HEELED_RADIUS_MM;
    size_t total = 0;
    for (size_t i = 0; i < supports->beams.count; i++) {
        const Beam *beam = &supports->beams.items[i];
        bool has_both = is_thick && supports_top(supports, beam)->kind == NODE_TIP &&
                        supports_bottom(supports, beam)->kind == NODE_PART_FOOT;
        g_assert_cmpuint(beam->faces.count, <=, MAX_FACES_PER_BEAM + 2 * has_both);
        total += beam->faces.count;
    }
    g_assert_cmpuint(supports->mesh->face_count, ==, total);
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
        g_assert_true(mesh_is_closed(job->supports->mesh));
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
