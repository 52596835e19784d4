#include "render/renderer.h"

#include "render/batch.h"
#include "render/multisample.h"
#include "render/program.h"

#include <string.h>

#define PLATE_MARGIN_SHARE 0.12
#define HIDDEN_SEALED_OPACITY 0.55
#define CREASE_OPACITY 0.5
#define FAULT_MARK_PT 15

typedef enum {
    PROGRAM_BACKDROP,
    PROGRAM_PART,
    PROGRAM_ROD,
    PROGRAM_PLATE,
    PROGRAM_LINE,
    PROGRAM_FAULT,
    PROGRAM_COUNT,
} Program;

struct Renderer {
    GLuint programs[PROGRAM_COUNT];
    Batch batches[LAYER_COUNT];
    GLuint no_vertices; /* for the shaders that make up their own */
    Multisample multisample;
    bool in_software;
};

static GLuint use_program(const Renderer *self, Program which, const Frame *frame) {
    GLuint program = self->programs[which];
    mat4 view;
    mat4 projection;
    camera_matrices(&frame->camera, view, projection);
    glUseProgram(program);
    glUniformMatrix4fv(glGetUniformLocation(program, "view"), 1, GL_FALSE, view[0]);
    glUniformMatrix4fv(glGetUniformLocation(program, "projection"), 1, GL_FALSE, projection[0]);
    return program;
}

static void draw_quad(const Renderer *self) {
    glBindVertexArray(self->no_vertices);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

static void draw_backdrop(const Renderer *self, const Frame *frame) {
    GLuint program = use_program(self, PROGRAM_BACKDROP, frame);
    program_set_colour(program, "sky", frame->palette.sky);
    program_set_colour(program, "ground", frame->palette.ground);
    draw_quad(self);
}

static void draw_part(const Renderer *self, const Frame *frame) {
    GLuint program = use_program(self, PROGRAM_PART, frame);
    program_set_colour(program, "plain", frame->palette.part);
    program_set_colour(program, "steep", frame->palette.steep_overhang);
    program_set_colour(program, "level", frame->palette.level_overhang);
    /* Pushed back a little, so that the lines on its creases stay in front. */
    glEnable(GL_POLYGON_OFFSET_FILL);
    glPolygonOffset(0.7F, 1);
    batch_draw(&self->batches[LAYER_PART]);
    glDisable(GL_POLYGON_OFFSET_FILL);
}

static void draw_layer(const Renderer *self, const Frame *frame, Layer layer, Colour colour, double opacity) {
    bool lines = layer == LAYER_CREASES || layer == LAYER_LATTICE;
    GLuint program = use_program(self, lines ? PROGRAM_LINE : PROGRAM_ROD, frame);
    program_set_colour(program, "colour", colour);
    program_set_float(program, "opacity", opacity);
    batch_draw(&self->batches[layer]);
}

static void draw_plate(const Renderer *self, const Frame *frame) {
    Box bounds = frame->scene->bounds;
    double span_mm = vec_length(box_size(bounds));
    double tile_mm = span_mm > 30 ? 10 : 1;
    Box plate = box_grown(bounds, PLATE_MARGIN_SHARE * span_mm);
    GLuint program = use_program(self, PROGRAM_PLATE, frame);
    glUniform4f(glGetUniformLocation(program, "extent"), (float)(floor(plate.low.x / tile_mm) * tile_mm),
                (float)(floor(plate.low.y / tile_mm) * tile_mm),
                (float)(ceil(plate.high.x / tile_mm) * tile_mm),
                (float)(ceil(plate.high.y / tile_mm) * tile_mm));
    program_set_colour(program, "plate", frame->palette.plate);
    program_set_colour(program, "grid", frame->palette.grid);
    program_set_float(program, "from_above", camera_eye(&frame->camera).z > 0);
    draw_quad(self);
}

/* The more lines cross a pixel, the fainter each must be. */
static double lattice_opacity(const Renderer *self) {
    return clamped(60 / sqrt(self->batches[LAYER_LATTICE].count + 1.0), 0.1, 0.7);
}

static void draw_faults(const Renderer *self, const Frame *frame) {
    GLuint program = use_program(self, PROGRAM_FAULT, frame);
    program_set_colour(program, "colour", frame->palette.fault);
    program_set_float(program, "size_px", FAULT_MARK_PT * frame->scale);
    batch_draw(&self->batches[LAYER_FAULTS]);
}

/* Opaque passes replace colour and depth; the others blend over them and leave the depth alone. */
static void begin_passes(bool opaque, GLenum depth_test, bool cull_back_faces) {
    (opaque ? glDisable : glEnable)(GL_BLEND);
    (cull_back_faces ? glEnable : glDisable)(GL_CULL_FACE);
    glDepthMask(opaque);
    glDepthFunc(depth_test);
}

static void draw_passes(const Renderer *self, const Frame *frame) {
    const Palette *palette = &frame->palette;
    begin_passes(true, GL_ALWAYS, false);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    draw_backdrop(self, frame);
    if (!frame->scene)
        return;

    begin_passes(true, GL_LESS, frame->scene->job->part->closed);
    draw_part(self, frame);

    /* Now that only the part is in the depth buffer, this shows what it alone hides. */
    begin_passes(false, GL_GREATER, true);
    draw_layer(self, frame, LAYER_SEALED, palette->sealed, HIDDEN_SEALED_OPACITY);

    begin_passes(true, GL_LESS, true);
    draw_layer(self, frame, LAYER_SUPPORTS, palette->support, 1);
    draw_layer(self, frame, LAYER_SEALED, palette->sealed, 1);
    draw_layer(self, frame, LAYER_CONTACTS, palette->contact, 1);

    begin_passes(false, GL_LESS, false);
    draw_layer(self, frame, LAYER_CREASES, palette->crease, CREASE_OPACITY);
    draw_plate(self, frame);
    draw_layer(self, frame, LAYER_LATTICE, palette->lattice, lattice_opacity(self));

    begin_passes(false, GL_ALWAYS, false);
    draw_faults(self, frame);
}

Renderer *renderer_new(GError **error) {
    static const char *const names[] = {
        [PROGRAM_BACKDROP] = "backdrop", [PROGRAM_PART] = "part", [PROGRAM_ROD] = "rod",
        [PROGRAM_PLATE] = "plate",       [PROGRAM_LINE] = "line", [PROGRAM_FAULT] = "fault",
    };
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
        self->batches[layer] = batch_new(layer);
    glGenVertexArrays(1, &self->no_vertices);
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
    multisample_clear(&self->multisample);
    g_free(self);
}

void renderer_draw(Renderer *self, const Frame *frame) {
    for (Layer layer = 0; layer < LAYER_COUNT; layer++)
        batch_update(&self->batches[layer], frame->scene);

    bool antialiased = !(frame->hurried && self->in_software) &&
                       multisample_begin(&self->multisample, frame->width_px, frame->height_px);
    glViewport(0, 0, frame->width_px, frame->height_px);
    glEnable(GL_DEPTH_TEST);
    if (epoxy_is_desktop_gl())
        glEnable(GL_PROGRAM_POINT_SIZE);
    /* The picture stays opaque, or the window would show through it. */
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
    draw_passes(self, frame);
    if (antialiased)
        multisample_end(&self->multisample);
}
