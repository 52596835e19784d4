#include "render/renderer.h"

#include "render/framebuffer.h"
#include "render/passes.h"
#include "render/program.h"

#include <gio/gio.h>
#include <string.h>

#define SAMPLES 4 /* the least that OpenGL 3.3 and OpenGL ES 3.0 guarantee */

/* Even a weak graphics card draws this many fast enough for dragging. */
#define CARD_VERTICES 3000000
#define CARD_RODS 50000

struct Renderer {
    GLuint programs[PROGRAM_COUNT];
    Batch batches[LAYER_COUNT];
    GLuint no_vertices;
    Framebuffer multisampled;
    bool in_software;
};

Renderer *renderer_new(GError **error) {
    static const char *const names[] = {
        [PROGRAM_BACKDROP] = "backdrop", [PROGRAM_SURFACE] = "surface", [PROGRAM_ROD] = "rod",
        [PROGRAM_CUT] = "cut",           [PROGRAM_PLATE] = "plate",     [PROGRAM_LINE] = "line",
        [PROGRAM_MARK] = "mark",
    };
    int version = epoxy_gl_version();
    if (version < (epoxy_is_desktop_gl() ? 33 : 30)) {
        g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_SUPPORTED,
                    "The graphics driver offers only version %d.%d.", version / 10, version % 10);
        return NULL;
    }
    Renderer *self = g_new0(Renderer, 1);
    for (int i = 0; i < PROGRAM_COUNT; i++) {
        self->programs[i] = program_new(names[i], error);
        if (!self->programs[i]) {
            while (i > 0)
                glDeleteProgram(self->programs[--i]);
            g_free(self);
            return NULL;
        }
    }
    for (Layer layer = 0; layer < LAYER_COUNT; layer++)
        self->batches[layer] = batch_new(layer_shape(layer));
    glGenVertexArrays(1, &self->no_vertices);
    self->multisampled.samples = SAMPLES;
    const char *driver = (const char *)glGetString(GL_RENDERER);
    self->in_software = driver && (strstr(driver, "llvmpipe") || strstr(driver, "softpipe"));
    return self;
}

void renderer_free(Renderer *self) {
    for (int i = 0; i < PROGRAM_COUNT; i++)
        glDeleteProgram(self->programs[i]);
    for (Layer layer = 0; layer < LAYER_COUNT; layer++)
        batch_clear(&self->batches[layer]);
    glDeleteVertexArrays(1, &self->no_vertices);
    framebuffer_clear(&self->multisampled);
    g_free(self);
}

size_t renderer_draw(Renderer *self, const Frame *frame) {
    Batch *batches = self->batches;
    for (Layer layer = 0; layer < LAYER_COUNT; layer++) {
        GBytes *own = frame->scene ? frame->scene->layers[layer] : NULL;
        batch_hold(&batches[layer], frame->extras[layer] ? frame->extras[layer] : own);
    }
    bool hurried = frame->detail != DETAIL_FULL;
    Drawing drawing = {
        frame,
        self->programs,
        batches,
        self->no_vertices,
        .coarse_surfaces = hurried && (self->in_software || batches[LAYER_PART].count > CARD_VERTICES),
        .coarse_rods = frame->detail == DETAIL_MOVING &&
                       (self->in_software || batches[LAYER_SUPPORTS].count > CARD_RODS),
    };
    bool antialiased = !(hurried && self->in_software) &&
                       framebuffer_begin(&self->multisampled, frame->width_px, frame->height_px);
    glViewport(0, 0, frame->width_px, frame->height_px);
    passes_draw(&drawing);
    if (antialiased)
        framebuffer_end(&self->multisampled);
    return drawing.triangles;
}
