#include "generate/meshing/tubes.h"

#include <string.h>

static uint32_t add_vertex(Tubes *tubes, Vec3 at) {
    LIST_ADD(&tubes->vertices, (TubeVertex){{(float)at.x, (float)at.y, (float)greater(at.z, 0)}});
    return (uint32_t)tubes->vertices.count - 1;
}

static void add_face(Tubes *tubes, uint32_t a, uint32_t b, uint32_t c) {
    LIST_ADD(&tubes->faces, (TubeFace){{a, b, c}});
}

/* Closes a ring with a fan round `hub_at` or, if that is NULL, round the ring's first corner. */
static void add_cap(Tubes *tubes, uint32_t ring, uint32_t sides, const Vec3 *hub_at, bool faces_up) {
    uint32_t hub = hub_at ? add_vertex(tubes, *hub_at) : ring;
    for (uint32_t k = !hub_at; k < sides - !hub_at; k++) {
        uint32_t here = ring + k, next = ring + (k + 1) % sides;
        add_face(tubes, hub, faces_up ? here : next, faces_up ? next : here);
    }
}

void tubes_add(Tubes *tubes, Tube tube) {
    g_assert(tube.rings >= 2 && tube.sides >= 3);
    uint32_t bottom = (uint32_t)tubes->vertices.count, top = bottom + (tube.rings - 1) * tube.sides;
    for (uint32_t i = 0; i < tube.rings * tube.sides; i++)
        add_vertex(tubes, tube.corners[i]);
    for (uint32_t ring = bottom; ring < top; ring += tube.sides) {
        for (uint32_t k = 0; k < tube.sides; k++) {
            uint32_t here = ring + k, next = ring + (k + 1) % tube.sides;
            add_face(tubes, here, next, next + tube.sides);
            add_face(tubes, here, next + tube.sides, here + tube.sides);
        }
    }
    add_cap(tubes, bottom, tube.sides, tube.heel, false);
    add_cap(tubes, top, tube.sides, tube.peak, true);
}

void tubes_add_plinth(Tubes *tubes, const Plinth *plinth) {
    size_t sides = plinth->sides;
    g_autofree Vec3 *corners = g_new0(Vec3, 2 * sides);
    for (size_t k = 0; k < sides; k++) {
        corners[k] = plinth->outline[k];
        corners[sides + k] = vec_mix(corners[k], plinth->centre, plinth->narrowing);
        corners[sides + k].z = plinth->height_mm;
    }
    tubes_add(tubes, (Tube){.corners = corners, .rings = 2, .sides = (uint32_t)sides});
}

void tubes_add_mesh(Tubes *tubes, const Mesh *mesh) {
    uint32_t first = (uint32_t)tubes->vertices.count;
    for (size_t i = 0; i < mesh->vertex_count; i++)
        LIST_ADD(&tubes->vertices,
                 (TubeVertex){{mesh->vertices[i][0], mesh->vertices[i][1], mesh->vertices[i][2]}});
    for (size_t i = 0; i < mesh->face_count; i++)
        add_face(tubes, first + mesh->faces[i][0], first + mesh->faces[i][1], first + mesh->faces[i][2]);
}

Mesh *tubes_finish(Tubes *tubes) {
    Mesh *mesh = mesh_new(tubes->vertices.count, tubes->faces.count);
    for (size_t i = 0; i < tubes->vertices.count; i++)
        memcpy(mesh->vertices[i], tubes->vertices.items[i].at, sizeof *mesh->vertices);
    g_free(tubes->vertices.items);
    for (size_t i = 0; i < tubes->faces.count; i++)
        memcpy(mesh->faces[i], tubes->faces.items[i].corner, sizeof *mesh->faces);
    g_free(tubes->faces.items);
    return mesh;
}
