#include "geometry/shells.h"

#include "base/error.h"
#include "geometry/solid.h"

typedef struct {
    Indices faces;
    Box bounds;
    Vec3 origin;       /* a point of the shell; measuring from there keeps the rounding small */
    double volume_mm3; /* negative for a cavity */
} Shell;

static Shell *measure_shells(const Mesh *mesh, const MeshShells *numbers) {
    Shell *shells = g_new0(Shell, numbers->count + 1);
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        Shell *shell = &shells[numbers->of_face[face]];
        Triangle triangle = mesh_triangle(mesh, face);
        if (shell->faces.count == 0) {
            shell->bounds = BOX_EMPTY;
            shell->origin = triangle.corner[0];
        }
        shell->bounds = boxes_united(shell->bounds, triangle_bounds(&triangle));
        LIST_ADD(&shell->faces, face);
        shell->volume_mm3 +=
            vec_dot(vec_sub(triangle.corner[0], shell->origin), triangle_area_vector(&triangle)) / 3;
    }
    return shells;
}

/* Moves the faces of each cavity within a body to that body. */
static bool take_cavities(const Mesh *mesh, Shell *body, Shell *shells, size_t count, GError **error) {
    g_autoptr(Solid) solid = NULL;
    for (Shell *cavity = shells; cavity < shells + count; cavity++) {
        if (cavity->volume_mm3 >= 0 || cavity->faces.count == 0 ||
            !boxes_overlap(cavity->bounds, body->bounds))
            continue;
        g_autoptr(Mesh) outside = solid ? NULL : mesh_of_faces(mesh, body->faces.items, body->faces.count);
        if (!solid && !(solid = solid_of_shells(outside, error)))
            return false;
        Triangle first = mesh_triangle(mesh, cavity->faces.items[0]);
        if (!solid_contains(solid, triangle_centre(&first)))
            continue;
        for (size_t i = 0; i < cavity->faces.count; i++)
            LIST_ADD(&body->faces, cavity->faces.items[i]);
        cavity->faces.count = 0;
    }
    return true;
}

static int smallest_first(const void *a, const void *b) {
    double first = (*(Shell *const *)a)->volume_mm3, second = (*(Shell *const *)b)->volume_mm3;
    return (first > second) - (first < second);
}

GPtrArray *shells_split(const Mesh *mesh, size_t most, GError **error) {
    g_autofree uint32_t *opposite = mesh_opposite_edges(mesh);
    g_auto(MeshShells) numbers = mesh_shells(mesh, opposite, true);
    g_autofree Shell *shells = measure_shells(mesh, &numbers);
    g_autoptr(GPtrArray) bodies = g_ptr_array_new();
    for (size_t i = 0; i < numbers.count; i++)
        if (shells[i].volume_mm3 >= 0)
            g_ptr_array_add(bodies, &shells[i]);
    /* A body may lie in a cavity of a larger one, and must get its own cavities first. */
    g_ptr_array_sort(bodies, smallest_first);
    bool is_done = bodies->len <= most;
    if (!is_done)
        g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT,
                    "The part has %u shells, and the limit is %zu parts.", bodies->len, most);
    for (guint i = 0; i < bodies->len && is_done; i++)
        is_done = take_cavities(mesh, bodies->pdata[i], shells, numbers.count, error);
    g_autoptr(GPtrArray) meshes = g_ptr_array_new_with_free_func((GDestroyNotify)mesh_unref);
    for (size_t i = 0; i < numbers.count; i++) {
        if (is_done && shells[i].faces.count > 0)
            g_ptr_array_add(meshes, mesh_of_faces(mesh, shells[i].faces.items, shells[i].faces.count));
        g_free(shells[i].faces.items);
    }
    return is_done ? g_steal_pointer(&meshes) : NULL;
}
