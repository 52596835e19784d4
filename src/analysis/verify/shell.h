/* Questions about one small closed shell of the exported mesh, answered by trying all of its faces. */
#pragma once

#include "model/supports.h"

typedef struct {
    const Mesh *mesh;
    FaceRange faces;
    double lift_mm; /* the shell is taken to be this much higher than it is */
} Shell;

static inline Triangle shell_triangle(const Shell *shell, uint32_t index) {
    Triangle triangle = mesh_triangle(shell->mesh, shell->faces.first + index);
    for (int k = 0; k < 3; k++)
        triangle.corner[k].z += shell->lift_mm;
    return triangle;
}

/* Sums the solid angles of the faces, after Van Oosterom and Strackee, "The solid angle of a plane
 * triangle", 1983. Unlike a ray, that cannot slip through an edge. */
static inline bool shell_contains(const Shell *shell, Vec3 point) {
    double half_angles = 0;
    for (uint32_t i = 0; i < shell->faces.count; i++) {
        Triangle triangle = shell_triangle(shell, i);
        Vec3 a = vec_unit(vec_sub(triangle.corner[0], point)),
             b = vec_unit(vec_sub(triangle.corner[1], point)),
             c = vec_unit(vec_sub(triangle.corner[2], point));
        half_angles += atan2(vec_dot(a, vec_cross(b, c)), 1 + vec_dot(a, b) + vec_dot(b, c) + vec_dot(c, a));
    }
    return half_angles > M_PI;
}
