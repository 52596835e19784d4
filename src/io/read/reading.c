#include "io/read/reading.h"

#include "geometry/triangulate.h"

/* In diagonals. From there on, a float's step is over 3e-5 of the part. */
#define FAR_FOR_ITS_SIZE 250

enum {
    BATCH_FACES = 256
};

void shape_clear(Shape *shape) {
    g_free(shape->vertices.items);
    g_free(shape->faces.items);
    g_free(shape->fans.items);
    *shape = (Shape){0};
}

/* As a fan, since its vertices may be yet to come. Fewer than three corners add nothing. */
static void shape_add_polygon(Shape *shape, const Indices *corners) {
    if (corners->count > 3)
        LIST_ADD(&shape->fans, (ShapeFan){(uint32_t)shape->faces.count, (uint32_t)corners->count});
    for (size_t i = 2; i < corners->count; i++)
        LIST_ADD(&shape->faces, (ShapeFace){{corners->items[0], corners->items[i - 1], corners->items[i]}});
}

/* Cuts anew those fans that are wrong for their polygon. */
static void shape_cut_polygons(Shape *shape, const Control *control) {
    size_t most = 3;
    for (size_t i = 0; i < shape->fans.count; i++)
        most = MAX(most, shape->fans.items[i].corner_count);
    g_autofree uint32_t *corners = g_new0(uint32_t, most);
    g_autofree Vec3 *outline = g_new(Vec3, most);
    g_autofree uint32_t(*triangles)[3] = g_malloc_n(most, sizeof *triangles);
    for (size_t i = 0; i < shape->fans.count; i++) {
        uint32_t count = shape->fans.items[i].corner_count;
        ShapeFace *faces = &shape->faces.items[shape->fans.items[i].first_face];
        for (uint32_t k = 0; k < count; k++) {
            corners[k] = k < 2 ? faces[0].corner[k] : faces[k - 2].corner[2];
            outline[k] = shape->vertices.items[corners[k]];
        }
        triangulate_flat(outline, count, triangles, control);
        for (uint32_t face = 0; face + 2 < count; face++)
            for (int k = 0; k < 3; k++)
                faces[face].corner[k] = corners[triangles[face][k]];
    }
    shape->fans.count = 0;
}

/* The point to measure from so that floats keep the shape's digits: zero, unless it lies far out. */
static Vec3 shape_origin(const Shape *shape) {
    if (shape->faces.count == 0)
        return (Vec3){0};
    Box bounds = BOX_EMPTY;
    for (size_t face = 0; face < shape->faces.count; face++)
        for (int k = 0; k < 3; k++)
            bounds = box_with(bounds, shape->vertices.items[shape->faces.items[face].corner[k]]);
    Vec3 middle = vec_mix(bounds.low, bounds.high, 0.5);
    double far = FAR_FOR_ITS_SIZE * vec_length(box_size(bounds));
    return hypot(middle.x, middle.y) > lesser(far, PART_FAR_MM) || fabs(middle.z) > lesser(far, PART_HIGH_MM)
               ? middle
               : (Vec3){0};
}

static void shape_weld(const Shape *shape, Vec3 origin, Welder *welder, const Control *control) {
    for (size_t from = 0; from < shape->faces.count && !control_cancelled(control); from += BATCH_FACES) {
        size_t count = MIN(BATCH_FACES, shape->faces.count - from);
        float coordinates[9 * BATCH_FACES];
        for (size_t i = 0; i < 3 * count; i++) {
            Vec3 at = vec_sub(shape->vertices.items[shape->faces.items[from + i / 3].corner[i % 3]], origin);
            coordinates[3 * i] = (float)at.x;
            coordinates[3 * i + 1] = (float)at.y;
            coordinates[3 * i + 2] = (float)at.z;
        }
        welder_add(welder, coordinates, count);
    }
}

Reading reading_start(const char *name, const Control *control) {
    return (Reading){.name = name,
                     .control = control,
                     .unit = UNIT_MILLIMETRE,
                     .notes = g_ptr_array_new_with_free_func(g_free),
                     .warnings = g_ptr_array_new_with_free_func(g_free)};
}

void reading_clear(Reading *reading) {
    shape_clear(&reading->shape);
    welder_clear(&reading->welder);
    g_free(reading->doubt);
    g_ptr_array_unref(reading->notes);
    g_ptr_array_unref(reading->warnings);
}

bool reading_check_counts(const char *name, double triangles, double vertices, GError **error) {
    if (triangles <= MAX_TRIANGLES && vertices <= MAX_VERTICES)
        return true;
    bool of_triangles = triangles > MAX_TRIANGLES;
    return input_refuse_limit(error, name, "it has more %s than the limit of %d million; " EXPORT_COARSER,
                              of_triangles ? "triangles" : "vertices",
                              (of_triangles ? MAX_TRIANGLES : MAX_VERTICES) / MILLION);
}

bool reading_add_vertex(Reading *reading, Vec3 at, GError **error) {
    if (!reading_check_counts(reading->name, 0, (double)reading->shape.vertices.count + 1, error))
        return false;
    LIST_ADD(&reading->shape.vertices, at);
    return control_proceed(reading->control, error);
}

bool reading_add_polygon(Reading *reading, const Indices *corners, GError **error) {
    if (corners->count > MAX_POLYGON_CORNERS)
        return input_refuse_limit(
            error, reading->name,
            "a face has more corners than the limit of %d; export the part as triangles",
            MAX_POLYGON_CORNERS);
    if (!reading_check_counts(reading->name, (double)(reading->shape.faces.count + corners->count) - 2, 0,
                              error))
        return false;
    shape_add_polygon(&reading->shape, corners);
    return control_proceed(reading->control, error);
}

const char *coordinate_fault(double value) {
    if (isfinite(value))
        return "too large";
    return isnan(value) ? "not a number" : "infinite";
}

Part *reading_finish(Reading *reading, GError **error) {
    Vec3 origin = {0};
    if (!reading->welder.mesh) {
        if (reading->shape.vertices.count > 0 && reading->shape.faces.count == 0) {
            input_refuse(error, reading->name, "it holds points but no triangles; export the part as a mesh");
            return NULL;
        }
        shape_cut_polygons(&reading->shape, reading->control);
        origin = shape_origin(&reading->shape);
        reading->triangle_count = reading->shape.faces.count;
        reading->welder = welder_make(reading->triangle_count);
        shape_weld(&reading->shape, origin, &reading->welder, reading->control);
        shape_clear(&reading->shape);
    }
    control_report(reading->control, (Progress){.stage = STAGE_READ, .fraction = 0.6});
    g_autoptr(Part) part = part_from_welded(reading->name, welder_finish(&reading->welder),
                                            reading->triangle_count, reading->control, error);
    if (!part)
        return NULL;
    if (reading->doubt && (!part->closed || part->repairs.closed_holes)) {
        input_refuse(error, reading->name, "%s", reading->doubt);
        return NULL;
    }
    part_set_frame(part, origin, reading->unit);
    for (unsigned i = 0; i < reading->notes->len; i++)
        part_add_note(part, reading->notes->pdata[i]);
    for (unsigned i = 0; i < reading->warnings->len; i++)
        part_add_warning(part, reading->warnings->pdata[i]);
    return g_steal_pointer(&part);
}
