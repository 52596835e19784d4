/* A multisampled framebuffer that stands in for the bound one while a picture is drawn. */
#pragma once

#include <epoxy/gl.h>
#include <stdbool.h>

/* Starts zeroed. */
typedef struct {
    GLuint framebuffer, colour, depth;
    int width_px, height_px;
    GLint destination;
} Multisample;

/* False, with the binding unchanged, if the driver cannot provide it. */
bool multisample_begin(Multisample *self, int width_px, int height_px);

/* Resolves the samples into the framebuffer that was bound before, and binds that again. */
void multisample_end(const Multisample *self);

void multisample_clear(Multisample *self);
