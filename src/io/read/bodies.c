#include "io/read/bodies.h"

#include "base/error.h"
#include "geometry/proximity.h"
#include "model/build_changes.h"
#include "model/rules.h"

/* Among parts that span more than this, a small one raises no doubt about the unit. */
#define PLAUSIBLE_SPAN_MM 5.0

static size_t end_of_body(const Importer *importer, size_t body) {
    return body + 1 < importer->bodies.count ? importer->bodies.items[body + 1].first_face
                                             : importer->raw.faces.count;
}

static Box bounds_of_faces(const RawMesh *raw, size_t first, size_t end) {
    Box bounds = BOX_EMPTY;
    for (size_t face = first; face < end; face++)
        for (int k = 0; k < 3; k++)
            bounds = box_with(bounds, raw->vertices.items[raw->faces.items[face].corner[k]]);
    return bounds;
}

/* Returns the first body of each body's part. */
static uint32_t *group_bodies(const Importer *importer, Vec3 origin, GError **error) {
    g_autoptr(GPtrArray) meshes = g_ptr_array_new_with_free_func((GDestroyNotify)mesh_unref);
    for (size_t i = 0; i < importer->bodies.count; i++)
        g_ptr_array_add(meshes, raw_mesh_loose_faces(&importer->raw, importer->bodies.items[i].first_face,
                                                     end_of_body(importer, i), origin));
    return proximity_groups((Mesh *const *)meshes->pdata, meshes->len, RESTING_MM / unit_mm(importer->unit),
                            importer->control, error);
}

/* An importer that holds only the bodies of one group. */
static Importer importer_of_group(const Importer *all, const uint32_t *groups, size_t group) {
    Importer own = importer_start(all->name, all->control);
    own.options = all->options;
    own.plate_count = all->plate_count;
    own.unit = all->unit;
    own.unit_is_certain = all->unit_is_certain;
    for (size_t body = group; body < all->bodies.count; body++) {
        if (groups[body] == group)
            importer_begin_body(&own, all->bodies.items[body].name);
        for (size_t face = all->bodies.items[body].first_face;
             groups[body] == group && face < end_of_body(all, body); face++) {
            uint32_t first = (uint32_t)own.raw.vertices.count;
            for (int k = 0; k < 3; k++)
                LIST_ADD(&own.raw.vertices, all->raw.vertices.items[all->raw.faces.items[face].corner[k]]);
            LIST_ADD(&own.raw.faces, (RawFace){{first, first + 1, first + 2}});
            if (all->raw.cad_faces.count > 0)
                LIST_ADD(&own.raw.cad_faces, all->raw.cad_faces.items[face]);
        }
    }
    return own;
}

static bool add_named(Build *build, Part *part, const char *name, Vec3 offset_mm, GError **error) {
    BuildPart entry = {.part = part_ref(part), .offset_mm = offset_mm};
    build_set_text(&entry.name, name);
    bool is_added = build_add(build, entry, error);
    build_part_clear(&entry);
    return is_added;
}

/* Finishes the importer, and has the part remember the bodies that it is made of. */
static Part *finish_with_bodies(Importer *importer, GError **error) {
    size_t count = importer->bodies.count;
    g_autofree Box *bounds = g_new0(Box, count + 1);
    Box whole = BOX_EMPTY;
    for (size_t i = 0; count > 1 && i < count; i++) {
        bounds[i] =
            bounds_of_faces(&importer->raw, importer->bodies.items[i].first_face, end_of_body(importer, i));
        whole = boxes_united(whole, bounds[i]);
    }
    Part *part = importer_finish(importer, error);
    if (!part)
        return NULL;
    part->body_count = MAX(count, 1);
    for (size_t i = 0; count > 1 && count <= MAX_PARTS && i < count; i++)
        if (importer->bodies.items[i].name)
            part_add_body(part, importer->bodies.items[i].name, bounds[i], whole);
    return part;
}

static bool make_one_part(Importer *importer, Build *build, GError **error) {
    g_autoptr(Part) part = finish_with_bodies(importer, error);
    return part && add_named(build, part, importer->title, (Vec3){0}, error);
}

/* The offset that puts a part where the file has it. Its mesh is not there if that lies far from the origin,
 * and then the build as a whole is moved to the origin. */
static Vec3 offset_of(const Part *part, Box all_mm, double lowest_mm) {
    double scale = unit_mm(part->unit);
    Box in_file = box_shifted(mesh_bounds(part->source), part->source_origin);
    Vec3 middle = box_centre(all_mm), wanted = vec_scale(box_centre(in_file), scale);
    if (hypot(middle.x, middle.y) > PART_FAR_MM)
        wanted = vec_sub(wanted, middle);
    Vec3 way = vec_sub(wanted, box_centre(build_part_bounds(&(BuildPart){.part = (Part *)part}, 0)));
    double rise_mm = in_file.low.z * scale - lowest_mm;
    bool is_there = hypot(way.x, way.y) < RESTING_MM;
    return (Vec3){is_there ? 0 : way.x, is_there ? 0 : way.y, rise_mm < RESTING_MM ? 0 : rise_mm};
}

typedef struct {
    Part *part;
    const char *name;
} Group;

/* A group that leaves nothing to print, such as a sheet, is left out with a warning. */
static bool finish_groups(Importer *importer, const uint32_t *groups, Group *finished, size_t *count,
                          GError **error) {
    for (size_t body = 0; body < importer->bodies.count; body++) {
        if (groups[body] != body)
            continue;
        g_auto(Importer) own = importer_of_group(importer, groups, body);
        g_autoptr(GError) failure = NULL;
        Part *part = finish_with_bodies(&own, &failure);
        if (!part && failure->code != ESPALIER_ERROR_INPUT) {
            g_propagate_error(error, g_steal_pointer(&failure));
            return false;
        }
        if (part)
            finished[(*count)++] = (Group){part, importer->bodies.items[body].name};
        else
            g_ptr_array_add(importer->warnings, g_strdup("A body with nothing to print was left out."));
    }
    return *count > 0 || input_refuse(error, importer->name, "all its triangles are collapsed");
}

static bool make_several_parts(Importer *importer, const uint32_t *groups, Box bounds, Build *build,
                               GError **error) {
    g_autofree Group *finished = g_new0(Group, importer->bodies.count);
    size_t count = 0;
    bool is_done = finish_groups(importer, groups, finished, &count, error);
    double scale = unit_mm(importer->unit), lowest_mm = INFINITY;
    Box all_mm = {vec_scale(bounds.low, scale), vec_scale(bounds.high, scale)};
    for (size_t i = 0; i < count; i++) {
        Part *part = finished[i].part;
        lowest_mm = lesser(lowest_mm, (mesh_bounds(part->source).low.z + part->source_origin.z) * scale);
        part->unit_settled |= vec_length(box_size(all_mm)) > PLAUSIBLE_SPAN_MM;
    }
    if (is_done)
        importer_pass_on_remarks(importer, finished[0].part);
    for (size_t i = 0; i < count; i++) {
        is_done = is_done && add_named(build, finished[i].part, finished[i].name,
                                       offset_of(finished[i].part, all_mm, lowest_mm), error);
        part_unref(finished[i].part);
    }
    if (build->count > 1)
        build_fix_plate(build);
    return is_done;
}

/* Makes a name one line of valid text, or NULL if there is nothing to it. */
static void tidy_name(char **name) {
    g_autofree char *given = g_steal_pointer(name);
    g_autofree char *valid = g_utf8_make_valid(given ? given : "", -1);
    for (char *at = valid; *at; at++)
        if (g_ascii_iscntrl(*at))
            *at = ' ';
    *name = *g_strstrip(valid) ? g_steal_pointer(&valid) : NULL;
}

bool bodies_make_parts(Importer *importer, bool joins, Build *build, GError **error) {
    tidy_name(&importer->title);
    for (size_t i = 0; i < importer->bodies.count; i++)
        tidy_name(&importer->bodies.items[i].name);
    if (importer->bodies.count > MAX_PARTS && !joins)
        g_ptr_array_add(
            importer->notes,
            g_strdup_printf("The file has more than %d bodies, so they are taken as one part.", MAX_PARTS));
    if (joins || importer->bodies.count < 2 || importer->bodies.count > MAX_PARTS)
        return make_one_part(importer, build, error);
    Box bounds = bounds_of_faces(&importer->raw, 0, importer->raw.faces.count);
    g_autofree uint32_t *groups = group_bodies(importer, box_centre(bounds), error);
    if (!groups)
        return false;
    for (uint32_t i = 0; importer->options.splits && i < importer->bodies.count; i++)
        groups[i] = i;
    for (size_t i = 0; i < importer->bodies.count; i++)
        if (groups[i] != 0)
            return make_several_parts(importer, groups, bounds, build, error);
    return make_one_part(importer, build, error);
}
