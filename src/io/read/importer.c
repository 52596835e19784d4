#include "io/read/importer.h"

#include "base/headroom.h"
#include "geometry/triangulate.h"

/* A mesh is far from the origin beyond this many of its diagonals. There, one step of a float is more than
 * 3e-5 of its size. */
#define FAR_FOR_ITS_SIZE 250

enum {
    BATCH_FACES = 256
};

void raw_mesh_clear(RawMesh *raw) {
    g_free(raw->vertices.items);
    g_free(raw->faces.items);
    g_free(raw->fans.items);
    *raw = (RawMesh){0};
}

/* Adds a polygon as a fan for now, since its vertices may not have been read yet. Fewer than three corners
 * add nothing. */
static void add_fan(RawMesh *raw, const Indices *corners) {
    if (corners->count > 3)
        LIST_ADD(&raw->fans, (RawFan){(uint32_t)raw->faces.count, (uint32_t)corners->count});
    for (size_t i = 2; i < corners->count; i++)
        LIST_ADD(&raw->faces, (RawFace){{corners->items[0], corners->items[i - 1], corners->items[i]}});
}

/* Triangulates each polygon properly, since a fan is wrong for some concave ones. */
static void triangulate_fans(RawMesh *raw, const Control *control) {
    size_t most = 3;
    for (size_t i = 0; i < raw->fans.count; i++)
        most = MAX(most, raw->fans.items[i].corner_count);
    g_autofree uint32_t *corners = g_new0(uint32_t, most);
    g_autofree Vec3 *outline = g_new(Vec3, most);
    g_autofree uint32_t(*triangles)[3] = g_malloc_n(most, sizeof *triangles);
    for (size_t i = 0; i < raw->fans.count; i++) {
        uint32_t count = raw->fans.items[i].corner_count;
        RawFace *faces = &raw->faces.items[raw->fans.items[i].first_face];
        for (uint32_t k = 0; k < count; k++) {
            corners[k] = k < 2 ? faces[0].corner[k] : faces[k - 2].corner[2];
            outline[k] = raw->vertices.items[corners[k]];
        }
        triangulate_flat(outline, count, triangles, control);
        for (uint32_t face = 0; face + 2 < count; face++)
            for (int k = 0; k < 3; k++)
                faces[face].corner[k] = corners[triangles[face][k]];
    }
    raw->fans.count = 0;
}

/* The origin to subtract so that floats keep the mesh's precision. It is zero unless the mesh lies far
 * out. */
static Vec3 choose_origin(const RawMesh *raw) {
    if (raw->faces.count == 0)
        return (Vec3){0};
    Box bounds = BOX_EMPTY;
    for (size_t face = 0; face < raw->faces.count; face++)
        for (int k = 0; k < 3; k++)
            bounds = box_with(bounds, raw->vertices.items[raw->faces.items[face].corner[k]]);
    Vec3 middle = vec_mix(bounds.low, bounds.high, 0.5);
    double far = FAR_FOR_ITS_SIZE * vec_length(box_size(bounds));
    return hypot(middle.x, middle.y) > lesser(far, PART_FAR_MM) || fabs(middle.z) > lesser(far, PART_HIGH_MM)
               ? middle
               : (Vec3){0};
}

static void weld_raw_mesh(const RawMesh *raw, Vec3 origin, Welder *welder, const Control *control) {
    for (size_t from = 0; from < raw->faces.count && !control_cancelled(control); from += BATCH_FACES) {
        size_t count = MIN(BATCH_FACES, raw->faces.count - from);
        float coordinates[9 * BATCH_FACES];
        for (size_t i = 0; i < 3 * count; i++) {
            Vec3 at = vec_sub(raw->vertices.items[raw->faces.items[from + i / 3].corner[i % 3]], origin);
            coordinates[3 * i] = (float)at.x;
            coordinates[3 * i + 1] = (float)at.y;
            coordinates[3 * i + 2] = (float)at.z;
        }
        welder_add(welder, coordinates, count);
    }
}

Importer importer_start(const char *name, const Control *control) {
    return (Importer){.name = name,
                      .control = control,
                      .unit = UNIT_MILLIMETRE,
                      .notes = g_ptr_array_new_with_free_func(g_free),
                      .warnings = g_ptr_array_new_with_free_func(g_free)};
}

void importer_clear(Importer *importer) {
    raw_mesh_clear(&importer->raw);
    welder_clear(&importer->welder);
    g_free(importer->truncation);
    g_ptr_array_unref(importer->notes);
    g_ptr_array_unref(importer->warnings);
}

enum {
    READING_BYTES_PER_TRIANGLE = 120, /* measured, on a mesh that needs repair */
    LIST_BYTES_PER_ITEM = 40,         /* for a list of vertices or faces to double */
    ITEMS_PER_MEMORY_CHECK = 1 << 15,
};

static bool check_bytes(const char *name, double bytes, GError **error) {
    if (headroom_check(
            (MemoryNeed){bytes, .activity = "Reading it", .remedy = "export it with fewer triangles"}, error))
        return true;
    g_prefix_error(error, "%s: ", name);
    return false;
}

bool importer_check_memory(const char *name, double triangles, GError **error) {
    return check_bytes(name, READING_BYTES_PER_TRIANGLE * triangles, error);
}

/* Readers call this as their lists grow, so now and then it checks the memory too. */
bool importer_check_counts(const char *name, double triangles, double vertices, GError **error) {
    if (triangles <= MAX_TRIANGLES && vertices <= MAX_VERTICES) {
        size_t items = (size_t)(triangles + vertices);
        return items == 0 || items % ITEMS_PER_MEMORY_CHECK != 0 ||
               check_bytes(name, LIST_BYTES_PER_ITEM * (double)items, error);
    }
    bool of_triangles = triangles > MAX_TRIANGLES;
    return input_refuse_limit(error, name, "it has more %s than the limit of %d million; " EXPORT_COARSER,
                              of_triangles ? "triangles" : "vertices",
                              (of_triangles ? MAX_TRIANGLES : MAX_VERTICES) / MILLION);
}

bool importer_add_vertex(Importer *importer, Vec3 at, GError **error) {
    if (!importer_check_counts(importer->name, 0, (double)importer->raw.vertices.count + 1, error))
        return false;
    LIST_ADD(&importer->raw.vertices, at);
    return control_proceed(importer->control, error);
}

bool importer_add_polygon(Importer *importer, const Indices *corners, GError **error) {
    if (corners->count > MAX_POLYGON_CORNERS)
        return input_refuse_limit(
            error, importer->name,
            "a face has more corners than the limit of %d; export the part as triangles",
            MAX_POLYGON_CORNERS);
    if (!importer_check_counts(importer->name, (double)(importer->raw.faces.count + corners->count) - 2, 0,
                               error))
        return false;
    add_fan(&importer->raw, corners);
    return control_proceed(importer->control, error);
}

Part *importer_finish(Importer *importer, GError **error) {
    Vec3 origin = {0};
    if (!importer->welder.mesh) {
        if (importer->raw.vertices.count > 0 && importer->raw.faces.count == 0) {
            input_refuse(error, importer->name,
                         "it holds points but no triangles; export the part as a mesh");
            return NULL;
        }
        if (!importer_check_memory(importer->name, (double)importer->raw.faces.count, error))
            return NULL;
        triangulate_fans(&importer->raw, importer->control);
        origin = choose_origin(&importer->raw);
        importer->triangle_count = importer->raw.faces.count;
        importer->welder = welder_make(importer->triangle_count);
        weld_raw_mesh(&importer->raw, origin, &importer->welder, importer->control);
        raw_mesh_clear(&importer->raw);
    }
    control_report(importer->control, (Progress){.stage = STAGE_READ, .fraction = 0.6});
    g_autoptr(Part) part = part_from_welded(importer->name, welder_finish(&importer->welder),
                                            importer->triangle_count, importer->control, error);
    if (!part)
        return NULL;
    if (importer->truncation && (!part->closed || part->repairs.closed_holes || part->repairs.sheets)) {
        input_refuse(error, importer->name, "%s", importer->truncation);
        return NULL;
    }
    part_set_frame(part, origin, importer->unit);
    for (unsigned i = 0; i < importer->notes->len; i++)
        part_add_note(part, importer->notes->pdata[i]);
    for (unsigned i = 0; i < importer->warnings->len; i++)
        part_add_warning(part, importer->warnings->pdata[i]);
    return g_steal_pointer(&part);
}
