/* A part's triangles as the part shader takes them. */
#pragma once

#include "mesh/mesh.h"

typedef struct {
    float at[3];
    int8_t normal[3];
    int8_t overhang; /* 0 for none; otherwise from 1 at the limiting angle to 127 when level */
} SurfaceVertex;

/* Three vertices a face. `overhanging_faces`, a byte a face, may be NULL. */
GBytes *surface_vertices(const Mesh *mesh, GBytes *overhanging_faces, double angle_deg);

/* The ends of the sharp edges, as on a drawing. NULL if there are none, or too many to read. */
GBytes *surface_creases(const Mesh *mesh);
