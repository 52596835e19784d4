#include "mesh/part.h"

#include "base/error.h"
#include "mesh/edges.h"
#include "mesh/weld.h"

/* Of the part's diagonal: a few times the rounding of a file that keeps six digits. */
#define WELD_TOLERANCE 4e-6

static void part_clear(Part *part) {
    g_free(part->name);
    mesh_unref(part->mesh);
}

DEFINE_SHARED(Part, part, part_clear)

static bool check_finite(const char *name, const float *coordinates, size_t triangle_count, GError **error) {
    for (size_t i = 0; i < 9 * triangle_count; i++) {
        if (!isfinite(coordinates[i])) {
            g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_INPUT,
                        "Cannot read %s: a coordinate of triangle %zu is %s.", name, i / 9 + 1,
                        isnan(coordinates[i]) ? "not a number" : "infinite");
            return false;
        }
    }
    return true;
}

/* An open mesh's volume depends on the point it is taken from: it must be negative from all around. */
static bool is_inside_out(const Mesh *mesh, bool closed, double diagonal_mm) {
    Vec3 holes = {0};
    for (size_t face = 0; !closed && face < mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        holes = vec_add(holes, triangle_area_vector(&triangle));
    }
    return mesh_volume_mm3(mesh) + vec_length(holes) * diagonal_mm / 3 < 0;
}

static void turn_faces(Mesh *mesh) {
    for (size_t face = 0; face < mesh->face_count; face++) {
        uint32_t second = mesh->faces[face][1];
        mesh->faces[face][1] = mesh->faces[face][2];
        mesh->faces[face][2] = second;
    }
}

Part *part_from_triangles(const char *name, const float *coordinates, size_t triangle_count,
                          const Control *control, GError **error) {
    g_autoptr(Part) part = g_atomic_rc_box_new0(Part);
    part->name = g_utf8_make_valid(name, -1);
    part->triangles_read = triangle_count;
    if (!check_finite(part->name, coordinates, triangle_count, error))
        return NULL;
    Mesh *mesh = part->mesh = weld_triangles(coordinates, triangle_count, control);
    if (!control_proceed(control, error))
        return NULL;

    double diagonal_mm = vec_length(box_size(mesh_bounds(mesh)));
    part->closed = mesh_is_closed(mesh);
    if (!part->closed) {
        weld_open_edges(mesh, WELD_TOLERANCE * diagonal_mm, control);
        if (!control_proceed(control, error))
            return NULL;
        part->closed = mesh_is_closed(mesh);
    }
    if (mesh->face_count == 0) {
        g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_INPUT, "Cannot read %s: %s.", part->name,
                    triangle_count ? "all its triangles are collapsed" : "it holds no triangles");
        return NULL;
    }
    if (is_inside_out(mesh, part->closed, diagonal_mm))
        turn_faces(mesh);
    return g_steal_pointer(&part);
}
