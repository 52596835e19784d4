/* Vertex arrays on the graphics card. */
#pragma once

#include "render/layer.h"

#include <epoxy/gl.h>
#include <stdbool.h>

typedef enum {
    ROD_SOLID,
    ROD_RIBBON,    /* two triangles that face the eye, which are cheaper to draw */
    ROD_LOWER_CAP, /* the lower cap alone, which is nearly all that shows of a contact */
} RodForm;

/* One of the scene's arrays, with its copy in the graphics card's memory. */
typedef struct {
    Shape shape;
    GLuint vertex_array, buffer, rod_indices;
    GBytes *bytes;
    bool uploaded;
    GLsizei count; /* the number of vertices, or of rods */
} Batch;

Batch batch_new(Shape shape);
void batch_clear(Batch *batch);

/* Replaces the batch's contents with `bytes`, which may be NULL. They are uploaded when they are first drawn.
 */
void batch_hold(Batch *batch, GBytes *bytes);

/* Returns the number of triangles drawn. Only rods use `form`. */
size_t batch_draw(Batch *batch, RodForm form);
