/* A part as read from its file: welded and repaired, not yet placed. */
#pragma once

#include "base/control.h"
#include "mesh/mesh.h"

typedef struct Part {
    char *name;            /* the file's base name, valid UTF-8, for display */
    Mesh *mesh;            /* at least one face, none with two equal corners */
    size_t triangles_read; /* before repair */
    bool closed;
} Part;

DECLARE_SHARED(Part, part)

/* Welds and repairs loose triangles, nine coordinates each. Errors name the part. */
Part *part_from_triangles(const char *name, const float *coordinates, size_t triangle_count,
                          const Control *control, GError **error);
