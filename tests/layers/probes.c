#include "probes.h"

#include "base/tolerances.h"

#define FINE_MM 1e-4

static double distance_to_segment(Vec2 point, Vec2 from, Vec2 to) {
    Vec2 along = vec2_sub(to, from);
    double share = vec2_dot(vec2_sub(point, from), along) / greater(vec2_dot(along, along), 1e-30);
    return vec2_distance(point, vec2_mix(from, to, clamped(share, 0, 1)));
}

static void add_segments(HatchList *segments, const Vec2List *points) {
    for (size_t i = 1; i < points->count; i++)
        LIST_ADD(segments, (Hatch){points->items[i - 1], points->items[i]});
}

static HatchList segments_of(const Drawing *drawing) {
    HatchList segments = {0};
    Vec2List points = {0};
    for (size_t loop = 0; loop < drawing->loops.count; loop++) {
        drawing_flatten_loop(drawing, loop, FINE_MM, &points);
        add_segments(&segments, &points);
    }
    g_free(points.items);
    return segments;
}

static double distance_to_segments(const HatchList *segments, Vec2 point) {
    double least = INFINITY;
    for (const Hatch *it = segments->items; it && it < segments->items + segments->count; it++)
        if (lesser(it->from.x, it->to.x) - point.x < least && point.x - greater(it->from.x, it->to.x) < least)
            least = lesser(least, distance_to_segment(point, it->from, it->to));
    return least;
}

double distance_to_loops(const Drawing *drawing, Vec2 point) {
    HatchList segments = segments_of(drawing);
    double distance = distance_to_segments(&segments, point);
    g_free(segments.items);
    return distance;
}

Vec2 random_point_in(Rect rect, Random *random) {
    double x = rect.low.x + (rect.high.x - rect.low.x) * random_unit(random);
    return (Vec2){x, rect.low.y + (rect.high.y - rect.low.y) * random_unit(random)};
}

Slicer *slicer_of(const GArray *triangles, const char *changes) {
    g_autoptr(Part) part = part_of(triangles);
    Settings settings = settings_from(changes);
    Slicer *slicer = slicer_for_solids("part", (Solids){.part = part->mesh}, &settings, NULL);
    g_assert_nonnull(slicer);
    return slicer;
}

PlannedLayer plan_layer(const Slicer *slicer, size_t index) {
    PlannedLayer planned = {0};
    g_autoptr(GError) error = NULL;
    layers_plan_one(slicer, index, &planned, &error);
    g_assert_no_error(error);
    return planned;
}

static void add_path(HatchList *segments, const Toolpaths *toolpaths, const Path *path,
                     const Settings *settings) {
    if (path->kind == PATH_HATCHES) {
        for (size_t k = path->first; k < path->first + path->count; k++)
            LIST_ADD(segments, toolpaths->hatches.items[k]);
        return;
    }
    Vec2List points = {0};
    toolpaths_flatten(toolpaths, path, settings, &points);
    add_segments(segments, &points);
    g_free(points.items);
}

static void assert_placed(const Slice *layer, const HatchList *outline, const Path *path, Vec2 point,
                          const Settings *settings) {
    double depth = distance_to_segments(outline, point), tolerance = settings->curve_tolerance_mm;
    double innermost =
        settings->spot_compensation_mm + settings->extra_contours * settings->contour_distance_mm;
    if (depth > tolerance) {
        g_assert_cmpint(drawing_winding(&layer->bodies[path->body], point), ==, 1);
        g_assert_cmpint(drawing_winding(&layer->bodies[!path->body], point), ==, 0);
    }
    if (path->kind == PATH_CONTOUR)
        g_assert_cmpfloat_with_epsilon(depth, settings->spot_compensation_mm, tolerance);
    if (path->kind == PATH_HATCHES)
        g_assert_cmpfloat(depth, >, innermost + settings->hatch_offset_mm - tolerance);
}

static void assert_covered(const Drawing *body, const HatchList *scanned, const Settings *settings) {
    Random random = random_stream(1, 0);
    double farthest = 3 * settings->spot_compensation_mm + settings->hatch_offset_mm;
    for (size_t i = 0; i < 20 * body->loops.count; i++) {
        Vec2 point = random_point_in(body->loops.items[i / 20].bounds, &random);
        if (drawing_winding(body, point) > 0)
            g_assert_cmpfloat(distance_to_segments(scanned, point), <, farthest);
    }
}

void assert_scanned_once(const Slicer *slicer, const PlannedLayer *planned) {
    const Toolpaths *toolpaths = &planned->toolpaths;
    for (Body body = 0; body < BODY_COUNT; body++) {
        HatchList outline = segments_of(&planned->layer.bodies[body]), scanned = {0};
        for (size_t i = 0; i < toolpaths->paths.count; i++) {
            const Path *path = &toolpaths->paths.items[i];
            size_t first = scanned.count;
            if (path->body == body)
                add_path(&scanned, toolpaths, path, &slicer->settings);
            for (size_t k = first; k < scanned.count; k++)
                g_assert_cmpfloat(vec2_distance(scanned.items[k].from, scanned.items[k].to), >,
                                  slicer->settings.curve_tolerance_mm - ROUNDING_MM);
            for (size_t k = first; k < scanned.count; k += 1 + (scanned.count - first) / 40)
                assert_placed(&planned->layer, &outline, path,
                              vec2_mix(scanned.items[k].from, scanned.items[k].to, (double)(k % 3) / 2),
                              &slicer->settings);
        }
        assert_covered(&planned->layer.bodies[body], &scanned, &slicer->settings);
        g_free(outline.items);
        g_free(scanned.items);
    }
}
