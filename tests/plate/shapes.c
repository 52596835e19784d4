#include "plate/shapes.h"

#include "model/build_changes.h"

Part *porch_new(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){2, 6, 11});
    add_box(triangles, (Vec3){1, 0, 10}, (Vec3){12, 6, 11});
    return part_of(triangles);
}

Part *block_new(Vec3 low, Vec3 high) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, low, high);
    return part_of(triangles);
}

void add_at(BuildRequest *request, Part *part, double x_mm, double y_mm) {
    g_assert_true(build_add(&request->build, (BuildPart){part, .offset_mm = {x_mm, y_mm, 0}}, NULL));
}

static void note_search(const Progress *progress, void *searched) {
    if (progress->stage == STAGE_CONTACTS)
        *(unsigned *)searched |= 1U << progress->part_index;
}

BuildResult *run_build(const BuildRequest *request, unsigned *searched) {
    unsigned parts = 0;
    g_autoptr(GError) error = NULL;
    BuildResult *result = build_run(request, &(Control){.on_progress = note_search, .data = &parts}, &error);
    g_assert_no_error(error);
    if (searched)
        *searched = parts;
    return result;
}

bool come_near(const BuildResult *result, size_t one, const Mesh *mesh, size_t other, const Mesh *other_mesh,
               double distance_mm) {
    Vec3 shift =
        vec_sub(build_part_shift(&result->build.parts[one]), build_part_shift(&result->build.parts[other]));
    Box bounds = box_grown(mesh_bounds(other_mesh), distance_mm);
    for (size_t i = 0; i < mesh->face_count; i++) {
        Triangle own = triangle_shifted(mesh_triangle(mesh, i), shift);
        Box room = box_grown(triangle_bounds(&own), distance_mm);
        for (size_t k = 0; k < other_mesh->face_count && boxes_overlap(room, bounds); k++) {
            Triangle theirs = mesh_triangle(other_mesh, k);
            if (boxes_overlap(room, triangle_bounds(&theirs)) &&
                triangle_near_triangle(&own, &theirs, distance_mm))
                return true;
        }
    }
    return false;
}
