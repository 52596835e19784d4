/* Beside each open edge, rays go out in all directions. Where the mesh is as good as closed, they agree on
 * whether they began in material. */
#include "geometry/doubt.h"

/* The rays begin this far from the edge, so a crack that is much narrower lets few of them through. */
#define BESIDE_MM 0.05

/* An edge no higher than this lies on the plate, which closes the opening. */
#define ON_PLATE_MM 0.01

#define GOLDEN_ANGLE 2.399963229728653

enum {
    DOUBT_RAYS = 32,
    LEAST_DISSENT = 3,
};

static bool rays_disagree(const Solid *solid, Vec3 from) {
    int inside = 0;
    for (int i = 0; i < DOUBT_RAYS; i++) {
        double z = (2.0 * i + 1) / DOUBT_RAYS - 1, across = sqrt(1 - z * z), turn = GOLDEN_ANGLE * (i + 1);
        inside += solid_winding_along(solid, from, (Vec3){across * cos(turn), across * sin(turn), z}) > 0;
    }
    return MIN(inside, DOUBT_RAYS - inside) >= LEAST_DISSENT;
}

bool doubt_find(const Solid *solid, const Control *control, Vec3 *at) {
    const Mesh *mesh = solid->mesh;
    bool found = false;
    for (uint32_t edge = 0; !solid->closed && edge < 3 * mesh->face_count; edge++) {
        if (solid->opposite[edge] != NO_EDGE || control_cancelled(control))
            continue;
        Triangle triangle = mesh_triangle(mesh, edge / 3);
        Segment side = triangle_side(&triangle, (int)(edge % 3));
        Vec3 middle = vec_mix(side.from, side.to, 0.5), normal = triangle_normal(&triangle);
        if (middle.z <= ON_PLATE_MM || (found && middle.z >= at->z))
            continue;
        if (rays_disagree(solid, vec_step(middle, normal, -BESIDE_MM)) ||
            rays_disagree(solid, vec_step(middle, normal, BESIDE_MM))) {
            *at = middle;
            found = true;
        }
    }
    return found;
}
