#include "io/read/importer.h"

#include "base/headroom.h"
#include "geometry/solid.h"
#include "geometry/triangulate.h"

/* A mesh is far from the origin beyond this many of its diagonals. There, one step of a float is more than
 * 3e-5 of its size. */
#define FAR_FOR_ITS_SIZE 250

/* Repair moves no triangle of a CAD face farther than this, in the file's unit. */
#define REPAIRED_BY 0.01

enum {
    BATCH_FACES = 256
};

void raw_mesh_clear(RawMesh *raw) {
    g_free(raw->vertices.items);
    g_free(raw->faces.items);
    g_free(raw->fans.items);
    g_free(raw->cad_faces.items);
    *raw = (RawMesh){0};
}

Mesh *raw_mesh_loose_faces(const RawMesh *raw, size_t first, size_t end, Vec3 origin) {
    Mesh *mesh = mesh_new(3 * (end - first), end - first);
    for (uint32_t corner = 0; corner < mesh->vertex_count; corner++) {
        mesh->faces[corner / 3][corner % 3] = corner;
        mesh_set_vertex(
            mesh, corner,
            vec_sub(raw->vertices.items[raw->faces.items[first + corner / 3].corner[corner % 3]], origin));
    }
    return mesh;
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
                      .plate_count = 1,
                      .unit = UNIT_MILLIMETRE,
                      .notes = g_ptr_array_new_with_free_func(g_free),
                      .warnings = g_ptr_array_new_with_free_func(g_free)};
}

void importer_clear(Importer *importer) {
    raw_mesh_clear(&importer->raw);
    welder_clear(&importer->welder);
    g_free(importer->truncation);
    g_free(importer->title);
    for (size_t i = 0; i < importer->bodies.count; i++)
        g_free(importer->bodies.items[i].name);
    g_free(importer->bodies.items);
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

bool importer_check_plate(const Importer *importer, GError **error) {
    return importer->options.plate_number <= importer->plate_count ||
           input_refuse(error, importer->name, "it has no plate %u, but only %u",
                        importer->options.plate_number, importer->plate_count);
}

void importer_begin_body(Importer *importer, const char *name) {
    LIST_ADD(&importer->bodies, (RawBody){importer->raw.faces.count, g_strdup(name)});
}

void importer_pass_on_remarks(const Importer *importer, Part *part) {
    part->plate_count = importer->plate_count;
    part->plate_number = MAX(importer->options.plate_number, 1);
    for (unsigned i = 0; i < importer->notes->len; i++)
        part_add_note(part, importer->notes->pdata[i]);
    for (unsigned i = 0; i < importer->warnings->len; i++)
        part_add_warning(part, importer->warnings->pdata[i]);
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

/* Welding and repair drop, add and reorder faces, so each is looked up among those that were read. */
static bool label_cad_faces(Mesh *repaired, Mesh *as_read, GError **error) {
    g_autoptr(Solid) solid = solid_of_shells(as_read, error);
    if (!solid)
        return false;
    repaired->cad_faces = g_new(CadFace, repaired->face_count);
    for (size_t face = 0; face < repaired->face_count; face++) {
        Triangle triangle = mesh_triangle(repaired, face);
        Triangle same = mesh_triangle(as_read, MIN(face, as_read->face_count - 1));
        Hit hit = {.face = (uint32_t)MIN(face, as_read->face_count - 1)};
        bool is_known = vec_equal(triangle_area_vector(&triangle), triangle_area_vector(&same)) &&
                        vec_equal(triangle.corner[0], same.corner[0]);
        is_known = is_known || solid_nearest(solid, triangle_centre(&triangle), REPAIRED_BY, &hit);
        repaired->cad_faces[face] =
            is_known ? as_read->cad_faces[hit.face] : (CadFace){.number = NO_CAD_FACE};
    }
    return true;
}

Part *importer_finish(Importer *importer, GError **error) {
    Vec3 origin = {0};
    g_autoptr(Mesh) of_cad = NULL;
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
        if (importer->raw.cad_faces.count > 0) {
            of_cad = raw_mesh_loose_faces(&importer->raw, 0, importer->raw.faces.count, origin);
            of_cad->cad_faces = g_steal_pointer(&importer->raw.cad_faces.items);
        }
        raw_mesh_clear(&importer->raw);
    }
    control_report(importer->control, (Progress){.stage = STAGE_READ, .fraction = 0.6});
    g_autoptr(Part) part = part_from_welded(importer->name, welder_finish(&importer->welder),
                                            importer->triangle_count, importer->control, error);
    if (!part || (of_cad && !label_cad_faces(part->mesh, of_cad, error)))
        return NULL;
    if (importer->truncation && (!part->closed || part->repairs.closed_holes || part->repairs.sheets)) {
        input_refuse(error, importer->name, "%s", importer->truncation);
        return NULL;
    }
    part_set_frame(part, origin, importer->unit);
    part->unit_settled |= importer->unit_is_certain;
    part->step_tolerance_mm = of_cad ? importer->options.step_tolerance_mm : 0;
    importer_pass_on_remarks(importer, part);
    return g_steal_pointer(&part);
}
