/* Drawing with no display. */
#pragma once

#include "render/renderer.h"

typedef struct Offscreen Offscreen;

/* Creates an OpenGL context through EGL, and makes it current on the calling thread. No OpenGL library is
 * loaded before this call. */
Offscreen *offscreen_new(GError **error);
void offscreen_free(Offscreen *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Offscreen, offscreen_free)

/* Returns red, green and blue bytes for each pixel, with the top row first. Free them with g_free. */
uint8_t *offscreen_draw(Offscreen *self, const Frame *frame, GError **error);
