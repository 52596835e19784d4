#include "model/build.h"

#include "model/placement.h"
#include "model/plate.h"

#include <string.h>

static char *text_ref(char *text) {
    return text ? g_ref_string_acquire(text) : NULL;
}

void build_set_text(char **member, const char *text) {
    char *next = text && *text ? g_ref_string_new(text) : NULL;
    g_clear_pointer(member, g_ref_string_release);
    *member = next;
}

BuildPart build_part_copy(BuildPart part) {
    return (BuildPart){
        part_ref(part.part),         edits_ref(part.edits),   contacts_ref(part.given_contacts),
        supports_ref(part.supports), part.offset_mm,          text_ref(part.name),
        text_ref(part.source),       text_ref(part.overrides)};
}

void build_part_clear(BuildPart *part) {
    part_unref(part->part);
    edits_unref(part->edits);
    contacts_unref(part->given_contacts);
    supports_unref(part->supports);
    build_set_text(&part->name, NULL);
    build_set_text(&part->source, NULL);
    build_set_text(&part->overrides, NULL);
}

Build build_copy(const Build *build) {
    Build copy = *build;
    copy.parts = g_new(BuildPart, build->count);
    for (size_t i = 0; i < copy.count; i++)
        copy.parts[i] = build_part_copy(build->parts[i]);
    return copy;
}

void build_clear(Build *build) {
    for (size_t i = 0; i < build->count; i++)
        build_part_clear(&build->parts[i]);
    g_free(build->parts);
    *build = (Build){0};
}

Settings build_part_settings(const BuildPart *part, const Settings *shared) {
    Settings own = *shared;
    if (part->overrides)
        settings_apply_changes(part->overrides, &own, NULL);
    return own;
}

Placement build_part_placement(const BuildPart *part, double lift_mm) {
    Pose pose = edits_pose(part->edits);
    Placement placement = placement_find(part->part, &pose, lift_mm);
    placement.shift = vec_add(placement.shift, part->offset_mm);
    return placement;
}

Box build_part_bounds(const BuildPart *part, double lift_mm) {
    Placement placement = build_part_placement(part, lift_mm);
    return placement_bounds(part->part->mesh, &placement);
}

Box build_plate(const Build *build, const Settings *settings) {
    return plate_bounds(settings, build->plate_is_fixed ? (Box){build->plate_centre, build->plate_centre}
                                                        : build_part_bounds(build->parts, 0));
}

static bool parts_equal(const BuildPart *a, const BuildPart *b) {
    return a->part == b->part && edits_same_surface(a->edits, b->edits) &&
           edits_same_contacts(a->edits, b->edits) && a->given_contacts == b->given_contacts &&
           vec_equal(a->offset_mm, b->offset_mm) && g_strcmp0(a->name, b->name) == 0 &&
           g_strcmp0(a->overrides, b->overrides) == 0;
}

bool build_equal(const Build *a, const Build *b) {
    bool equal = a->count == b->count && a->plate_is_fixed == b->plate_is_fixed &&
                 vec_equal(a->plate_centre, b->plate_centre);
    for (size_t i = 0; equal && i < a->count; i++)
        equal = parts_equal(&a->parts[i], &b->parts[i]);
    return equal;
}

static Vec3 offset_between(const Build *build, size_t from, size_t to) {
    return vec_sub(build->parts[to].offset_mm, build->parts[from].offset_mm);
}

bool build_same_neighbours(const Build *a, const Build *b, size_t index) {
    if (a->count != b->count)
        return false;
    for (size_t i = 0; i < a->count; i++) {
        const BuildPart *one = &a->parts[i], *other = &b->parts[i];
        Pose pose = edits_pose(one->edits), other_pose = edits_pose(other->edits);
        if (i != index &&
            (one->part != other->part || one->supports != other->supports ||
             !pose_equal(&pose, &other_pose) ||
             vec_distance(offset_between(a, index, i), offset_between(b, index, i)) > ROUNDING_MM))
            return false;
    }
    return true;
}

Solid *build_obstacle(const Build *build, size_t index, Solid *placed, double lift_mm, const Control *control,
                      GError **error) {
    g_assert(index < build->count);
    if (build->count == 1)
        return solid_ref(placed);

    g_autoptr(GPtrArray) meshes = g_ptr_array_new_with_free_func((GDestroyNotify)mesh_unref);
    g_ptr_array_add(meshes, mesh_ref(placed->mesh));
    for (size_t i = 0; i < build->count; i++) {
        if (i == index)
            continue;
        BuildPart other = build->parts[i];
        other.offset_mm = offset_between(build, index, i);
        Placement placement = build_part_placement(&other, lift_mm);
        g_ptr_array_add(meshes, placement_apply(other.part->mesh, &placement));
        if (other.supports)
            g_ptr_array_add(meshes, placement_apply(other.supports->mesh,
                                                    &(Placement){POSE_AS_GIVEN, build_part_shift(&other)}));
    }
    g_autoptr(Mesh) joined = mesh_joined((Mesh *const *)meshes->pdata, meshes->len);

    uint8_t *paints = g_malloc(joined->face_count);
    memset(paints, PAINT_NO_SUPPORT, joined->face_count);
    for (uint32_t face = 0; face < placed->mesh->face_count; face++)
        paints[face] = (uint8_t)solid_paint(placed, face);
    g_autoptr(GBytes) paint = g_bytes_new_take(paints, joined->face_count);
    return solid_new(joined, paint, control, error);
}
