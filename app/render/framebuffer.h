/* Framebuffers. */
#pragma once

#include <epoxy/gl.h>
#include <stdbool.h>

/* A framebuffer with colour, depth and stencil that replaces the bound one while a picture is drawn. It
 * starts zeroed, except for `samples`. */
typedef struct {
    int samples; /* 0 for no multisampling */
    GLuint name, colour, depth;
    int width_px, height_px;
    GLint destination;
} Framebuffer;

/* Binds the framebuffer at this size. Returns false, with the binding unchanged, if the driver cannot provide
 * it. */
bool framebuffer_begin(Framebuffer *self, int width_px, int height_px);

/* Copies the picture into the framebuffer that was bound before, and binds that again. */
void framebuffer_end(const Framebuffer *self);

void framebuffer_clear(Framebuffer *self);
