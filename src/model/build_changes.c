#include "model/build_changes.h"

#include "base/error.h"
#include "geometry/shells.h"
#include "model/carry_over.h"
#include "model/placement.h"
#include "model/rules.h"

#include <string.h>

/* Splitting and joining move no face by more than this. */
#define SAME_SURFACE_MM 0.001

/* A part that lies less than this above the lowest is taken to lie level with it. */
#define LEVEL_PARTS_MM 0.01

void build_fix_plate(Build *build) {
    if (build->plate_is_fixed || build->count == 0)
        return;
    Box all = BOX_EMPTY;
    for (size_t i = 0; i < build->count; i++)
        all = boxes_united(all, build_part_bounds(&build->parts[i], 0));
    build->plate_centre = box_centre(all);
    build->plate_centre.z = 0;
    build->plate_is_fixed = true;
}

static bool is_name_taken(const Build *build, const char *name) {
    for (size_t i = 0; i < build->count; i++)
        if (g_str_equal(build_part_name(&build->parts[i]), name))
            return true;
    return false;
}

/* "nut" for "nut (2)". */
static char *stem_of(const char *name) {
    const char *bracket = g_strrstr(name, " (");
    bool is_numbered = bracket && g_regex_match_simple("^ \\(\\d+\\)$", bracket, 0, 0);
    return g_strndup(name, is_numbered ? (size_t)(bracket - name) : strlen(name));
}

static char *free_name(const Build *build, const char *wanted) {
    g_autofree char *stem = stem_of(wanted);
    char *name = g_strdup(wanted);
    for (unsigned number = 2; is_name_taken(build, name); number++) {
        g_free(name);
        name = g_strdup_printf("%s (%u)", stem, number);
    }
    return name;
}

/* Changes the part's offset so that `on_part`, a point in its own coordinates, lies over `on_plate`. */
static void move_over(BuildPart *part, Vec3 on_part, Vec3 on_plate) {
    Placement placement = build_part_placement(part, 0);
    Vec3 way = vec_sub(on_plate, placement_to_plate(&placement, on_part));
    if (plan_distance(way, (Vec3){0}) > FLOAT_ROUNDING_MM)
        part->offset_mm = vec_add(part->offset_mm, (Vec3){way.x, way.y, 0});
}

/* Paint and contacts are in a part's own coordinates, so only a part without any can take another's mesh. */
static void share_mesh(const Build *build, BuildPart *part) {
    if (edits_stroke_count(part->edits) > 0 || edits_change_contacts(part->edits) || part->given_contacts)
        return;
    for (size_t i = 0; i < build->count; i++) {
        Part *known = build->parts[i].part;
        if (known == part->part)
            return;
        char **warnings = part->part->warnings;
        bool loses_warning =
            *warnings && !g_strv_equal((const char **)known->warnings, (const char **)warnings);
        if (known->unit != part->part->unit || loses_warning ||
            !mesh_is_shifted_copy(known->mesh, part->part->mesh))
            continue;
        Placement placement = build_part_placement(part, 0);
        Vec3 was = placement_to_plate(&placement, mesh_vertex(part->part->mesh, 0));
        part_unref(part->part);
        part->part = part_ref(known);
        move_over(part, mesh_vertex(known->mesh, 0), was);
        return;
    }
}

static void insert(Build *build, size_t index, BuildPart part) {
    BuildPart own = build_part_copy(part);
    g_autofree char *name = free_name(build, build_part_name(&own));
    share_mesh(build, &own);
    build_set_text(&own.name, g_str_equal(name, own.part->name) ? NULL : name);
    build->parts = g_renew(BuildPart, build->parts, build->count + 1);
    memmove(&build->parts[index + 1], &build->parts[index], (build->count++ - index) * sizeof own);
    build->parts[index] = own;
}

static bool check_count(size_t count, GError **error) {
    if (count > MAX_PARTS)
        g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT,
                    "That would make %zu parts, and the limit is %d.", count, MAX_PARTS);
    return count <= MAX_PARTS;
}

bool build_add(Build *build, BuildPart part, GError **error) {
    if (!check_count(build->count + 1, error))
        return false;
    insert(build, build->count, part);
    return true;
}

void build_remove(Build *build, size_t index) {
    g_assert(index < build->count);
    build_part_clear(&build->parts[index]);
    memmove(&build->parts[index], &build->parts[index + 1], (--build->count - index) * sizeof *build->parts);
}

/* The same as `old` with another mesh in the same coordinates, lying over the same place. */
static BuildPart with_part(const BuildPart *old, Part *part, double tolerance_mm, size_t *lost) {
    BuildPart next = build_part_copy(*old);
    part_unref(next.part);
    edits_unref(next.edits);
    g_clear_pointer(&next.given_contacts, contacts_unref);
    next.part = part_ref(part);
    next.edits = carry_over_edits(old->edits, old->part->mesh, part->mesh, tolerance_mm, lost);
    Placement placement = build_part_placement(old, 0);
    Vec3 centre = box_centre(mesh_bounds(part->mesh));
    move_over(&next, centre, placement_to_plate(&placement, centre));
    return next;
}

bool build_split(Build *build, size_t index, GError **error) {
    g_autoptr(GPtrArray) meshes = shells_split(build->parts[index].part->mesh, MAX_PARTS, error);
    if (!meshes || !check_count(build->count - 1 + meshes->len, error))
        return false;
    if (meshes->len < 2) {
        g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_INPUT, "%s is one body, so it cannot be split.",
                    build_part_name(&build->parts[index]));
        return false;
    }
    build_fix_plate(build);
    BuildPart whole = build_part_copy(build->parts[index]);
    Placement placement = build_part_placement(&whole, 0);
    build_remove(build, index);
    for (guint i = 0; i < meshes->len; i++) {
        g_autoptr(Part) part = part_from_mesh(whole.part->name, meshes->pdata[i]);
        size_t lost = 0;
        BuildPart piece = with_part(&whole, part, SAME_SURFACE_MM, &lost);
        double lowest_mm = placement_bounds(part->mesh, &placement).low.z;
        piece.offset_mm.z = lowest_mm < LEVEL_PARTS_MM ? 0 : lowest_mm;
        build_set_text(&piece.source, NULL);
        const char *own_name = part_body_name(whole.part, mesh_bounds(part->mesh));
        build_set_text(&piece.name, own_name ? own_name : build_part_name(&whole));
        insert(build, index + i, piece);
        build_part_clear(&piece);
    }
    build_part_clear(&whole);
    return true;
}

void build_join(Build *build) {
    g_autoptr(GPtrArray) meshes = g_ptr_array_new_with_free_func((GDestroyNotify)mesh_unref);
    LIST(Stroke) strokes = {0};
    size_t faces = 0;
    for (size_t i = 0; i < build->count; i++) {
        const BuildPart *part = &build->parts[i];
        Placement placement = build_part_placement(part, 0);
        g_ptr_array_add(meshes, placement_apply(part->part->mesh, &placement));
        for (size_t k = 0; k < edits_stroke_count(part->edits); k++) {
            LIST_ADD(&strokes, stroke_on_plate(&part->edits->strokes[k], &placement));
            strokes.items[strokes.count - 1].face += (uint32_t)faces;
        }
        faces += part->part->mesh->face_count;
    }
    g_autoptr(Mesh) mesh = mesh_joined((Mesh *const *)meshes->pdata, meshes->len);
    BuildPart joined = {.part = part_from_mesh(build->parts[0].part->name, mesh),
                        .edits = edits_with_strokes(NULL, strokes.items, strokes.count)};
    g_free(strokes.items);
    joined.part->body_count = build->count;
    for (size_t i = 0; i < build->count; i++)
        part_add_body(joined.part, build_part_name(&build->parts[i]), mesh_bounds(meshes->pdata[i]),
                      mesh_bounds(mesh));
    for (size_t i = 0; i < build->count; i++)
        for (char **warning = build->parts[i].part->warnings; *warning; warning++)
            part_add_warning(joined.part, *warning);
    while (build->count > 0)
        build_remove(build, build->count - 1);
    insert(build, 0, joined);
    build_part_clear(&joined);
}

/* The part of the file that has this one's name, or else the name that it was copied under, or else the only
 * one. */
static const BuildPart *counterpart(const Build *fresh, const BuildPart *old) {
    g_autofree char *stem = stem_of(build_part_name(old));
    const BuildPart *original = fresh->count == 1 ? fresh->parts : NULL;
    for (const BuildPart *part = fresh->parts; part < fresh->parts + fresh->count; part++) {
        if (g_str_equal(build_part_name(part), build_part_name(old)))
            return part;
        original = g_str_equal(build_part_name(part), stem) ? part : original;
    }
    return original;
}

Reloaded build_reload(Build *build, const char *source, const Build *fresh) {
    Reloaded outcome = {0};
    g_auto(Build) own = build_copy(fresh);
    for (BuildPart *old = build->parts; old < build->parts + build->count; old++) {
        if (g_strcmp0(old->source, source) != 0)
            continue;
        const BuildPart *match = counterpart(&own, old);
        outcome.missing_parts += !match;
        if (!match)
            continue;
        if (match->part->unit != old->part->unit && !match->part->unit_settled)
            build_set_unit(&own, (size_t)(match - own.parts), old->part->unit);
        double tolerance_mm = RESTING_MM + old->part->step_tolerance_mm + match->part->step_tolerance_mm;
        BuildPart next = with_part(old, match->part, tolerance_mm, &outcome.lost_edits);
        build_set_text(&next.name,
                       g_str_equal(build_part_name(old), next.part->name) ? NULL : build_part_name(old));
        if (!build->plate_is_fixed)
            next.offset_mm = old->offset_mm;
        build_part_clear(old);
        *old = next;
    }
    return outcome;
}

void build_set_source(Build *build, const char *path) {
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    for (size_t i = 0; i < build->count; i++)
        build_set_text(&build->parts[i].source, absolute);
}

void build_set_unit(Build *build, size_t index, Unit unit) {
    BuildPart chosen = build_part_copy(build->parts[index]);
    g_autoptr(GHashTable) converted =
        g_hash_table_new_full(NULL, NULL, (GDestroyNotify)part_unref, (GDestroyNotify)part_unref);
    size_t changed = 0;
    for (BuildPart *part = build->parts; part < build->parts + build->count; part++) {
        if (part->part != chosen.part && !(chosen.source && g_strcmp0(part->source, chosen.source) == 0))
            continue;
        g_autoptr(Part) old = part->part;
        g_autoptr(Edits) old_edits = part->edits;
        if (!g_hash_table_contains(converted, old))
            g_hash_table_insert(converted, part_ref(old), part_in_unit(old, unit));
        Pose pose = edits_pose(old_edits);
        part->part = part_ref(g_hash_table_lookup(converted, old));
        part->edits = old_edits ? edits_with_pose(NULL, &pose) : NULL;
        part->offset_mm = vec_scale(part->offset_mm, unit_mm(unit) / unit_mm(old->unit));
        changed++;
    }
    if (changed == build->count)
        build->plate_centre = vec_scale(build->plate_centre, unit_mm(unit) / unit_mm(chosen.part->unit));
    build_part_clear(&chosen);
}
