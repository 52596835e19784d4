#include "model/build.h"

#include "model/placement.h"

#include <string.h>

Build build_copy(const Build *build) {
    Build copy = {g_memdup2(build->parts, build->count * sizeof *build->parts), build->count};
    for (size_t i = 0; i < copy.count; i++) {
        part_ref(copy.parts[i].part);
        edits_ref(copy.parts[i].edits);
        contacts_ref(copy.parts[i].given_contacts);
        supports_ref(copy.parts[i].supports);
    }
    return copy;
}

void build_clear(Build *build) {
    for (size_t i = 0; i < build->count; i++) {
        part_unref(build->parts[i].part);
        edits_unref(build->parts[i].edits);
        contacts_unref(build->parts[i].given_contacts);
        supports_unref(build->parts[i].supports);
    }
    g_free(build->parts);
    *build = (Build){0};
}

bool build_same_neighbours(const Build *a, const Build *b, size_t index) {
    if (a->count != b->count)
        return false;
    for (size_t i = 0; i < a->count; i++) {
        const BuildPart *one = &a->parts[i], *other = &b->parts[i];
        Pose pose = edits_pose(one->edits), other_pose = edits_pose(other->edits);
        if (i != index &&
            (one->part != other->part || one->supports != other->supports || !pose_equal(&pose, &other_pose)))
            return false;
    }
    return true;
}

static Mesh *join_meshes(const GPtrArray *meshes) {
    size_t vertices = 0, faces = 0;
    for (guint i = 0; i < meshes->len; i++) {
        const Mesh *mesh = meshes->pdata[i];
        vertices += mesh->vertex_count;
        faces += mesh->face_count;
    }
    Mesh *joined = mesh_new(vertices, faces);
    vertices = faces = 0;
    for (guint i = 0; i < meshes->len; i++) {
        const Mesh *mesh = meshes->pdata[i];
        for (size_t corner = 0; corner < 3 * mesh->face_count; corner++)
            joined->faces[faces + corner / 3][corner % 3] =
                (uint32_t)vertices + mesh->faces[corner / 3][corner % 3];
        for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
            mesh_set_vertex(joined, vertices++, mesh_vertex(mesh, vertex));
        faces += mesh->face_count;
    }
    return joined;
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
        const BuildPart *other = &build->parts[i];
        Pose pose = edits_pose(other->edits);
        Placement placement = placement_find(other->part, &pose, lift_mm);
        g_ptr_array_add(meshes, placement_apply(other->part->mesh, &placement));
        if (other->supports)
            g_ptr_array_add(meshes, mesh_ref(other->supports->mesh));
    }
    g_autoptr(Mesh) joined = join_meshes(meshes);

    uint8_t *paints = g_malloc(joined->face_count);
    memset(paints, PAINT_NO_SUPPORT, joined->face_count);
    for (uint32_t face = 0; face < placed->mesh->face_count; face++)
        paints[face] = (uint8_t)solid_paint(placed, face);
    g_autoptr(GBytes) paint = g_bytes_new_take(paints, joined->face_count);
    return solid_new(joined, paint, control, error);
}
