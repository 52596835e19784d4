/* Draws scenes. Every call needs the same current context: OpenGL 3.3 or OpenGL ES 3.0, or later. */
#pragma once

#include "render/camera.h"
#include "render/palette.h"
#include "render/scene.h"

typedef struct Renderer Renderer;

typedef struct {
    const Scene *scene; /* NULL for the backdrop alone */
    Camera camera;
    Palette palette;
    int width_px, height_px;
    int scale;    /* pixels to a point */
    bool hurried; /* another frame follows soon, so a software driver may skip the antialiasing */
} Frame;

Renderer *renderer_new(GError **error);
void renderer_free(Renderer *self);

/* Into the bound framebuffer, which needs RGBA8 colour and a depth buffer. */
void renderer_draw(Renderer *self, const Frame *frame);
