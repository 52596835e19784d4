#include "specimens.h"
#include "support/one-part.h"

const char *specimen_slab(const char *name, double side_mm) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){side_mm, side_mm, 2});
    return scratch_stl(name, triangles);
}

const char *specimen_cavity(const char *name) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){10, 10, 10});
    add_box(triangles, (Vec3){2, 2, 2}, (Vec3){8, 8, 8});
    turn_triangles(triangles, BOX_TRIANGLES);
    return scratch_stl(name, triangles);
}

static Part *read_back(const char *path) {
    Control control = {0};
    g_autoptr(GError) error = NULL;
    Part *part = read_part_file(path, &control, &error);
    g_assert_no_error(error);
    return part;
}

size_t stl_triangle_count(const char *path) {
    g_autoptr(Part) part = read_back(path);
    return part->triangles_read;
}

Box stl_bounds(const char *path) {
    g_autoptr(Part) part = read_back(path);
    return mesh_bounds(part->mesh);
}
