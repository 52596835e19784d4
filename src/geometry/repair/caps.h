/* Covers the openings of a mesh with triangles. */
#pragma once

#include "base/control.h"
#include "base/list.h"
#include "geometry/mesh.h"

enum {
    MAX_RIM_CORNERS = 20000
};

/* A closed loop of open edges. */
typedef struct {
    Indices vertices;
    double shell_area; /* of the largest shell that it borders */
} Rim;

typedef struct {
    Indices faces; /* three vertices each; free the items with g_free */
    size_t count;
    size_t large_count; /* the caps that are a large share of their shell, and so a guess at its shape */
} Caps;

/* An opening is left alone if its cap would be nearly as large as the surface that it closes. */
Caps caps_make(const Mesh *mesh, const Rim *rims, size_t count, const Control *control);
