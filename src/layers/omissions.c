#include "layers/omissions.h"

#include "base/number.h"

/* Empty layers. The area of every section is summed straight from the faces, which is much cheaper than
 * cutting it. Only the layers that come to next to nothing are then cut. */

#define LITTLE_AREA_MM2 0.01

enum {
    MAX_NAMED_RUNS = 8
};

static void add_areas(const Slicer *slicer, const Mesh *mesh, double *areas_mm2) {
    double height_mm = slicer->settings.layer_height_mm, count = (double)slicer->layer_count;
    for (size_t face = 0; mesh && face < mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        Box box = triangle_bounds(&triangle);
        size_t end = (size_t)clamped(box.high.z / height_mm + 1, 0, count);
        for (size_t i = (size_t)clamped(box.low.z / height_mm, 0, count); i < end; i++) {
            Segment cut; /* seen from below, so that a vertex on the plane counts as above it */
            if (triangle_cut_by_plane(&triangle, (Vec3){0, 0, slicer_cut_height(slicer, i)}, VEC_DOWN, &cut))
                areas_mm2[i] += vec_cross(cut.to, cut.from).z / 2;
        }
    }
}

/* A layer that cannot be cut is reported when it is planned. */
static bool is_empty(const Slicer *slicer, size_t index) {
    g_auto(Slice) layer = {0};
    return slicer_cut(slicer, index, &layer, NULL) && layer.bodies[BODY_PART].loops.count == 0 &&
           layer.bodies[BODY_SUPPORTS].loops.count == 0;
}

/* Names the layers from index `first` up to `end`. */
static void name_run(GString *text, size_t first, size_t end, double height_mm) {
    g_string_append_printf(text, "%s%zu", text->len ? ", " : "", first + 1);
    if (end > first + 1)
        g_string_append_printf(text, " to %zu", end);
    g_string_append_printf(text, " (z = %s mm)",
                           number_text(round(1000 * (double)(first + 1) * height_mm) / 1000).text);
}

char *omissions_empty_layers(const Slicer *slicer, Solids solids) {
    g_autofree double *areas_mm2 = g_new0(double, slicer->layer_count);
    add_areas(slicer, solids.part, areas_mm2);
    add_areas(slicer, solids.support_mesh, areas_mm2);
    g_autoptr(GString) names = g_string_new(NULL);
    size_t runs = 0, count = 0;
    for (size_t index = 0, first = 0; index < slicer->layer_count; index++) {
        if (areas_mm2[index] < LITTLE_AREA_MM2 && is_empty(slicer, index))
            continue;
        if (first < index && runs++ < MAX_NAMED_RUNS)
            name_run(names, first, index, slicer->settings.layer_height_mm);
        count += index - first;
        first = index + 1;
    }
    if (runs > MAX_NAMED_RUNS)
        g_string_append_printf(names, " and more, %zu in all,", count);
    if (count == 0)
        return NULL;
    return g_strdup_printf("%s %s %s empty, so the material above starts on nothing.",
                           count == 1 ? "Layer" : "Layers", names->str, count == 1 ? "is" : "are");
}

/* Lost sheets. A ray goes up from each small piece of the part's level undersides. */

/* The cosine within which a sheet's underside is level, and its two sides are parallel. */
#define LEVEL_COSINE 0.9
#define PARALLEL_COSINE 0.995

#define SAMPLE_MM 1.0
#define RAY_START_MM 5e-4
#define LEAST_LOST_MM2 0.1

enum {
    MAX_HALVINGS = 6
};

typedef struct {
    const Solid *part;
    double height_mm;
    double area_mm2;
    Vec3 lowest;
} Loss;

static bool is_lost(const Loss *loss, Vec3 at, Vec3 normal) {
    Vec3 from = vec_step(at, VEC_UP, RAY_START_MM);
    Vec3 next_cut = {at.x, at.y, (floor(at.z / loss->height_mm + 0.5) + 0.5) * loss->height_mm};
    Hit top;
    return solid_cast(loss->part, from, VEC_UP, next_cut.z - from.z, &top) &&
           vec_dot(top.normal, normal) < -PARALLEL_COSINE && solid_contains(loss->part, from) &&
           !solid_contains(loss->part, next_cut) &&
           !solid_contains(loss->part, vec_step(next_cut, VEC_DOWN, loss->height_mm));
}

static void sample(Loss *loss, const Triangle *piece, Vec3 normal, int halvings) {
    Triangle halves[2];
    double area_mm2 = vec_length(triangle_area_vector(piece));
    if (halvings < MAX_HALVINGS && area_mm2 > squared(SAMPLE_MM)) {
        triangle_halve(piece, halves);
        sample(loss, &halves[0], normal, halvings + 1);
        sample(loss, &halves[1], normal, halvings + 1);
        return;
    }
    Vec3 centre = triangle_centre(piece);
    if (!is_lost(loss, centre, normal))
        return;
    if (loss->area_mm2 == 0 || centre.z < loss->lowest.z)
        loss->lowest = centre;
    loss->area_mm2 += area_mm2;
}

char *omissions_lost_sheets(const Solid *part, double layer_height_mm) {
    Loss loss = {.part = part, .height_mm = layer_height_mm};
    for (size_t face = 0; face < part->mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(part->mesh, face);
        Vec3 normal = triangle_normal(&triangle);
        if (normal.z < -LEVEL_COSINE)
            sample(&loss, &triangle, normal, 0);
    }
    if (loss.area_mm2 < LEAST_LOST_MM2)
        return NULL;
    g_autofree char *place = number_point_text(loss.lowest);
    return g_strdup_printf(
        "A sheet of the part at %s falls between two layers, so about %s mm2 is not built. "
        "Thicken it, or lower the setting layer_height.",
        place, number_text(round(10 * loss.area_mm2) / 10).text);
}
