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
        if (triangle_normal(&triangle).z > 0.01 && plan_distance(at, point) < 1e-4 && at.z < point.z + 1e-4)
            least = lesser(least, point.z - at.z);
    }
    return least;
}

const Column *column_under(const Job *job, Vec3 point, double within_mm) {
    const Columns *columns = job->columns;
    for (const Column *column = columns->items; column < columns->items + columns->count; column++)
        if (drop_mm(columns->mesh, column->first_face, column->first_face + column->face_count, point) <=
            within_mm)
            return column;
    return NULL;
}

double drop_to_supports_mm(const Job *job, Vec3 point) {
    return drop_mm(job->supports->mesh, 0, job->supports->mesh->face_count, point);
}

Box column_bounds(const Columns *columns, const Column *column) {
    Box bounds = BOX_EMPTY;
    for (size_t corner = 0; corner < 3 * (size_t)column->face_count; corner++)
        bounds =
            box_with(bounds, mesh_vertex(columns->mesh,
                                         columns->mesh->faces[column->first_face + corner / 3][corner % 3]));
    return bounds;
}
