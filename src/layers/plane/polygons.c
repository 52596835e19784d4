/* Converts drawings to GEOS geometries and back. No other file calls GEOS. */
#include "layers/plane/polygons.h"

#include "base/error.h"
#include "base/ranking.h"
#include "base/sets.h"

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

/* Crossing loops are snapped to this grid, which also closes the seam between shells that abut. */
#define SNAP_MM 1e-4

/* A ring that is narrower than this on average is dropped. */
#define SLIVER_MM 1e-3

/* The state of one operation, with its own GEOS context. It owns every geometry that is passed to `keep`. */
typedef struct {
    GEOSContextHandle_t context;
    double tolerance_mm;
    LIST(GEOSGeometry *) geometries;
    Vec2List points;
    char *failure;
} Geos;

static void note_failure(const char *message, void *data) {
    Geos *geos = data;
    if (!geos->failure)
        geos->failure = g_strdup(message);
}

static void geos_start(Geos *geos, double tolerance_mm) {
    g_assert(tolerance_mm > 0);
    *geos = (Geos){.context = GEOS_init_r(), .tolerance_mm = tolerance_mm};
    GEOSContext_setErrorMessageHandler_r(geos->context, note_failure, geos);
}

static void drop_geometries(Geos *geos, size_t kept_count) {
    while (geos->geometries.count > kept_count)
        GEOSGeom_destroy_r(geos->context, geos->geometries.items[--geos->geometries.count]);
}

static bool geos_finish(Geos *geos, GError **error) {
    drop_geometries(geos, 0);
    GEOS_finish_r(geos->context);
    g_free(geos->geometries.items);
    g_free(geos->points.items);
    g_autofree char *failure = geos->failure;
    if (failure)
        g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_INPUT, "GEOS could not work out an outline: %s.",
                    failure);
    return !failure;
}

static const GEOSGeometry *keep(Geos *geos, GEOSGeometry *geometry) {
    if (geometry)
        LIST_ADD(&geos->geometries, geometry);
    return geometry;
}

/* GEOS refuses a ring of fewer than four points, so a shorter loop is padded with its closing point. */
static GEOSGeometry *make_ring(Geos *geos, const Drawing *drawing, size_t loop) {
    drawing_flatten_loop(drawing, loop, geos->tolerance_mm, &geos->points);
    Vec2 start = geos->points.items[0];
    geos->points.items[geos->points.count - 1] = start;
    while (geos->points.count < 4)
        LIST_ADD(&geos->points, start);
    return GEOSGeom_createLinearRing_r(
        geos->context, GEOSCoordSeq_copyFromBuffer_r(geos->context, (const double *)geos->points.items,
                                                     (unsigned)geos->points.count, false, false));
}

static GEOSGeometry **make_rings(Geos *geos, const Drawing *drawing) {
    GEOSGeometry **rings = g_new0(GEOSGeometry *, drawing->loops.count + 1);
    for (size_t i = 0; i < drawing->loops.count; i++)
        rings[i] = make_ring(geos, drawing, i);
    return rings;
}

static GEOSGeometry *make_lines(Geos *geos, const Drawing *drawing) {
    g_autofree GEOSGeometry **rings = make_rings(geos, drawing);
    return GEOSGeom_createCollection_r(geos->context, GEOS_MULTILINESTRING, rings,
                                       (unsigned)drawing->loops.count);
}

static GEOSGeometry *make_polygon(Geos *geos, const Drawing *region) {
    g_autofree GEOSGeometry **rings = make_rings(geos, region);
    return GEOSGeom_createPolygon_r(geos->context, rings[0], rings + 1, (unsigned)region->loops.count - 1);
}

static GEOSGeometry *make_polygons(Geos *geos, const Drawing *nested) {
    g_autofree GEOSGeometry **polygons = g_new0(GEOSGeometry *, nested->loops.count + 1);
    unsigned count = 0;
    for (size_t first = 0; first < nested->loops.count;) {
        Drawing region = drawing_region(nested, first);
        polygons[count++] = make_polygon(geos, &region);
        first += region.loops.count;
    }
    return GEOSGeom_createCollection_r(geos->context, GEOS_MULTIPOLYGON, polygons, count);
}

static bool is_sliver(const Vec2 *points, size_t count, double *area_mm2) {
    double perimeter_mm = 0;
    for (size_t i = 1; i < count; i++) {
        *area_mm2 += vec2_cross(vec2_sub(points[i - 1], points[0]), vec2_sub(points[i], points[0])) / 2;
        perimeter_mm += vec2_distance(points[i - 1], points[i]);
    }
    return 2 * fabs(*area_mm2) <= SLIVER_MM * perimeter_mm;
}

/* Adds a ring as a loop, wound as an outline or a hole. Returns false if it is a sliver and was left out. */
static bool read_ring(Geos *geos, const GEOSGeometry *ring, bool is_hole, Drawing *result) {
    const GEOSCoordSequence *sequence = GEOSGeom_getCoordSeq_r(geos->context, ring);
    unsigned count = 0;
    GEOSCoordSeq_getSize_r(geos->context, sequence, &count);
    g_autofree Vec2 *points = g_new0(Vec2, count + 1);
    GEOSCoordSeq_copyToBuffer_r(geos->context, sequence, (double *)points, false, false);
    double area_mm2 = 0;
    if (is_sliver(points, count, &area_mm2))
        return false;
    for (size_t i = 0; is_hole != (area_mm2 < 0) && i < count / 2; i++) {
        Vec2 held = points[i];
        points[i] = points[count - 1 - i];
        points[count - 1 - i] = held;
    }
    drawing_add_polyline(result, points, count - 1, true);
    return true;
}

/* The geometry is NULL after a failure, and then nothing is added. */
static void read_polygons(Geos *geos, const GEOSGeometry *geometry, Drawing *result) {
    GEOSContextHandle_t context = geos->context;
    for (int i = 0; geometry && i < GEOSGetNumGeometries_r(context, geometry); i++) {
        const GEOSGeometry *polygon = GEOSGetGeometryN_r(context, geometry, i);
        if (GEOSGeomTypeId_r(context, polygon) != GEOS_POLYGON ||
            !read_ring(geos, GEOSGetExteriorRing_r(context, polygon), false, result))
            continue;
        for (int hole = 0; hole < GEOSGetNumInteriorRings_r(context, polygon); hole++)
            read_ring(geos, GEOSGetInteriorRingN_r(context, polygon, hole), true, result);
    }
}

/* If no loops meet, each one is either wholly on the boundary or not at all. */
static void fill_simple(const Drawing *loops, Drawing *result) {
    g_auto(Drawing) kept = {0};
    for (size_t i = 0; i < loops->loops.count; i++) {
        Vec2 point = drawing_curves(loops, i)->from;
        int on_the_left = loops->loops.items[i].area_mm2 > 0;
        for (size_t other = 0; other < loops->loops.count; other++)
            on_the_left += other == i ? 0 : drawing_loop_winding(loops, other, point);
        Drawing loop = drawing_view(loops, i, 1);
        if (on_the_left == 1)
            drawing_append(&kept, &loop);
    }
    drawing_nest(&kept);
    drawing_append(result, &kept);
}

static bool is_material(Geos *geos, const GEOSGeometry *face, const Drawing *loops) {
    const GEOSGeometry *inside = keep(geos, GEOSPointOnSurface_r(geos->context, face));
    Vec2 point;
    return inside && GEOSGeomGetX_r(geos->context, inside, &point.x) == 1 &&
           GEOSGeomGetY_r(geos->context, inside, &point.y) == 1 && drawing_winding(loops, point) > 0;
}

/* The lines cut the plane into faces, and those that hold material are united. */
static void fill_crossing(Geos *geos, const Drawing *loops, const GEOSGeometry *lines, Drawing *result) {
    GEOSContextHandle_t context = geos->context;
    const GEOSGeometry *edges = keep(geos, GEOSUnaryUnionPrec_r(context, lines, SNAP_MM));
    const GEOSGeometry *faces = edges ? keep(geos, GEOSPolygonize_r(context, &edges, 1)) : NULL;
    if (!faces)
        return;
    int face_count = GEOSGetNumGeometries_r(context, faces);
    g_autofree GEOSGeometry **filled = g_new0(GEOSGeometry *, face_count + 1);
    unsigned count = 0;
    for (int i = 0; i < face_count; i++) {
        const GEOSGeometry *face = GEOSGetGeometryN_r(context, faces, i);
        if (is_material(geos, face, loops))
            filled[count++] = GEOSGeom_clone_r(context, face);
    }
    const GEOSGeometry *all =
        keep(geos, GEOSGeom_createCollection_r(context, GEOS_MULTIPOLYGON, filled, count));
    read_polygons(geos, keep(geos, GEOSUnaryUnion_r(context, all)), result);
}

static void fill_group(Geos *geos, const Drawing *loops, Drawing *result) {
    const GEOSGeometry *lines = keep(geos, make_lines(geos, loops));
    if (GEOSisSimple_r(geos->context, lines) == 1)
        fill_simple(loops, result);
    else
        fill_crossing(geos, loops, lines, result);
    drop_geometries(geos, 0);
}

/* Sorts the loops into groups that are connected by overlapping bounds; the key is the group. Free the result
 * with g_free. */
static Ranked *group_loops(const Drawing *loops) {
    size_t count = loops->loops.count;
    g_auto(Overlaps) overlaps = drawing_overlaps(loops);
    g_autofree uint32_t *groups = sets_new(count);
    for (uint32_t i = 0; i < count; i++)
        for (size_t k = overlaps.first[i]; k < overlaps.first[i + 1]; k++)
            sets_join(groups, i, overlaps.others[k]);
    Ranked *order = g_new0(Ranked, count + 1);
    for (uint32_t i = 0; i < count; i++)
        order[i] = (Ranked){sets_find(groups, i), i};
    ranked_sort(order, count);
    return order;
}

bool polygons_fill(const Drawing *loops, double tolerance_mm, Drawing *result, GError **error) {
    Geos geos;
    geos_start(&geos, tolerance_mm);
    g_autofree Ranked *order = group_loops(loops);
    g_autofree Loop *members = g_new0(Loop, loops->loops.count + 1);
    Drawing group = {loops->curves, {members, 0, 0}};
    for (size_t i = 0; i < loops->loops.count && !geos.failure; i++) {
        members[group.loops.count++] = loops->loops.items[order[i].index];
        if (i + 1 == loops->loops.count || order[i + 1].key != order[i].key) {
            fill_group(&geos, &group, result);
            group.loops.count = 0;
        }
    }
    return geos_finish(&geos, error);
}

bool polygons_offset(const Drawing *region, double distance_mm, double tolerance_mm, Drawing *result,
                     GError **error) {
    Geos geos;
    geos_start(&geos, tolerance_mm / 2);
    /* GEOS may make the steps of a rounded corner half as long again as it is asked to. */
    int steps_a_quarter = 1 + (int)(1.5 * M_PI / 2 * sqrt(fabs(distance_mm) / (8 * geos.tolerance_mm)));
    const GEOSGeometry *polygon = keep(&geos, make_polygon(&geos, region));
    read_polygons(&geos, keep(&geos, GEOSBuffer_r(geos.context, polygon, distance_mm, steps_a_quarter)),
                  result);
    return geos_finish(&geos, error);
}

/* Flattening can make a narrow outline cross itself, which GEOS's overlay refuses. A zero buffer repairs
 * it. */
static const GEOSGeometry *made_valid(Geos *geos, const GEOSGeometry *polygon) {
    if (GEOSisValid_r(geos->context, polygon) == 1)
        return polygon;
    return keep(geos, GEOSBuffer_r(geos->context, polygon, 0, 1));
}

bool polygons_subtract(const Drawing *drawing, const Drawing *cutter, double tolerance_mm, Drawing *result,
                       GError **error) {
    Geos geos;
    geos_start(&geos, tolerance_mm);
    Rect bounds = drawing_bounds(cutter);
    const GEOSGeometry *cutter_polygons = made_valid(&geos, keep(&geos, make_polygons(&geos, cutter)));
    const GEOSPreparedGeometry *prepared =
        cutter_polygons ? GEOSPrepare_r(geos.context, cutter_polygons) : NULL;
    size_t kept_count = geos.geometries.count;
    for (size_t first = 0; first < drawing->loops.count && !geos.failure;
         drop_geometries(&geos, kept_count)) {
        Drawing region = drawing_region(drawing, first);
        first += region.loops.count;
        bool is_near = rects_overlap(bounds, region.loops.items[0].bounds);
        const GEOSGeometry *polygon = is_near ? keep(&geos, make_polygon(&geos, &region)) : NULL;
        if (!polygon || GEOSPreparedIntersects_r(geos.context, prepared, polygon) == 0) {
            drawing_append(result, &region);
        } else if (GEOSPreparedContainsProperly_r(geos.context, prepared, polygon) == 0) {
            polygon = made_valid(&geos, polygon);
            read_polygons(
                &geos, polygon ? keep(&geos, GEOSDifference_r(geos.context, polygon, cutter_polygons)) : NULL,
                result);
        }
    }
    GEOSPreparedGeom_destroy_r(geos.context, prepared);
    return geos_finish(&geos, error);
}

bool polygons_are_simple(const Drawing *loops, double tolerance_mm) {
    Geos geos;
    geos_start(&geos, tolerance_mm);
    bool are_simple = GEOSisSimple_r(geos.context, keep(&geos, make_lines(&geos, loops))) == 1;
    return geos_finish(&geos, NULL) && are_simple;
}
