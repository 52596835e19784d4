#include "model/placement.h"

#include "base/error.h"

#define MAX_PART_SIZE_MM 5000.0

Placement placement_find(const Part *part, const Pose *pose, double lift_mm) {
    g_assert(pose->scale > 0 && lift_mm >= 0);
    const Mesh *mesh = part->mesh;
    Box bounds = mesh_bounds(mesh);
    Vec3 centre = vec_mix(bounds.low, bounds.high, 0.5);
    Placement placement = {*pose, {0, 0, 0}};
    double lowest = INFINITY;
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        lowest = lesser(lowest, vec_dot(pose->rows[2], mesh_vertex(mesh, vertex)) * pose->scale);
    Vec3 goal = hypot(centre.x, centre.y) > PART_FAR_MM ? (Vec3){0, 0, 0} : centre;
    placement.shift = vec_sub(goal, placement_to_plate(&placement, centre));
    placement.shift.z = lift_mm - lowest;
    return placement;
}

Mesh *placement_apply(const Mesh *mesh, const Placement *placement) {
    Mesh *placed = mesh_new_like(mesh);
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        mesh_set_vertex(placed, vertex, placement_to_plate(placement, mesh_vertex(mesh, vertex)));
    for (size_t face = 0; placed->cad_faces && face < mesh->face_count; face++) {
        float *normal = placed->cad_faces[face].normal;
        Vec3 turned = pose_turn(&placement->pose, (Vec3){normal[0], normal[1], normal[2]});
        normal[0] = (float)turned.x;
        normal[1] = (float)turned.y;
        normal[2] = (float)turned.z;
    }
    return placed;
}

Box placement_bounds(const Mesh *mesh, const Placement *placement) {
    Box bounds = BOX_EMPTY;
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        bounds = box_with(bounds, placement_to_plate(placement, mesh_vertex(mesh, vertex)));
    return bounds;
}

bool placement_check_size(const Part *part, double scale, GError **error) {
    Vec3 size = box_size(mesh_bounds(part->mesh));
    double longest = scale * greater(size.x, greater(size.y, size.z));
    if (longest > MAX_PART_SIZE_MM) {
        g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT,
                    "%s: the part is %.0f mm long, and the limit is %.0f mm. Check its units and its scale.",
                    part->name, longest, MAX_PART_SIZE_MM);
        return false;
    }
    return true;
}
