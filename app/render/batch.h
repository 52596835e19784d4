/* One layer of a scene in the graphics card's memory. */
#pragma once

#include "render/scene.h"

#include <epoxy/gl.h>

typedef struct {
    Layer layer;
    GLuint vertex_array, buffer, rod_indices;
    GBytes *uploaded;
    GLsizei count; /* of vertices, or of rods */
} Batch;

Batch batch_new(Layer layer);
void batch_clear(Batch *batch);

/* Uploads only if the scene holds other bytes than last time. */
void batch_update(Batch *batch, const Scene *scene);
void batch_draw(const Batch *batch);
