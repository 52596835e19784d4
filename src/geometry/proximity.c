#include "geometry/proximity.h"

#include "base/sets.h"

static bool surfaces_are_near(const Mesh *mesh, Vec3 shift, const Solid *other, double distance_mm,
                              Vec3 *at) {
    Box range = box_grown(other->bounds, distance_mm);
    Indices near = {0};
    bool is_near = false;
    for (size_t face = 0; face < mesh->face_count && !is_near; face++) {
        Triangle own = triangle_shifted(mesh_triangle(mesh, face), shift);
        if (!boxes_overlap(triangle_bounds(&own), range))
            continue;
        solid_neighbours(other, &own, distance_mm, &near);
        for (size_t i = 0; i < near.count && !is_near; i++) {
            Triangle theirs = mesh_triangle(other->mesh, near.items[i]);
            is_near = triangle_near_triangle(&own, &theirs, distance_mm);
            Vec3 beside = triangle_nearest_point(&theirs, triangle_centre(&own));
            *at = vec_sub(triangle_nearest_point(&own, beside), shift);
        }
    }
    g_free(near.items);
    return is_near;
}

bool proximity_find(const Solid *one, Vec3 shift, const Solid *other, double distance_mm, Vec3 *at) {
    if (!boxes_overlap(box_shifted(one->bounds, shift), box_grown(other->bounds, distance_mm)))
        return false;
    if (surfaces_are_near(one->mesh, shift, other, distance_mm, at))
        return true;
    *at = mesh_vertex(one->mesh, one->mesh->faces[0][0]);
    if (solid_contains(other, vec_add(*at, shift)))
        return true;
    *at = vec_sub(mesh_vertex(other->mesh, other->mesh->faces[0][0]), shift);
    return solid_contains(one, *at);
}

static bool index_once(Solid **solid, Mesh *mesh, GError **error) {
    return *solid || (*solid = solid_of_shells(mesh, error));
}

uint32_t *proximity_groups(Mesh *const *meshes, size_t count, double distance_mm, const Control *control,
                           GError **error) {
    g_autofree uint32_t *groups = sets_new(count);
    g_autofree Box *bounds = g_new0(Box, count + 1);
    g_autoptr(GPtrArray) indexed = g_ptr_array_new_with_free_func((GDestroyNotify)solid_unref);
    g_ptr_array_set_size(indexed, (int)count);
    Solid **solids = (Solid **)indexed->pdata;
    for (uint32_t i = 0; i < count; i++) {
        bounds[i] = meshes[i]->face_count > 0 ? mesh_bounds(meshes[i]) : BOX_EMPTY;
        for (uint32_t k = 0; k < i; k++) {
            if (!boxes_overlap(bounds[k], box_grown(bounds[i], distance_mm)) ||
                sets_find(groups, i) == sets_find(groups, k))
                continue;
            if (!control_proceed(control, error) || !index_once(&solids[i], meshes[i], error) ||
                !index_once(&solids[k], meshes[k], error))
                return NULL;
            Vec3 at;
            if (proximity_find(solids[i], (Vec3){0}, solids[k], distance_mm, &at))
                sets_join(groups, i, k);
        }
    }
    sets_flatten(groups, count);
    return g_steal_pointer(&groups);
}
