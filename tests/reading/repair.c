#include "geometry/mesh.h"
#include "geometry/weld.h"
#include "reading/outcome.h"
#include "support/solids.h"

#include <string.h>

static float *corners_of(GArray *triangles, size_t index) {
    return &g_array_index(triangles, float, 9 * index);
}

static void append_copy(GArray *triangles, size_t index) {
    float corners[9];
    memcpy(corners, corners_of(triangles, index), sizeof corners);
    g_array_append_vals(triangles, corners, 9);
}

static void turn_range(GArray *triangles, size_t first, size_t count) {
    turn_triangles(triangles, first);
    turn_triangles(triangles, first + count);
}

static void remove_range(GArray *triangles, size_t first, size_t count) {
    g_array_remove_range(triangles, (guint)(9 * first), (guint)(9 * count));
}

static void add_cube(GArray *triangles, double low, double high, bool inward) {
    add_box(triangles, (Vec3){low, low, low}, (Vec3){high, high, high});
    turn_range(triangles, triangles_count(triangles) - 12, inward ? 12 : 0);
}

static GArray *cube(void) {
    GArray *triangles = triangles_new();
    add_cube(triangles, 0, 10, false);
    return triangles;
}

/* `said` is what follows "Repaired the mesh: ", or NULL for no repair. */
static void assert_repair(const GArray *triangles, double volume_mm3, const char *said) {
    g_autoptr(Part) part = part_of(triangles);
    g_assert_true(part->closed && mesh_is_closed(part->mesh));
    g_assert_cmpfloat(fabs(mesh_volume_mm3(part->mesh) - volume_mm3), <, 1e-3 * volume_mm3);
    g_autofree char *note = said ? g_strconcat("Repaired the mesh: ", said, NULL) : NULL;
    g_assert_cmpstr(part->notes[0], ==, note);
}

static double volume_of(const GArray *triangles) {
    g_autoptr(Mesh) mesh = triangles_mesh(triangles);
    return mesh_volume_mm3(mesh);
}

static void test_sound_meshes_stay_as_they_are(void) {
    for (uint64_t seed = 0; seed < 200; seed++) {
        Random random = random_stream(seed, 0);
        g_autoptr(GArray) triangles = random_solid(&random);
        g_autoptr(Part) part = part_of(triangles);
        g_auto(Welder) welder = welder_make(triangles_count(triangles));
        welder_add(&welder, corners_of(triangles, 0), triangles_count(triangles));
        assert_same_mesh(part->mesh, welder_finish(&welder));
    }
}

static void test_scattered_damage_is_undone(void) {
    for (uint64_t seed = 0; seed < 200; seed++) {
        Random random = random_stream(seed, 0);
        g_autoptr(GArray) triangles = random_solid(&random);
        double volume_mm3 = volume_of(triangles);
        uint32_t count = (uint32_t)triangles_count(triangles);
        append_copy(triangles, random_below(&random, count));
        for (int i = 0; i < 2; i++)
            turn_range(triangles, random_below(&random, count + 1), 1);
        remove_range(triangles, random_below(&random, count), 1);
        g_autoptr(Part) part = part_of(triangles);
        if (!part->closed || fabs(mesh_volume_mm3(part->mesh) - volume_mm3) > 1e-4 * volume_mm3)
            g_test_fail_printf("seed %u: %g mm3, not %g", (unsigned)seed, mesh_volume_mm3(part->mesh),
                               volume_mm3);
    }
}

/* A bar on a stem that reaches into it. */
static void test_overhangs_of_a_flipped_t_face_down(void) {
    static const size_t flipped[][2] = {{0, 0}, {0, 24}, {0, 12}, {12, 12}, {17, 5}};
    size_t clean_contacts = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(flipped); i++) {
        g_autoptr(GArray) triangles = triangles_new();
        add_box(triangles, (Vec3){2, 0, 0}, (Vec3){4, 2, 4.5});
        add_box(triangles, (Vec3){0, 0, 4}, (Vec3){6, 2, 5});
        turn_range(triangles, flipped[i][0], flipped[i][1]);
        g_autoptr(Job) job = support_triangles(triangles, "lift=0");
        assert_verified(job);
        g_assert_cmpuint(job_part(job)->repairs.turned_triangles, ==, flipped[i][1]);
        g_assert_cmpfloat(mesh_bounds(job->supports->mesh).high.z, <, 4.5);
        clean_contacts = i ? clean_contacts : job->summary.contacts;
        /* A contact holds a circle 1.5 mm wide, so each arm of 2 by 2 mm needs at least two. */
        g_assert_cmpuint(job->summary.contacts, >=, 4);
        g_assert_cmpuint(job->summary.contacts + 2, >=, clean_contacts);
        g_assert_cmpuint(job->summary.contacts, <=, clean_contacts + 2);
    }
}

static void test_cavities(void) {
    g_autoptr(GArray) triangles = cube();
    add_cube(triangles, 2, 8, true);
    assert_repair(triangles, 784, NULL);
    turn_range(triangles, 14, 1);
    assert_repair(triangles, 784, "turned 1 flipped triangle.");
    turn_range(triangles, 14, 1);
    turn_triangles(triangles, 0);
    assert_repair(triangles, 784, "turned 24 flipped triangles.");
    add_cube(triangles, 4, 6, true); /* a ball in the cavity, inside out like the rest */
    assert_repair(triangles, 792, "turned 36 flipped triangles.");
    turn_range(triangles, 0, 24);
    assert_repair(triangles, 792, "turned 12 flipped triangles.");
}

static void test_only_the_outer_shell_inside_out(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_cube(triangles, 0, 10, true);
    add_cube(triangles, 2, 8, true);
    assert_repair(triangles, 784, "turned 12 flipped triangles.");
    g_autoptr(Part) part = part_of(triangles);
    assert_says(part->warnings, "taken for a cavity");
    add_cube(triangles, 20, 21, true); /* now every shell is inside out, including the buried one */
    assert_repair(triangles, 1217, "turned 36 flipped triangles.");
}

static void test_cavities_among_overlapping_shells(void) {
    for (int turns = 0; turns < 8; turns++) {
        g_autoptr(GArray) triangles = cube();
        add_box(triangles, (Vec3){9, 0, 0}, (Vec3){19, 10, 10});
        add_box(triangles, (Vec3){5, 2, 2}, (Vec3){15, 4, 4}); /* passes through both bodies */
        add_cube(triangles, 1, 3, false);
        add_cube(triangles, 2.5, 4.5, false); /* overlaps the previous cube */
        turn_triangles(triangles, 24);
        move_triangles(triangles, 0, (Vec3){1, 2, 3}, turns, (Vec3){0});
        assert_repair(triangles, 1944, NULL);
        turn_triangles(triangles, 0);
        assert_repair(triangles, 1944, "turned 60 flipped triangles.");
    }
}

static void test_a_shell_that_sticks_out_is_no_cavity(void) {
    g_autoptr(GArray) triangles = cube();
    add_cube(triangles, 5, 11, true);
    assert_repair(triangles, 1216, "turned 12 flipped triangles.");
}

static void test_doubles(void) {
    g_autoptr(GArray) triangles = cube();
    append_copy(triangles, 3);
    append_copy(triangles, 7);
    turn_triangles(triangles, 13);
    assert_repair(triangles, 1000, "dropped 2 doubled triangles.");
    for (int inward = 0; inward < 2; inward++) {
        remove_range(triangles, 12, triangles_count(triangles) - 12);
        add_cube(triangles, 0, 10, false);
        turn_range(triangles, 12, inward ? 12 : 0);
        assert_repair(triangles, 1000, "dropped 12 doubled triangles.");
    }
}

static void test_bodies_keep_the_faces_they_share(void) {
    g_autoptr(GArray) stacked = cube(), nested = cube(), plugged = cube();
    add_box(stacked, (Vec3){0, 0, 10}, (Vec3){10, 10, 15});
    assert_repair(stacked, 1500, NULL);
    add_box(nested, (Vec3){0, 0, 0}, (Vec3){10, 10, 5});
    assert_repair(nested, 1500, NULL);
    add_cube(plugged, 2, 8, true);
    add_cube(plugged, 2, 8, false);
    assert_repair(plugged, 1000, NULL);
}

static void test_slivers(void) {
    static const float slivers[18] = {0, 0, 0, 5, 0, 0, 10, 0, 0, 20, 0, 0, 21, 1, 1, 23, 3, 3};
    g_autoptr(GArray) triangles = cube();
    g_array_append_vals(triangles, slivers, 18);
    assert_repair(triangles, 1000, "dropped 2 degenerate triangles.");
}

static void test_gaps(void) {
    g_autoptr(GArray) triangles = cube();
    corners_of(triangles, 0)[0] = 0.002F;
    assert_repair(triangles, 1000, "welded 1 vertex to one nearby.");
    corners_of(triangles, 0)[0] = 0.05F;
    assert_repair(triangles, 1000, "closed 1 hole.");
}

/* Faces are split again and again while their neighbours are not, which leaves T-junctions. */
static void test_t_junctions(void) {
    g_autoptr(GArray) triangles = cube();
    append_copy(triangles, 0);
    corners_of(triangles, 0)[0] = corners_of(triangles, 12)[3] = 4;
    assert_repair(triangles, 1000, "closed 1 hole.");
    Random random = random_stream(1, 0);
    for (int cuts = 0; cuts < 30; cuts++) {
        size_t copy = triangles_count(triangles), face = random_below(&random, (uint32_t)copy);
        append_copy(triangles, face);
        float *one = corners_of(triangles, face), *other = corners_of(triangles, copy);
        for (int axis = 0; axis < 3; axis++)
            one[axis] = other[3 + axis] = 0.6F * one[axis] + 0.4F * one[3 + axis];
    }
    move_triangles(triangles, 0, (Vec3){1, 2, 3}, 1, (Vec3){0});
    g_autoptr(Part) part = part_of(triangles);
    g_assert_true(part->closed);
    g_assert_cmpfloat_with_epsilon(mesh_volume_mm3(part->mesh), 1000, 0.01);
    for (size_t face = 0; face < part->mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(part->mesh, face);
        g_assert_cmpfloat(vec_length(triangle_area_vector(&triangle)), >, 1e-3);
    }
}

static void test_small_holes_are_closed(void) {
    g_autoptr(GArray) ring = triangles_new(), box = cube(), rod = triangles_new();
    add_ring(ring, (Vec3){0}, 10, 3, 32);
    double volume_mm3 = volume_of(ring);
    remove_range(ring, 200, 6);
    remove_range(ring, 20, 1);
    assert_repair(ring, volume_mm3, "closed 2 holes.");
    remove_range(box, 11, 1);
    turn_triangles(box, 0);
    assert_repair(box, 1000, "turned 11 flipped triangles, closed 1 hole.");
    add_cone(rod, (Vec3){0}, 1, 200, (Vec3){0, 0, 100});
    volume_mm3 = volume_of(rod);
    for (size_t i = triangles_count(rod); i-- > 0;)
        if (corners_of(rod, i)[2] + corners_of(rod, i)[5] + corners_of(rod, i)[8] == 0)
            remove_range(rod, i, 1);
    assert_repair(rod, volume_mm3, "closed 1 hole.");
}

static void test_a_large_hole_is_capped(void) {
    g_autoptr(GArray) triangles = cube();
    remove_range(triangles, 10, 2);
    assert_repair(triangles, 1000, "closed 1 hole.");
    turn_triangles(triangles, 0);
    assert_repair(triangles, 1000, "turned 10 flipped triangles, closed 1 hole.");
    turn_triangles(triangles, 0);
    add_cube(triangles, 2, 8, true);
    assert_repair(triangles, 784, "closed 1 hole.");
    g_autoptr(Part) hollow = part_of(triangles);
    assert_says(hollow->warnings, "large opening");
}

static void remove_below(GArray *triangles, double z_mm) {
    for (size_t i = triangles_count(triangles); i-- > 0;)
        if (corners_of(triangles, i)[2] + corners_of(triangles, i)[5] + corners_of(triangles, i)[8] <
            3 * z_mm)
            remove_range(triangles, i, 1);
}

/* The upper half of a ring has two rims, and its cap must leave the middle open. */
static void test_a_cap_keeps_its_holes(void) {
    for (int sides = 12; sides <= 200; sides += 188) {
        g_autoptr(GArray) triangles = triangles_new();
        add_ring(triangles, (Vec3){0}, 4, 2, sides);
        double volume_mm3 = volume_of(triangles) / 2;
        remove_below(triangles, 0);
        assert_repair(triangles, volume_mm3, "closed 1 hole.");
        g_autoptr(Part) part = part_of(triangles);
        for (size_t face = 0; face < part->mesh->face_count; face++) {
            Triangle triangle = mesh_triangle(part->mesh, face);
            g_assert_cmpfloat(plan_distance(triangle_centre(&triangle), (Vec3){0}), >, 2.8);
        }
    }
}

static void test_the_cap_is_supported(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_ellipsoid(triangles, (Vec3){0}, (Vec3){3, 3, 3}, 16);
    remove_below(triangles, 0);
    g_autoptr(Job) job = support_triangles(triangles, "");
    assert_verified(job);
    g_assert_cmpuint(job->summary.contacts, >=, 16);
}

static void test_specks(void) {
    g_autoptr(GArray) triangles = cube();
    add_cube(triangles, 9.99, 10.01, false); /* a detail of the body */
    add_cube(triangles, 12, 12.3, false);
    assert_repair(triangles, 1000, NULL);
    add_cube(triangles, -30, -29.98, false);
    assert_repair(triangles, 1000, "dropped 1 shell too small to print.");
    add_cube(triangles, -29.99, -29.97, false);
    add_cube(triangles, 5, 5.02, true);
    assert_repair(triangles, 1000, "dropped 3 shells too small to print.");
    g_autoptr(Part) part = part_of(triangles);
    g_assert_cmpuint(part->mesh->face_count, ==, 36);

    g_autoptr(GArray) in_metres = triangles_new();
    add_cube(in_metres, 0, 0.05, false);
    add_cube(in_metres, 0.06, 0.062, false);
    assert_repair(in_metres, volume_of(in_metres), NULL);
}

/* A sheet of three strips, from the line x = z = `start` outward. */
static void add_sheet(GArray *triangles, float start, float bend, bool is_two_sided) {
    size_t first = triangles_count(triangles);
    for (int i = 0; i < 3; i++) {
        float x = start + 2 * (float)i, z = start + bend * (float)(i * i),
              next_z = z + bend * (float)(2 * i + 1);
        const float corners[18] = {x, 0, z, x + 2, 0,  next_z, x + 2, 10, next_z,
                                   x, 0, z, x + 2, 10, next_z, x,     10, z};
        g_array_append_vals(triangles, corners, 18);
    }
    for (size_t i = 0; is_two_sided && i < 6; i++)
        append_copy(triangles, first + i);
    turn_triangles(triangles, first + 6);
}

static void test_sheets(void) {
    static const float starts[] = {10, 12, 7}; /* on an edge of the cube, apart from it, and through it */
    for (size_t i = 0; i < 3 * G_N_ELEMENTS(starts); i++) {
        g_autoptr(GArray) triangles = cube();
        add_sheet(triangles, starts[i / 3], i % 3 == 2 ? 0.25F : 0, i % 3 > 0);
        g_autoptr(Part) part = part_of(triangles);
        g_test_message("case %zu", i);
        g_assert_cmpuint(part->mesh->face_count, ==, 12);
        g_assert_true(part->closed);
        g_autofree char *place =
            g_strdup_printf("sheet of no thickness, from (%d.00, 0.00,", (int)starts[i / 3]);
        assert_says(part->warnings, place);
    }
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/repair/sound-meshes-stay-as-they-are", test_sound_meshes_stay_as_they_are);
    g_test_add_func("/repair/scattered-damage-is-undone", test_scattered_damage_is_undone);
    g_test_add_func("/repair/overhangs-of-a-flipped-t-face-down", test_overhangs_of_a_flipped_t_face_down);
    g_test_add_func("/repair/cavities", test_cavities);
    g_test_add_func("/repair/only-the-outer-shell-inside-out", test_only_the_outer_shell_inside_out);
    g_test_add_func("/repair/cavities-among-overlapping-shells", test_cavities_among_overlapping_shells);
    g_test_add_func("/repair/a-shell-that-sticks-out-is-no-cavity",
                    test_a_shell_that_sticks_out_is_no_cavity);
    g_test_add_func("/repair/doubles", test_doubles);
    g_test_add_func("/repair/bodies-keep-the-faces-they-share", test_bodies_keep_the_faces_they_share);
    g_test_add_func("/repair/slivers", test_slivers);
    g_test_add_func("/repair/gaps", test_gaps);
    g_test_add_func("/repair/t-junctions", test_t_junctions);
    g_test_add_func("/repair/small-holes-are-closed", test_small_holes_are_closed);
    g_test_add_func("/repair/a-large-hole-is-capped", test_a_large_hole_is_capped);
    g_test_add_func("/repair/a-cap-keeps-its-holes", test_a_cap_keeps_its_holes);
    g_test_add_func("/repair/the-cap-is-supported", test_the_cap_is_supported);
    g_test_add_func("/repair/specks", test_specks);
    g_test_add_func("/repair/sheets", test_sheets);
    return g_test_run();
}
