#include "scenes.h"

GArray *shelves_with_needle(void) {
    GArray *triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){2, 8, 15});
    add_box(triangles, (Vec3){1, 0, 6}, (Vec3){8, 8, 6.15});
    add_box(triangles, (Vec3){1, 0, 14}, (Vec3){16, 8, 15});
    add_cone(triangles, (Vec3){13, 4, 14.5}, 1.2, 8, (Vec3){13, 4, 9});
    return triangles;
}

static double drop_mm(const Mesh *mesh, size_t from, size_t to, Vec3 point) {
    double least = INFINITY;
    for (size_t face = from; face < to; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        Vec3 at = triangle_nearest_in_plan(&triangle, point);
        if (triangle_normal(&triangle).z > 0.01 && plan_distance(at, point) < FLOAT_ROUNDING_MM &&
            at.z < point.z + FLOAT_ROUNDING_MM)
            least = lesser(least, point.z - at.z);
    }
    return least;
}

const SupportSolid *column_under(const Job *job, Vec3 point, double within_mm) {
    for (size_t i = 0; i < job->supports->solids.count; i++) {
        const SupportSolid *solid = &job->supports->solids.items[i];
        if (solid->kind != SOLID_FOOTING &&
            drop_mm(job->supports->mesh, solid->faces.first, solid->faces.first + solid->faces.count,
                    point) <= within_mm)
            return solid;
    }
    return NULL;
}

double drop_to_supports_mm(const Job *job, Vec3 point) {
    return drop_mm(job->supports->mesh, 0, job->supports->mesh->face_count, point);
}

Box column_bounds(const Supports *supports, const SupportSolid *column) {
    Box bounds = BOX_EMPTY;
    for (uint32_t edge = 3 * column->faces.first; edge < 3 * (column->faces.first + column->faces.count);
         edge++)
        bounds = box_with(bounds, mesh_vertex(supports->mesh, mesh_edge_start(supports->mesh, edge)));
    return bounds;
}
