/* Draws scenes with OpenGL 3.3 or OpenGL ES 3.0, or later: in the caller's context, or with no display at
 * all. */
#pragma once

#include "render/palette.h"
#include "render/surroundings.h"

typedef struct Renderer Renderer;

/* Below full detail, the renderer may simplify the picture if this driver would be slow to draw it. */
typedef enum {
    DETAIL_FULL,
    DETAIL_PASSING, /* another scene follows soon */
    DETAIL_MOVING,  /* the user is dragging */
} Detail;

/* All that one picture depends on. */
typedef struct {
    const Scene *scene;               /* NULL for the backdrop alone */
    const Surroundings *surroundings; /* optional */
    bool marks_selection;        /* among several parts, the scene's is tinted and the others are dimmed */
    GBytes *extras[ARRAY_COUNT]; /* an array given here is drawn in place of the scene's */
    Camera camera;
    ViewOptions options;
    Palette palette;
    int width_px, height_px;
    int scale; /* pixels per point */
    Detail detail;
} Frame;

/* Every call on a renderer needs the same context to be current. */
Renderer *renderer_new(GError **error);
void renderer_free(Renderer *self);

/* Draws into the bound framebuffer, which needs RGBA8 colour, depth and stencil. Returns the number of
 * triangles drawn. */
size_t renderer_draw(Renderer *self, const Frame *frame);

/* Drawing with no display. */

typedef struct Offscreen Offscreen;

/* Creates an OpenGL context through EGL, and makes it current on the calling thread. No OpenGL library is
 * loaded before this call. */
Offscreen *offscreen_new(GError **error);
void offscreen_free(Offscreen *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Offscreen, offscreen_free)

/* Returns red, green and blue bytes for each pixel, with the top row first. Free them with g_free. */
uint8_t *offscreen_draw(Offscreen *self, const Frame *frame, GError **error);
