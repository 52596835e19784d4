#include "model/part.h"

#include "base/error.h"
#include "base/number.h"
#include "geometry/mesh.h"
#include "geometry/weld.h"

#include <glib.h>
#include <string.h>

static const struct {
    double mm;
    const char *names[8]; /* the key, then the plural, then other spellings */
} units[UNIT_COUNT] = {
    [UNIT_MILLIMETRE] = {1, {"mm", "millimetres", "millimetre", "millimeters", "millimeter"}},
    [UNIT_INCH] = {25.4, {"inch", "inches", "in"}},
    [UNIT_METRE] = {1000, {"m", "metres", "metre", "meters", "meter"}},
    [UNIT_CENTIMETRE] = {10, {"cm", "centimetres", "centimetre", "centimeters", "centimeter"}},
    [UNIT_MICROMETRE] = {0.001,
                         {"um", "micrometres", "micrometre", "micrometers", "micrometer", "microns", "micron",
                          "µm"}},
    [UNIT_FOOT] = {304.8, {"foot", "feet", "ft"}},
};

double unit_mm(Unit unit) {
    return units[unit].mm;
}

const char *unit_key(Unit unit) {
    return units[unit].names[0];
}

const char *unit_plural(Unit unit) {
    return units[unit].names[1];
}

bool unit_parse(const char *text, Unit *unit) {
    for (Unit candidate = 0; candidate < UNIT_COUNT; candidate++) {
        for (size_t i = 0; i < G_N_ELEMENTS(units->names) && units[candidate].names[i]; i++) {
            if (g_ascii_strcasecmp(text, units[candidate].names[i]) == 0) {
                *unit = candidate;
                return true;
            }
        }
    }
    return false;
}

/* If a part's longest side lies outside these bounds, its file is probably not in millimetres. */
#define LIKELY_METRES_BELOW 0.4
#define LIKELY_INCHES_BELOW 5.0
#define LIKELY_MICROMETRES_ABOVE 2000.0

#define SAME_BOUNDS_SHARE 0.001

static void part_clear(Part *part) {
    g_free(part->name);
    mesh_unref(part->mesh);
    mesh_unref(part->source);
    g_strfreev(part->notes);
    g_strfreev(part->warnings);
    for (size_t i = 0; i < part->bodies.count; i++)
        g_free(part->bodies.items[i].name);
    g_free(part->bodies.items);
}

DEFINE_SHARED(Part, part, part_clear)

static void add_sentence(char ***list, const char *sentence) {
    if (g_strv_contains((const char *const *)*list, sentence))
        return;
    size_t count = g_strv_length(*list);
    *list = g_renew(char *, *list, count + 2);
    (*list)[count] = g_utf8_make_valid(sentence, -1);
    (*list)[count + 1] = NULL;
}

void part_add_note(Part *part, const char *sentence) {
    add_sentence(&part->notes, sentence);
}

void part_add_warning(Part *part, const char *sentence) {
    add_sentence(&part->warnings, sentence);
}

/* Names the largest sheet that was dropped, in the file's own numbers. */
static char *sheets_text(const Repairs *repairs, Vec3 source_origin) {
    g_autofree char *low = number_point_text(vec_add(repairs->largest_sheet.low, source_origin));
    g_autofree char *high = number_point_text(vec_add(repairs->largest_sheet.high, source_origin));
    g_autofree char *place = g_strdup_printf("from %s to %s", low, high);
    if (repairs->sheets == 1)
        return g_strdup_printf("A sheet of no thickness, %s, cannot be printed and was left out.", place);
    return g_strdup_printf(
        "%zu sheets of no thickness cannot be printed and were left out. The largest runs %s.",
        repairs->sheets, place);
}

static Part *part_new(const char *name, Mesh *mesh, size_t triangles_read, Repairs repairs) {
    Part *part = g_atomic_rc_box_new0(Part);
    *part = (Part){.name = g_utf8_make_valid(name, -1),
                   .mesh = mesh_ref(mesh),
                   .triangles_read = triangles_read,
                   .body_count = 1,
                   .plate_count = 1,
                   .plate_number = 1,
                   .closed = repairs.open_edges == 0,
                   .repairs = repairs,
                   .notes = g_new0(char *, 1),
                   .warnings = g_new0(char *, 1),
                   .source = mesh_ref(mesh)};
    g_autofree char *mended = repairs_text(&repairs);
    if (mended)
        part_add_note(part, mended);
    if (repairs.sheets) { /* the first warning, where part_set_frame finds it */
        g_autofree char *warning = sheets_text(&repairs, (Vec3){0});
        part_add_warning(part, warning);
    }
    if (repairs.large_caps)
        part_add_warning(part,
                         "The mesh had a large opening. It was capped, and what it encloses is taken as "
                         "solid: check that this is the shape you meant.");
    if (repairs.guessed_cavities)
        part_add_warning(part, "A shell that was inside out holds another that faces inward too. That one is "
                               "taken for a cavity: check that the part is meant to be hollow.");
    if (!part->closed) {
        g_autofree char *warning = g_strdup_printf(
            "The mesh is not closed (%zu open edges), so its inside is a guess. Look over the supports.",
            repairs.open_edges);
        part_add_warning(part, warning);
    }
    return part;
}

Part *part_from_welded(const char *name, Mesh *welded, size_t triangles_read, const Control *control,
                       GError **error) {
    Repairs repairs = {.degenerate_triangles = triangles_read - welded->face_count};
    repair_mesh(welded, &repairs, control);
    if (!control_proceed(control, error))
        return NULL;
    g_autoptr(Part) part = part_new(name, welded, triangles_read, repairs);
    if (welded->face_count > 0)
        return g_steal_pointer(&part);
    g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_INPUT, "Cannot read %s: %s.", part->name,
                triangles_read ? "all its triangles are collapsed" : "it holds no triangles");
    return NULL;
}

Part *part_from_triangles(const char *name, const float *coordinates, size_t triangle_count,
                          const Control *control, GError **error) {
    g_auto(Welder) welder = welder_make(triangle_count);
    welder_add(&welder, coordinates, triangle_count);
    return part_from_welded(name, welder_finish(&welder), triangle_count, control, error);
}

Part *part_from_mesh(const char *name, Mesh *mesh) {
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++)
        if (mesh_edge_start(mesh, edge) == mesh_edge_end(mesh, edge))
            return NULL;
    if (mesh->face_count == 0)
        return NULL;
    Part *part = part_new(name, mesh, mesh->face_count, (Repairs){.open_edges = mesh_count_open_edges(mesh)});
    part->unit_settled = true;
    return part;
}

/* The source mesh in millimetres. It stays at its place in the file, unless floats would lose detail there.
 */
static Mesh *framed_mesh(Mesh *source, Vec3 origin, double scale) {
    Box bounds = mesh_bounds(source);
    Vec3 middle = vec_mix(bounds.low, bounds.high, 0.5), at_mm = vec_scale(vec_add(middle, origin), scale);
    Vec3 shift = origin;
    if (hypot(at_mm.x, at_mm.y) > PART_FAR_MM)
        shift = (Vec3){-middle.x, -middle.y, shift.z};
    if (fabs(at_mm.z) > PART_HIGH_MM)
        shift.z = -middle.z;
    if (scale == 1 && vec_equal(shift, (Vec3){0}))
        return mesh_ref(source);
    Mesh *mesh = mesh_new_like(source);
    for (size_t vertex = 0; vertex < source->vertex_count; vertex++)
        mesh_set_vertex(mesh, vertex, vec_scale(vec_add(mesh_vertex(source, vertex), shift), scale));
    return mesh;
}

void part_set_frame(Part *part, Vec3 source_origin, Unit unit) {
    g_assert(unit < UNIT_COUNT);
    mesh_unref(part->mesh);
    part->mesh = framed_mesh(part->source, source_origin, unit_mm(unit));
    part->source_origin = source_origin;
    part->unit = unit;
    if (part->repairs.sheets) {
        g_free(part->warnings[0]);
        part->warnings[0] = sheets_text(&part->repairs, source_origin);
    }
    /* Converters write "millimeter" into a file whatever its numbers mean, so only another unit is believed.
     */
    part->unit_settled = unit != UNIT_MILLIMETRE;
}

static Vec3 share_of(Vec3 at, Box whole) {
    return vec_scale(vec_sub(at, whole.low), 1 / greater(vec_length(box_size(whole)), ROUNDING_MM));
}

void part_add_body(Part *part, const char *name, Box bounds, Box whole) {
    LIST_ADD(&part->bodies,
             (PartBody){g_strdup(name), {share_of(bounds.low, whole), share_of(bounds.high, whole)}});
}

const char *part_body_name(const Part *part, Box bounds) {
    Box whole = mesh_bounds(part->mesh);
    for (size_t i = 0; i < part->bodies.count; i++) {
        const PartBody *body = &part->bodies.items[i];
        if (vec_distance(body->bounds.low, share_of(bounds.low, whole)) < SAME_BOUNDS_SHARE &&
            vec_distance(body->bounds.high, share_of(bounds.high, whole)) < SAME_BOUNDS_SHARE)
            return body->name;
    }
    return NULL;
}

Part *part_in_unit(const Part *part, Unit unit) {
    Part *other = g_atomic_rc_box_new(Part);
    *other = *part;
    other->name = g_strdup(part->name);
    other->mesh = NULL;
    other->source = mesh_ref(part->source);
    other->notes = g_strdupv(part->notes);
    other->warnings = g_strdupv(part->warnings);
    other->bodies.items = g_memdup2(part->bodies.items, part->bodies.count * sizeof *part->bodies.items);
    other->bodies.capacity = part->bodies.count;
    for (size_t i = 0; i < part->bodies.count; i++)
        other->bodies.items[i].name = g_strdup(part->bodies.items[i].name);
    part_set_frame(other, part->source_origin, unit);
    other->unit_settled = true;
    return other;
}

static double longest_side(const Part *part) {
    Vec3 size = box_size(mesh_bounds(part->mesh));
    return greater(size.x, greater(size.y, size.z));
}

bool part_doubts_unit(const Part *part, Unit *likely) {
    if (part->unit_settled)
        return false;
    double longest = longest_side(part);
    if (longest > LIKELY_MICROMETRES_ABOVE)
        *likely = UNIT_MICROMETRE;
    else if (longest < LIKELY_INCHES_BELOW)
        *likely = longest < LIKELY_METRES_BELOW ? UNIT_METRE : UNIT_INCH;
    else
        return false;
    return true;
}

char *part_unit_doubt_text(const Part *part) {
    Unit likely;
    if (!part_doubts_unit(part, &likely))
        return NULL;
    double longest = longest_side(part);
    char now[G_ASCII_DTOSTR_BUF_SIZE], then[G_ASCII_DTOSTR_BUF_SIZE];
    return g_strdup_printf("The part is %s%s mm long. If it was drawn in %s, it is %s mm long.",
                           unit_mm(likely) > 1 ? "only " : "",
                           g_ascii_formatd(now, sizeof now, longest < 1000 ? "%.3g" : "%.6g", longest),
                           unit_plural(likely),
                           g_ascii_formatd(then, sizeof then, "%.4g", longest * unit_mm(likely)));
}
