#include "render/scene.h"

#include "generate/overhangs.h"
#include "model/plate.h"
#include "render/bodies.h"
#include "render/rods.h"
#include "render/surface.h"

#include <string.h>

#define MOST_LATTICE_LINES 60000 /* more would be only a haze, and slow to draw */
/* A plate with no set size is drawn this share of the part's diagonal beyond the part. */
#define PLATE_MARGIN_SHARE 0.12

static void scene_clear(Scene *scene) {
    job_free(scene->job);
    supports_unref(scene->supports);
    g_free(scene->solid_bounds);
    for (int layer = 0; layer < LAYER_COUNT; layer++)
        g_bytes_unref(scene->layers[layer]);
    finding_list_clear(&scene->findings);
}

DEFINE_SHARED(Scene, scene, scene_clear)

/* Fibonacci hashing spreads the indices evenly from 0 to 1, so that a thinned lattice has no stripes and does
 * not flicker. */
static double scattered(size_t index) {
    return (uint32_t)(index * 2654435769U) / (double)UINT32_MAX;
}

static GBytes *lattice_layer(GBytes *beams, GBytes *alive_bytes) {
    const size_t beam_size = 6 * sizeof(float);
    size_t count = g_bytes_get_size(beams) / beam_size;
    const guint8 *ends = g_bytes_get_data(beams, NULL);
    const guint8 *alive = alive_bytes ? g_bytes_get_data(alive_bytes, NULL) : NULL;
    double share_drawn = MOST_LATTICE_LINES / greater((double)count, 1);
    GByteArray *lines = g_byte_array_new();
    for (size_t beam = 0; beam < count; beam++)
        if ((!alive || alive[beam]) && scattered(beam) <= share_drawn)
            g_byte_array_append(lines, ends + beam * beam_size, beam_size);
    return layer_from(lines);
}

static void add_point(GByteArray *points, Vec3 at) {
    const float point[] = {(float)at.x, (float)at.y, (float)at.z};
    g_byte_array_append(points, (const guint8 *)point, sizeof point);
}

static GBytes *fault_layer(const Verdict *verdict) {
    GByteArray *points = g_byte_array_new();
    for (size_t i = 0; verdict && i < verdict->count; i++)
        add_point(points, verdict->faults[i].at);
    return layer_from(points);
}

static GBytes *weak_layer(const Strength *strength) {
    GByteArray *points = g_byte_array_new();
    for (size_t i = 0; strength && i < strength->warning_count; i++)
        add_point(points, strength->warnings[i].at);
    return layer_from(points);
}

static GBytes *island_layer(const Overhangs *overhangs) {
    GByteArray *points = g_byte_array_new();
    for (size_t i = 0; i < overhangs->islands.count; i++)
        add_point(points, overhangs->islands.items[i].at);
    return layer_from(points);
}

static int8_t *tint_part(Scene *scene) {
    const Job *job = scene->job;
    const Mesh *mesh = job_surface(job);
    const uint8_t *overhangs = job->overhangs ? g_bytes_get_data(job->overhangs->face_flags, NULL) : NULL;
    const uint8_t *paints = job->painted ? g_bytes_get_data(job->painted->paint, NULL) : NULL;
    int8_t *tints = g_new0(int8_t, mesh->face_count);
    for (size_t face = 0; face < mesh->face_count; face++) {
        if (paints && paints[face] != PAINT_NONE) {
            tints[face] = tint_of_paint(paints[face]);
            scene->painted[paints[face]] = true;
        } else if (overhangs && overhangs[face]) {
            Triangle triangle = mesh_triangle(mesh, face);
            double slope_rad = acos(clamped(-triangle_normal(&triangle).z, -1, 1));
            tints[face] = tint_of_share(lesser(slope_rad / radians(job->settings.angle_deg), 1));
        }
    }
    return tints;
}

static void share(Scene *scene, const Scene *earlier, Layer layer) {
    scene->layers[layer] = layer_ref(earlier->layers[layer]);
}

static void add_part(Scene *scene, const Scene *earlier) {
    const Job *job = scene->job;
    bool same_mesh = earlier && job_surface(earlier->job) == job_surface(job);
    if (same_mesh || (earlier && scene_same_place(scene, earlier))) {
        scene->part_bounds = earlier->part_bounds;
        share(scene, earlier, LAYER_CREASES);
    } else {
        scene->part_bounds = mesh_bounds(job->placed);
        scene->layers[LAYER_CREASES] = surface_creases(job->placed);
    }
    if (same_mesh && earlier->job->overhangs == job->overhangs) {
        const Layer unchanged[] = {LAYER_PART, LAYER_COARSE_PART, LAYER_EDGES, LAYER_ISLANDS};
        for (size_t i = 0; i < G_N_ELEMENTS(unchanged); i++)
            share(scene, earlier, unchanged[i]);
        memcpy(scene->painted, earlier->painted, sizeof scene->painted);
        return;
    }
    g_autofree int8_t *tints = tint_part(scene);
    scene->layers[LAYER_PART] = same_mesh ? surface_tinted(earlier->layers[LAYER_PART], tints)
                                          : surface_vertices(job_surface(job), tints);
    scene->layers[LAYER_COARSE_PART] = surface_coarse(scene->layers[LAYER_PART]);
    if (job->overhangs) {
        scene->layers[LAYER_EDGES] = rods_of_overhanging_edges(job->overhangs);
        scene->layers[LAYER_ISLANDS] = island_layer(job->overhangs);
    }
}

static double set_or(double set_mm, double otherwise_mm) {
    return isfinite(set_mm) ? set_mm : otherwise_mm;
}

/* The plate to draw. Along an axis with no set size, it surrounds the part and ends on a grid line. */
static Box plate_under(Box part, const Settings *settings) {
    double span_mm = vec_length(box_size(part)), tile_mm = span_mm > 30 ? 10 : 1;
    double spread_mm = settings->foot_diameter_mm / 2 + (settings->raft ? settings->raft_margin_mm : 0);
    Box set = plate_bounds(settings, part), round = box_grown(part, PLATE_MARGIN_SHARE * span_mm + spread_mm);
    return (Box){{set_or(set.low.x, floor(round.low.x / tile_mm) * tile_mm),
                  set_or(set.low.y, floor(round.low.y / tile_mm) * tile_mm), 0},
                 {set_or(set.high.x, ceil(round.high.x / tile_mm) * tile_mm),
                  set_or(set.high.y, ceil(round.high.y / tile_mm) * tile_mm), 0}};
}

static Scene *scene_of_part(const Job *job, const Scene *earlier) {
    Scene *scene = g_atomic_rc_box_new0(Scene);
    scene->job = job_copy(job);
    add_part(scene, earlier);
    scene->bounds = scene->part_bounds;
    scene->bounds.low.z = 0;
    scene->plate = plate_under(scene->bounds, &job->settings);
    return scene;
}

static Supports *best_supports(const Job *job, Preview preview) {
    if (job->generated)
        return supports_ref(job->supports ? job->supports : job->generated);
    const Forest *forest = preview.forest ? preview.forest : job->straightened;
    return forest ? forest_supports(forest, job->settings.beam_diameter_mm / 2) : NULL;
}

static void add_lattice(Scene *scene, Preview preview, const Scene *earlier) {
    const Job *job = scene->job;
    if (!job->lattice_beams)
        return;
    if (earlier && earlier->job->lattice_beams == job->lattice_beams && earlier->layers[LAYER_WHOLE_LATTICE])
        share(scene, earlier, LAYER_WHOLE_LATTICE);
    else
        scene->layers[LAYER_WHOLE_LATTICE] = lattice_layer(job->lattice_beams, NULL);
    /* Once the trees are straightened they no longer lie on the lattice, so its remains are not drawn. */
    if (!job->straightened)
        scene->layers[LAYER_LATTICE] = lattice_layer(job->lattice_beams, preview.alive);
}

static void add_supports(Scene *scene) {
    const Job *job = scene->job;
    const Supports *supports = scene->supports;
    scene->layers[LAYER_SUPPORTS] = rods_of_beams(supports, job->strength, &job->settings, BEAMS_OPEN);
    scene->layers[LAYER_BRACES] = rods_of_beams(supports, job->strength, &job->settings, BEAMS_BRACES);
    scene->layers[LAYER_SEALED] = rods_of_beams(supports, job->strength, &job->settings, BEAMS_SEALED);
    if (supports->struts)
        scene->layers[LAYER_RAFT] = bodies_of_raft(supports->struts);
    scene->solid_bounds = bodies_bound_solids(supports);
    scene->layers[LAYER_COLUMNS] = bodies_of_columns(supports, scene->solid_bounds, false);
    scene->layers[LAYER_SEALED_COLUMNS] = bodies_of_columns(supports, scene->solid_bounds, true);
}

Scene *scene_new(const Job *job, Preview preview, const Scene *earlier) {
    Scene *scene = scene_of_part(job, earlier);
    scene->supports = best_supports(job, preview);
    /* Refinement slides the tips away from where the contacts were first placed. */
    scene->layers[LAYER_CONTACTS] = job->straightened || job->generated
                                        ? rods_of_tips(scene->supports, &job->settings)
                                        : rods_of_contacts(job->contacts, &job->settings);
    scene->layers[LAYER_FAULTS] = fault_layer(job->verdict);
    scene->layers[LAYER_WEAK] = weak_layer(job->strength);
    if (scene->supports)
        add_supports(scene);
    add_lattice(scene, preview, earlier);
    if (job->verdict)
        scene->findings = finding_list_make(job, scene->part_bounds);
    return scene;
}

Scene *scene_without_supports(const Scene *scene) {
    return scene_of_part(scene->job, scene);
}

bool scene_same_place(const Scene *one, const Scene *other) {
    const Placement *a = &one->job->placement, *b = &other->job->placement;
    return job_part(one->job) == job_part(other->job) && pose_equal(&a->pose, &b->pose) &&
           vec_equal(a->shift, b->shift);
}
