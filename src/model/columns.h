/* Supports as solid columns: pillars under inverted pyramids. See docs/columns.md. */
#pragma once

#include "geometry/mesh.h"

/* One closed shell. */
typedef struct {
    uint32_t first_face, face_count;
    Vec3 foot;
    double volume_mm3;
    double block_mm3; /* of a solid fill under its head */
    double area_mm2;  /* of its head, in plan */
    bool is_post;     /* it has no head, and holds a detail that is finer than the blocks */
    bool on_part;
    bool sealed;  /* in a cavity with no way out */
    bool too_low; /* the overhang leaves no room for a head within the ratio */
} Column;

typedef struct Columns {
    Mesh *mesh; /* the shells in order; they share no vertex */
    Column *items;
    size_t count;
    size_t unreachable; /* places that needed a post, and where none could stand */
    int level;          /* of the octree's finest octants */
} Columns;

DECLARE_SHARED(Columns, columns)

/* Zeroed, for the caller to fill. It takes a reference to the mesh. */
Columns *columns_new(Mesh *mesh, size_t count);
