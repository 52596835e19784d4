#include "place/place.h"

#include "base/error.h"

#include <string.h>

#define FAR_MM 10000.0
#define MAX_SIZE_MM 5000.0

Mesh *place_part(const Part *part, double lift_mm, GError **error) {
    const Mesh *mesh = part->mesh;
    Box bounds = mesh_bounds(mesh);
    Vec3 size = box_size(bounds), centre = vec_mix(bounds.low, bounds.high, 0.5);
    double longest = greater(size.x, greater(size.y, size.z));
    if (longest > MAX_SIZE_MM) {
        g_set_error(
            error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT,
            "%s: the part is %.0f mm long, and the limit is %.0f mm. Check that it is in millimetres.",
            part->name, longest, MAX_SIZE_MM);
        return NULL;
    }
    Vec3 shift = {0, 0, lift_mm - bounds.low.z};
    if (hypot(centre.x, centre.y) > FAR_MM) {
        shift.x = -centre.x;
        shift.y = -centre.y;
    }
    Mesh *placed = mesh_new(mesh->vertex_count, mesh->face_count);
    memcpy(placed->faces, mesh->faces, mesh->face_count * sizeof *mesh->faces);
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        mesh_set_vertex(placed, vertex, vec_add(mesh_vertex(mesh, vertex), shift));
    return placed;
}
