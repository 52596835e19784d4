#include "support/prisms.h"

#include "io/export/export.h"
#include "support/files.h"

#include <string.h>

GArray *triangles_new(void) {
    return g_array_new(FALSE, FALSE, sizeof(float));
}

static void add_triangle(GArray *triangles, Triangle triangle) {
    for (int k = 0; k < 3; k++) {
        Vec3 at = triangle.corner[k];
        float corner[3] = {(float)at.x, (float)at.y, (float)at.z};
        g_array_append_vals(triangles, corner, 3);
    }
}

void add_prism(GArray *triangles, const Vec3 *outline, size_t corner_count, Vec3 sweep) {
    for (size_t i = 0; i < corner_count; i++) {
        Vec3 a = outline[i], b = outline[(i + 1) % corner_count];
        Vec3 far_a = vec_add(a, sweep), far_b = vec_add(b, sweep);
        add_triangle(triangles, (Triangle){{a, b, far_b}});
        add_triangle(triangles, (Triangle){{a, far_b, far_a}});
        if (i > 0 && i + 1 < corner_count) {
            add_triangle(triangles, (Triangle){{outline[0], b, a}});
            add_triangle(triangles, (Triangle){{vec_add(outline[0], sweep), far_a, far_b}});
        }
    }
}

void add_box(GArray *triangles, Vec3 low, Vec3 high) {
    Vec3 outline[] = {low, {high.x, low.y, low.z}, {high.x, high.y, low.z}, {low.x, high.y, low.z}};
    add_prism(triangles, outline, 4, (Vec3){0, 0, high.z - low.z});
}

static void add_quad(GArray *triangles, Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
    add_triangle(triangles, (Triangle){{a, b, c}});
    add_triangle(triangles, (Triangle){{a, c, d}});
}

void add_tube(GArray *triangles, Vec3 start, double bore_mm, double length_mm, int sides) {
    Vec3 along = {0, length_mm, 0};
    for (int side = 0; side < sides; side++) {
        Vec3 in[2], out[2];
        for (int k = 0; k < 2; k++) {
            double turn = 2 * M_PI * ((side + k) % sides) / sides;
            Vec3 spoke = {cos(turn), 0, sin(turn)};
            in[k] = vec_step(start, spoke, bore_mm / 2);
            out[k] = vec_step(start, spoke, (bore_mm / 2 + 1) / greater(fabs(spoke.x), fabs(spoke.z)));
        }
        add_quad(triangles, in[0], out[0], out[1], in[1]);
        add_quad(triangles, vec_add(in[1], along), vec_add(out[1], along), vec_add(out[0], along),
                 vec_add(in[0], along));
        add_quad(triangles, in[0], in[1], vec_add(in[1], along), vec_add(in[0], along));
        add_quad(triangles, out[1], out[0], vec_add(out[0], along), vec_add(out[1], along));
    }
}

void turn_triangles(GArray *triangles, size_t first) {
    for (size_t i = first; i < triangles_count(triangles); i++) {
        float *corners = &g_array_index(triangles, float, 9 * i), kept[3];
        memcpy(kept, corners, sizeof kept);
        memcpy(corners, corners + 3, sizeof kept);
        memcpy(corners + 3, kept, sizeof kept);
    }
}

Mesh *triangles_mesh(const GArray *triangles) {
    Mesh *mesh = mesh_new(3 * triangles_count(triangles), triangles_count(triangles));
    for (size_t corner = 0; corner < mesh->vertex_count; corner++) {
        memcpy(mesh->vertices[corner], &g_array_index(triangles, float, 3 * corner), sizeof *mesh->vertices);
        mesh->faces[corner / 3][corner % 3] = (uint32_t)corner;
    }
    return mesh;
}

const char *scratch_stl(const char *name, const GArray *triangles) {
    g_autoptr(Mesh) mesh = triangles_mesh(triangles);
    const char *path = scratch_path(name);
    g_assert_true(export_stl_meshes((const Mesh *[]){mesh, NULL}, false, path, &(Control){0}, NULL));
    return path;
}

void assert_same_mesh(const Mesh *mesh, const Mesh *other) {
    g_assert_cmpmem(mesh->vertices, mesh->vertex_count * sizeof *mesh->vertices, other->vertices,
                    other->vertex_count * sizeof *other->vertices);
    g_assert_cmpmem(mesh->faces, mesh->face_count * sizeof *mesh->faces, other->faces,
                    other->face_count * sizeof *other->faces);
}
