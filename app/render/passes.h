/* The passes that make up a picture. */
#pragma once

#include "render/batch.h"
#include "render/renderer.h"

typedef enum {
    PROGRAM_BACKDROP,
    PROGRAM_SURFACE,
    PROGRAM_ROD,
    PROGRAM_CUT,
    PROGRAM_PLATE,
    PROGRAM_LINE,
    PROGRAM_MARK,
    PROGRAM_COUNT,
} Program;

/* The state of one picture while it is drawn. */
typedef struct {
    const Frame *frame;
    const GLuint *programs;
    Batch *batches;
    GLuint no_vertices; /* an empty vertex array, for the shaders that compute their own vertices */
    bool coarse_surfaces, coarse_rods;
    size_t triangles; /* drawn so far */
} Drawing;

void passes_draw(Drawing *drawing);
