#include "mesh/mesh.h"

static void mesh_clear(Mesh *mesh) {
    g_free(mesh->vertices);
    g_free(mesh->faces);
}

DEFINE_SHARED(Mesh, mesh, mesh_clear)

Mesh *mesh_new(size_t vertex_count, size_t face_count) {
    Mesh *mesh = g_atomic_rc_box_new0(Mesh);
    /* Embree loads 16 bytes at a time, so it reads past the last vertex. */
    mesh->vertices = g_malloc0_n(vertex_count + 1, sizeof *mesh->vertices);
    mesh->faces = g_malloc0_n(face_count + 1, sizeof *mesh->faces);
    mesh->vertex_count = vertex_count;
    mesh->face_count = face_count;
    return mesh;
}

Box mesh_bounds(const Mesh *mesh) {
    Box bounds = BOX_EMPTY;
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        bounds = box_with(bounds, mesh_vertex(mesh, vertex));
    return bounds;
}

double mesh_volume_mm3(const Mesh *mesh) {
    Vec3 origin = mesh_vertex(mesh, 0); /* near the mesh, to keep the digits */
    double sum = 0;
    for (size_t face = 0; face < mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        sum += vec_dot(vec_sub(triangle.corner[0], origin), triangle_area_vector(&triangle));
    }
    return sum / 3;
}
