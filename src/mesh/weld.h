/* From loose triangles to shared vertices. Neither leaves a collapsed face or an unused vertex. */
#pragma once

#include "base/control.h"
#include "mesh/mesh.h"

/* Joins corners that are equal. The coordinates, nine a triangle, must be finite. NULL if cancelled. */
Mesh *weld_triangles(const float *coordinates, size_t triangle_count, const Control *control);

/* Joins those vertices of open edges that lie within the tolerance of each other. */
void weld_open_edges(Mesh *mesh, double tolerance_mm, const Control *control);
