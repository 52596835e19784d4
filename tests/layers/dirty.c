/* Supports, volume and layers must agree on what is solid, however dirty the mesh. */

#include "layers/plane/polygons.h"
#include "probes.h"
#include "suites.h"

#include <string.h>

#define LAYER_MM 0.1
#define TOLERANCE_MM 0.01

/* Dirty solids. */

static double between(Random *random, double low, double high) {
    return low + (high - low) * random_unit(random);
}

static Vec3 random_vector(Random *random, double low, double high) {
    double x = between(random, low, high), y = between(random, low, high);
    return (Vec3){x, y, between(random, low, high)};
}

static void append_copies(GArray *triangles, size_t first, size_t count) {
    for (size_t i = first; i < first + count; i++) {
        float corners[9];
        memcpy(corners, &g_array_index(triangles, float, 9 * i), sizeof corners);
        g_array_append_vals(triangles, corners, 9);
    }
}

/* Two boxes, one on the other or across a seam from it, that may share a cavity. */
static void add_stack(GArray *triangles, Random *random, Vec3 size) {
    double inset = random_chance(random, 0.5) ? 0 : between(random, -0.8, 0.2);
    double seam = random_chance(random, 0.5) ? 0 : between(random, 0, 0.009);
    add_box(triangles, vec_scale(size, -1), (Vec3){size.x, size.y, -seam / 2});
    add_box(triangles, (Vec3){inset - size.x, inset - size.y, seam / 2},
            (Vec3){size.x - inset, size.y - inset, size.z});
    if (random_chance(random, 0.5)) {
        size_t first = triangles_count(triangles);
        add_box(triangles, vec_scale(size, -0.7), vec_scale(size, 0.7));
        turn_triangles(triangles, first);
    }
}

/* Removes the faces from `first` on whose centres lie below a plane through the origin. */
static void open_up(GArray *triangles, size_t first, Vec3 normal) {
    for (size_t i = triangles_count(triangles); i-- > first;) {
        const float *at = &g_array_index(triangles, float, 9 * i);
        Vec3 sum = {at[0] + at[3] + at[6], at[1] + at[4] + at[7], at[2] + at[5] + at[8]};
        if (vec_dot(sum, normal) < 0)
            g_array_remove_range(triangles, (guint)(9 * i), 9);
    }
}

static void add_body(GArray *triangles, Random *random) {
    size_t first = triangles_count(triangles);
    Vec3 size = random_vector(random, 1, 2.5), origin = {0};
    uint32_t kind = random_below(random, 5);
    if (kind == 0)
        add_ellipsoid(triangles, origin, size, 12);
    else if (kind == 1)
        add_ring(triangles, origin, size.x + 0.5, size.y / 2, 12);
    else if (kind == 2)
        add_cone(triangles, origin, size.x, 8, (Vec3){0, 0, size.z + 1});
    else
        add_stack(triangles, random, size);
    if (kind < 3 && random_chance(random, 0.6))
        open_up(triangles, first, random_chance(random, 0.6) ? VEC_UP : random_vector(random, -1, 1));
    if (random_chance(random, 0.2))
        turn_triangles(triangles, first);
    Vec3 axis = random_vector(random, -1, 1), shift = random_vector(random, -2, 2);
    shift.z = LAYER_MM * (round(shift.z / LAYER_MM) + 0.5);
    move_triangles(triangles, first, axis, random_chance(random, 0.6) ? 0 : between(random, 0, M_PI), shift);
}

static void add_sheet(GArray *triangles, Random *random) {
    static const float square[18] = {0, 0, 0, 4, 0, 0, 4, 3, 0, 0, 0, 0, 4, 3, 0, 0, 3, 0};
    size_t first = triangles_count(triangles);
    g_array_append_vals(triangles, square, 18);
    if (random_chance(random, 0.5)) {
        append_copies(triangles, first, 2);
        turn_triangles(triangles, first + 2);
    }
    Vec3 axis = random_vector(random, -1, 1), shift = random_vector(random, -2, 2);
    move_triangles(triangles, first, axis, between(random, 0, M_PI), shift);
}

static GArray *dirty_solid(Random *random) {
    GArray *triangles = triangles_new();
    /* This post stands on the plate, so that the seams of level bodies lie where layers are cut. */
    if (random_chance(random, 0.5))
        add_box(triangles, (Vec3){0, 0, -5}, (Vec3){1, 1, 0});
    for (uint32_t bodies = 1 + random_below(random, 3); bodies > 0; bodies--)
        add_body(triangles, random);
    for (uint32_t copies = random_below(random, 4); copies > 0; copies--) {
        size_t count = triangles_count(triangles), face = random_below(random, (uint32_t)count);
        append_copies(triangles, face, 1);
        if (random_chance(random, 0.5))
            turn_triangles(triangles, count);
        if (random_chance(random, 0.5))
            g_array_remove_range(triangles, (guint)(9 * face), 9);
    }
    if (random_chance(random, 0.3))
        add_sheet(triangles, random);
    if (random_chance(random, 0.3)) {
        Vec3 at = random_vector(random, -9, 9);
        add_box(triangles, at, vec_add(at, (Vec3){0.01, 0.01, 0.01}));
    }
    return triangles;
}

/* The checks. */

static Drawing grown(const Drawing *drawing, double by_mm) {
    g_auto(Drawing) pieces = {0};
    for (size_t loop = 0; loop < drawing->loops.count;) {
        Drawing region = drawing_region(drawing, loop);
        g_assert_true(polygons_offset(&region, by_mm, TOLERANCE_MM, &pieces, NULL));
        loop += region.loops.count;
    }
    Drawing united = {0};
    g_assert_true(polygons_fill(&pieces, TOLERANCE_MM, &united, NULL));
    return united;
}

static double area_outside(const Drawing *drawing, const Drawing *other) {
    g_auto(Drawing) rest = {0};
    g_assert_true(polygons_subtract(drawing, other, TOLERANCE_MM, &rest, NULL));
    return drawing_area_mm2(&rest);
}

/* A layer starts in the air if a region of it has nothing under it, or if any of it lies much farther from
 * the layer below than a contact reaches. A region under the size of the spot is a corner that a cut only
 * grazes. */
static bool starts_in_air(const Drawing *layer, const Drawing *below, const Settings *settings) {
    for (size_t loop = 0; loop < layer->loops.count;) {
        Drawing region = drawing_region(layer, loop);
        loop += region.loops.count;
        double area_mm2 = drawing_area_mm2(&region), new_mm2 = area_outside(&region, below);
        bool is_apart = area_mm2 > squared(LAYER_MM) && new_mm2 > 0.999 * area_mm2;
        if (!is_apart && new_mm2 < 2)
            continue;
        g_auto(Drawing) near = grown(below, 2 * LAYER_MM + (is_apart ? 0 : 2 * settings->reach_mm));
        if (area_outside(&region, &near) > (is_apart ? 0.999 * area_mm2 : squared(LAYER_MM))) {
            Vec2 at = region.loops.items->bounds.low;
            g_test_message("%g mm2 from (%g, %g)", new_mm2, at.x, at.y);
            return true;
        }
    }
    return false;
}

/* The volume in which the solid that was supported has material, from points in the planes of the cuts. */
static double sampled_volume_mm3(const Solid *solid, const Slicer *slicer, Random *random) {
    enum {
        POINTS = 20000
    };
    Vec3 size = box_size(slicer->bounds);
    size_t inside = 0;
    for (size_t i = 0; i < POINTS; i++) {
        Vec3 at = vec_add(slicer->bounds.low, (Vec3){size.x * random_unit(random), 0, 0});
        at.y += size.y * random_unit(random);
        at.z = size.z * ((double)i + 0.5) / POINTS;
        inside += solid_contains(solid, at);
    }
    return size.x * size.y * size.z * (double)inside / POINTS;
}

static void check_layers(unsigned seed, const Job *job, Random *random) {
    g_autoptr(Slicer) slicer = slicer_for_job(job, &job->settings, NULL);
    double volumes_mm3[BODY_COUNT] = {0};
    g_auto(Drawing) below = {0};
    for (size_t index = 0; index < slicer->layer_count; index++) {
        g_auto(Slice) layer = {0};
        g_assert_true(slicer_cut(slicer, index, &layer, NULL));
        g_auto(Drawing) bodies = {0};
        for (Body body = 0; body < BODY_COUNT; body++) {
            volumes_mm3[body] += drawing_area_mm2(&layer.bodies[body]) * LAYER_MM;
            drawing_append(&bodies, &layer.bodies[body]);
        }
        Drawing whole = grown(&bodies, TOLERANCE_MM);
        if (index > 0 && starts_in_air(&whole, &below, &job->settings)) {
            g_test_message("seed %u: layer %zu starts in the air", seed, index + 1);
            g_test_fail();
        }
        drawing_clear(&below);
        below = whole;
    }
    /* A level face moves by up to half a layer, which counts for much in a short support. */
    double part_mm3 = sampled_volume_mm3(job->solid, slicer, random), supports_mm3 = job->summary.volume_mm3;
    if (fabs(volumes_mm3[BODY_PART] - part_mm3) > 0.1 * part_mm3 + 1 ||
        fabs(volumes_mm3[BODY_SUPPORTS] - supports_mm3) > 0.06 * supports_mm3 + 0.1) {
        g_test_message("seed %u: sliced %g and %g mm3, but measured %g and %g", seed, volumes_mm3[BODY_PART],
                       volumes_mm3[BODY_SUPPORTS], part_mm3, supports_mm3);
        g_test_fail();
    }
}

static void test_dirty_solids_are_built_on_something(void) {
    unsigned count = g_test_thorough() ? 200 : 40, checked = 0;
    for (unsigned seed = 0; seed < count; seed++) {
        Random random = random_stream(seed, 0);
        g_autoptr(GArray) triangles = dirty_solid(&random);
        g_autoptr(Job) job =
            support_triangles(triangles, seed % 2 ? "layer_height=0.1 lift=0" : "layer_height=0.1 lift=1");
        if (!job_verified(job)) {
            g_autofree char *fault = fault_describe(job->verdict->faults);
            g_test_message("seed %u is not verified: %s", seed, fault);
            continue;
        }
        check_layers(seed, job, &random);
        checked++;
    }
    g_assert_cmpuint(checked, >=, 3 * count / 4);
}

void add_dirty_tests(void) {
    g_test_add_func("/dirty/built-on-something", test_dirty_solids_are_built_on_something);
}
