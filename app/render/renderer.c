/* All of the program's OpenGL. A picture is drawn in passes: the backdrop, then what is opaque, then the
 * faces that a section cuts, and last what is translucent, with the marks on top. The file builds up to that
 * from shader programs, vertex arrays and framebuffers. */
#include "render/renderer.h"

#include "render/surface.h"

#define EGL_NO_X11
#include <epoxy/egl.h>
#include <epoxy/gl.h>
#include <gio/gio.h>
#include <string.h>

/* Shader programs. */

#define SHADER_FOLDER "/io/github/espalier/Espalier/shaders/"

static GBytes *source_of(const char *name, const char *extension, GError **error) {
    g_autofree char *path = g_strconcat(SHADER_FOLDER, name, extension, NULL);
    return g_resources_lookup_data(path, G_RESOURCE_LOOKUP_FLAGS_NONE, error);
}

static bool attach_shader(GLuint program, GLenum type, const char *name, GError **error) {
    const char *extension = type == GL_VERTEX_SHADER ? ".vert" : ".frag";
    g_autoptr(GBytes) common = source_of("common", ".glsl", error);
    g_autoptr(GBytes) body = common ? source_of(name, extension, error) : NULL;
    if (!body)
        return false;
    const char *sources[] = {
        epoxy_is_desktop_gl() ? "#version 330 core\n" : "#version 300 es\nprecision highp float;\n",
        type == GL_VERTEX_SHADER ? "#define VERTEX_SHADER\n" : "",
        g_bytes_get_data(common, NULL),
        g_bytes_get_data(body, NULL),
    };
    GLuint shader = glCreateShader(type);
    glShaderSource(shader, G_N_ELEMENTS(sources), sources, NULL);
    glCompileShader(shader);
    GLint compiled = GL_FALSE;
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    if (compiled) {
        glAttachShader(program, shader);
    } else {
        char log[1024] = "";
        glGetShaderInfoLog(shader, sizeof log, NULL, log);
        g_set_error(error, G_IO_ERROR, G_IO_ERROR_FAILED, "The graphics driver refused %s%s: %s", name,
                    extension, log);
    }
    glDeleteShader(shader);
    return compiled;
}

static bool link_program(GLuint program, const char *name, GError **error) {
    glLinkProgram(program);
    GLint linked = GL_FALSE;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    if (linked)
        return true;
    char log[1024] = "";
    glGetProgramInfoLog(program, sizeof log, NULL, log);
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_FAILED, "The graphics driver cannot link %s: %s", name, log);
    return false;
}

/* Links the compiled-in NAME.vert and NAME.frag, each preceded by common.glsl, for OpenGL 3.3 or OpenGL
 * ES 3.0. On failure it returns 0, and the error holds the driver's log. */
static GLuint program_new(const char *name, GError **error) {
    GLuint program = glCreateProgram();
    if (attach_shader(program, GL_VERTEX_SHADER, name, error) &&
        attach_shader(program, GL_FRAGMENT_SHADER, name, error) && link_program(program, name, error))
        return program;
    glDeleteProgram(program);
    return 0;
}

/* These setters need the program to be in use. */
static void program_set_float(GLuint program, const char *uniform, double value) {
    glUniform1f(glGetUniformLocation(program, uniform), (float)value);
}

static void program_set_int(GLuint program, const char *uniform, int value) {
    glUniform1i(glGetUniformLocation(program, uniform), value);
}

static void program_set_vector(GLuint program, const char *uniform, Vec3 xyz, double w) {
    glUniform4f(glGetUniformLocation(program, uniform), (float)xyz.x, (float)xyz.y, (float)xyz.z, (float)w);
}

static void program_set_colours(GLuint program, const char *uniform, const Colour *colours, int count) {
    glUniform3fv(glGetUniformLocation(program, uniform), count, (const GLfloat *)colours);
}

static void program_set_colour(GLuint program, const char *uniform, Colour colour) {
    program_set_colours(program, uniform, &colour, 1);
}

/* Vertex arrays on the graphics card. */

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

/* These match the numbering in rod.vert: a ring of vertices at each end, then the apexes of the two caps. The
 * first and the middle vertex of a ring lie on the rod's outline. */
enum {
    ROD_SIDES = 6,
    ROD_UPPER_APEX = 2 * ROD_SIDES,
    ROD_LOWER_APEX,
};

typedef struct {
    GLushort lower_cap[ROD_SIDES][3];
    GLushort rest[ROD_SIDES][9];
    GLushort ribbon[6];
} RodIndices;

static void describe_attribute(GLuint location, GLenum type, GLint size, size_t stride, size_t offset) {
    glEnableVertexAttribArray(location);
    /* OpenGL takes the offset as a pointer. */
    glVertexAttribPointer(location, size, type, GL_FALSE, (GLsizei)stride, (const void *)offset);
}

static GLuint upload_rod_indices(void) {
    const GLushort across = ROD_SIDES / 2;
    RodIndices indices = {.ribbon = {0, ROD_SIDES, across, across, ROD_SIDES, ROD_SIDES + across}};
    for (int side = 0; side < ROD_SIDES; side++) {
        GLushort a = side, b = (side + 1) % ROD_SIDES, c = a + ROD_SIDES, d = b + ROD_SIDES;
        const GLushort cap[] = {d, c, ROD_LOWER_APEX}, rest[] = {a, c, b, b, c, d, a, b, ROD_UPPER_APEX};
        memcpy(indices.lower_cap[side], cap, sizeof cap);
        memcpy(indices.rest[side], rest, sizeof rest);
    }
    GLuint buffer = 0;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffer);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, sizeof indices, &indices, GL_STATIC_DRAW);
    return buffer;
}

static size_t stride_of(Shape shape) {
    if (shape == SHAPE_RODS)
        return sizeof(Rod);
    return shape == SHAPE_TRIANGLES ? sizeof(SurfaceVertex) : 3 * sizeof(float);
}

static Batch batch_new(Shape shape) {
    Batch batch = {.shape = shape};
    size_t stride = stride_of(shape);
    glGenVertexArrays(1, &batch.vertex_array);
    glBindVertexArray(batch.vertex_array);
    glGenBuffers(1, &batch.buffer);
    glBindBuffer(GL_ARRAY_BUFFER, batch.buffer);
    if (shape == SHAPE_RODS) {
        describe_attribute(0, GL_FLOAT, 4, stride, offsetof(Rod, upper));
        describe_attribute(1, GL_FLOAT, 4, stride, offsetof(Rod, lower));
        describe_attribute(2, GL_BYTE, 4, stride, offsetof(Rod, tints));
        for (GLuint location = 0; location < 3; location++)
            glVertexAttribDivisor(location, 1);
        batch.rod_indices = upload_rod_indices();
    } else {
        describe_attribute(0, GL_FLOAT, 3, stride, 0);
    }
    if (shape == SHAPE_TRIANGLES)
        describe_attribute(1, GL_BYTE, 4, stride, offsetof(SurfaceVertex, normal));
    return batch;
}

static void batch_clear(Batch *batch) {
    glDeleteVertexArrays(1, &batch->vertex_array);
    glDeleteBuffers(1, &batch->buffer);
    glDeleteBuffers(1, &batch->rod_indices);
    g_bytes_unref(batch->bytes);
}

static void upload(const Batch *batch, GBytes *bytes) {
    gsize size = 0;
    const void *data = bytes ? g_bytes_get_data(bytes, &size) : NULL;
    glBindBuffer(GL_ARRAY_BUFFER, batch->buffer);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)size, data, GL_STATIC_DRAW);
}

/* Replaces the batch's contents with `bytes`, which may be NULL. They are uploaded when they are first drawn.
 */
static void batch_hold(Batch *batch, GBytes *bytes) {
    if (bytes == batch->bytes)
        return;
    if (batch->uploaded)
        upload(batch, NULL);
    g_bytes_unref(batch->bytes);
    batch->bytes = bytes ? g_bytes_ref(bytes) : NULL;
    batch->uploaded = false;
    batch->count = bytes ? (GLsizei)(g_bytes_get_size(bytes) / stride_of(batch->shape)) : 0;
}

/* Returns the number of triangles drawn. Only rods use `form`. */
static size_t batch_draw(Batch *batch, RodForm form) {
    static const GLenum modes[] = {
        [SHAPE_TRIANGLES] = GL_TRIANGLES, [SHAPE_LINES] = GL_LINES, [SHAPE_POINTS] = GL_POINTS};
    static const struct {
        size_t from, to;
    } forms[] = {
        [ROD_SOLID] = {0, offsetof(RodIndices, ribbon)},
        [ROD_RIBBON] = {offsetof(RodIndices, ribbon), sizeof(RodIndices)},
        [ROD_LOWER_CAP] = {0, offsetof(RodIndices, rest)},
    };
    if (batch->count == 0)
        return 0;
    if (!batch->uploaded)
        upload(batch, batch->bytes);
    batch->uploaded = true;
    glBindVertexArray(batch->vertex_array);
    if (batch->shape != SHAPE_RODS) {
        glDrawArrays(modes[batch->shape], 0, batch->count);
        return batch->shape == SHAPE_TRIANGLES ? batch->count / 3 : 0;
    }
    size_t corners = (forms[form].to - forms[form].from) / sizeof(GLushort);
    glDrawElementsInstanced(GL_TRIANGLES, (GLsizei)corners, GL_UNSIGNED_SHORT, (const void *)forms[form].from,
                            batch->count);
    return corners / 3 * batch->count;
}

/* Framebuffers. */

/* A framebuffer with colour, depth and stencil that replaces the bound one while a picture is drawn. It
 * starts zeroed, except for `samples`. */
typedef struct {
    int samples; /* 0 for no multisampling */
    GLuint name, colour, depth;
    int width_px, height_px;
    GLint destination;
} Framebuffer;

static GLuint attach_storage(const Framebuffer *self, GLenum attachment, GLenum format) {
    GLuint storage = 0;
    glGenRenderbuffers(1, &storage);
    glBindRenderbuffer(GL_RENDERBUFFER, storage);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, self->samples, format, self->width_px, self->height_px);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, storage);
    return storage;
}

static void framebuffer_clear(Framebuffer *self) {
    glDeleteFramebuffers(1, &self->name);
    glDeleteRenderbuffers(1, &self->colour);
    glDeleteRenderbuffers(1, &self->depth);
}

/* Binds the framebuffer at this size. Returns false, with the binding unchanged, if the driver cannot provide
 * it. */
static bool framebuffer_begin(Framebuffer *self, int width_px, int height_px) {
    glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &self->destination);
    if (width_px != self->width_px || height_px != self->height_px) {
        framebuffer_clear(self);
        self->width_px = width_px;
        self->height_px = height_px;
        glGenFramebuffers(1, &self->name);
        glBindFramebuffer(GL_FRAMEBUFFER, self->name);
        self->colour = attach_storage(self, GL_COLOR_ATTACHMENT0, GL_RGBA8);
        self->depth = attach_storage(self, GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH24_STENCIL8);
    }
    glBindFramebuffer(GL_FRAMEBUFFER, self->name);
    if (glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE)
        return true;
    glBindFramebuffer(GL_FRAMEBUFFER, self->destination);
    return false;
}

/* Copies the picture into the framebuffer that was bound before, and binds that again. */
static void framebuffer_end(const Framebuffer *self) {
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, self->destination);
    glBlitFramebuffer(0, 0, self->width_px, self->height_px, 0, 0, self->width_px, self->height_px,
                      GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, self->destination);
}

/* The passes that make up a picture. */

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
    Box space;        /* all that is drawn lies in it */
} Drawing;

#define HIDDEN_TRAPPED_OPACITY 0.55
#define SEE_THROUGH_OPACITY 0.2
#define CREASE_OPACITY 0.5
#define EDGE_RADIUS_PT 1.8
#define LEAST_BEAM_RADIUS_PT 0.3 /* a thinner beam would vanish between the pixels */
#define MARK_PT 15
#define ISLAND_MARK_PT 13
#define CUT_NUDGE_SHARE 1e-4 /* of the subject's diagonal; see cut_position_mm */

/* surface.vert and mark.frag use the same numbers as these two lists. */
enum {
    TINTS_ON_RAMP,
    TINTS_IGNORED,
    TINTS_NUMBER_COLUMNS
};

enum {
    MARK_CROSS,
    MARK_DIAMOND,
    MARK_TRIANGLE
};

static Box drawn_space(const Frame *frame) {
    const Scene *scene = frame->scene;
    const Surroundings *around = frame->surroundings;
    if (!scene)
        return frame->camera.subject;
    if (!around)
        return boxes_united(scene->bounds, scene->plate);
    Box space = boxes_united(around->parts, around->plate);
    gsize size = 0;
    const float *ends = around->machine_lines ? g_bytes_get_data(around->machine_lines, &size) : NULL;
    for (size_t i = 0; ends && i < size / sizeof *ends; i += 3)
        space = box_with(space, (Vec3){ends[i], ends[i + 1], ends[i + 2]});
    return space;
}

/* The plane is moved slightly into the side that is kept, so that a face which lies in it does not flicker.
 */
static double cut_position_mm(const Frame *frame) {
    const Section *section = &frame->options.section;
    double nudge_mm = CUT_NUDGE_SHARE * vec_length(box_size(frame->camera.subject));
    return section->position_mm + (section->keeps_high_side ? nudge_mm : -nudge_mm);
}

static GLuint use_program(const Drawing *self, Program which) {
    const Frame *frame = self->frame;
    const Camera *camera = &frame->camera;
    const Section *section = &frame->options.section;
    GLuint program = self->programs[which];
    mat4 view;
    mat4 projection;
    camera_matrices(camera, self->space, view, projection);
    glUseProgram(program);
    glUniformMatrix4fv(glGetUniformLocation(program, "view"), 1, GL_FALSE, view[0]);
    glUniformMatrix4fv(glGetUniformLocation(program, "projection"), 1, GL_FALSE, projection[0]);
    program_set_vector(program, "eye", camera->orthographic ? camera_axes(camera).back : camera_eye(camera),
                       !camera->orthographic);
    program_set_float(program, "px_per_pt", frame->scale);

    bool cuts = section->cuts && which != PROGRAM_BACKDROP && which != PROGRAM_CUT && which != PROGRAM_PLATE;
    Vec3 normal = cuts ? section_normal(section) : (Vec3){0, 0, 0};
    program_set_vector(program, "section", normal,
                       cuts ? -along_axis(normal, section->axis) * cut_position_mm(frame) : 1);
    if (epoxy_is_desktop_gl())
        (cuts ? glEnable : glDisable)(GL_CLIP_DISTANCE0);
    return program;
}

static void draw(Drawing *self, SceneArray array, RodForm form) {
    self->triangles += batch_draw(&self->batches[array], form);
}

static void draw_quad(const Drawing *self) {
    glBindVertexArray(self->no_vertices);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

/* Opaque passes write colour and depth. The others blend over them and leave the depth alone. */
static void begin_passes(bool opaque, GLenum depth_test, bool cull_back_faces) {
    (opaque ? glDisable : glEnable)(GL_BLEND);
    (cull_back_faces ? glEnable : glDisable)(GL_CULL_FACE);
    glDepthMask(opaque);
    glDepthFunc(depth_test);
}

static bool shows(const Drawing *self, Show show) {
    return self->frame->options.shown[show];
}

static void draw_backdrop(const Drawing *self) {
    GLuint program = use_program(self, PROGRAM_BACKDROP);
    program_set_colour(program, "sky", self->frame->palette.sky);
    program_set_colour(program, "ground", self->frame->palette.ground);
    draw_quad(self);
}

typedef struct {
    Colour plain;
    const Ramp *ramp; /* NULL to draw tinted faces plain */
    bool numbers_columns, without_plain, without_tinted;
    double transparency; /* 0 for opaque */
    float pushed_back;   /* in depth, as the factor of glPolygonOffset */
} SurfaceStyle;

static SceneArray at_needed_detail(const Drawing *self, SceneArray array) {
    SceneArray coarse = array == ARRAY_PART ? ARRAY_COARSE_PART : ARRAY_COARSE_DISTANCES;
    return self->coarse_surfaces && self->batches[coarse].count ? coarse : array;
}

static void draw_surface(Drawing *self, SceneArray array, SurfaceStyle style) {
    if (self->batches[array].count == 0)
        return;
    const Palette *palette = &self->frame->palette;
    GLuint program = use_program(self, PROGRAM_SURFACE);
    int tints = style.ramp ? TINTS_ON_RAMP : TINTS_IGNORED;
    program_set_int(program, "tints", style.numbers_columns ? TINTS_NUMBER_COLUMNS : tints);
    program_set_colour(program, "plain", style.plain);
    program_set_colour(program, "over_limit", palette->fault);
    program_set_colours(program, "ramp", (style.ramp ? style.ramp : &palette->angle)->stops, RAMP_STOPS);
    program_set_colours(program, "paints", palette->paint, PAINT_COUNT);
    program_set_colours(program, "columns", palette->columns, COLUMN_COLOURS);
    program_set_int(program, "without_plain", style.without_plain);
    program_set_int(program, "without_tinted", style.without_tinted);
    program_set_float(program, "opacity", 1 - style.transparency);
    glPolygonOffset(style.pushed_back, 2 * style.pushed_back);
    draw(self, array, ROD_SOLID);
    glPolygonOffset(0, 0);
}

/* The faces, the distance colours, the self-supporting pieces and the pending paint lie in one surface. Each
 * is pushed back in depth less than the one before, and the crease lines not at all, so that they cover one
 * another in that order. */
static void draw_part(Drawing *self) {
    const Frame *frame = self->frame;
    bool opaque = !frame->options.see_through, overhangs = shows(self, SHOW_OVERHANGS);
    bool by_distance = overhangs && self->batches[ARRAY_DISTANCES].count > 0;
    SceneArray part = at_needed_detail(self, ARRAY_PART), distances = at_needed_detail(self, ARRAY_DISTANCES);
    /* The pieces that show distances leave pinholes between them. The faces are drawn underneath to fill
     * those, unless either array is coarse and so does not match the other. */
    bool backed = opaque && part == ARRAY_PART && distances == ARRAY_DISTANCES;
    SurfaceStyle style = {frame->palette.part,
                          overhangs ? &frame->palette.angle : NULL,
                          .without_plain = !shows(self, SHOW_PART),
                          .without_tinted = by_distance && !backed,
                          .transparency = opaque ? 0 : 1 - SEE_THROUGH_OPACITY,
                          .pushed_back = 1.2F};
    if (style.without_plain && !overhangs)
        return;
    begin_passes(opaque, GL_LEQUAL, job_part(frame->scene->job)->closed && shows(self, SHOW_PART) && opaque);
    draw_surface(self, part, style);

    style.ramp = &frame->palette.distance;
    style.without_plain = style.without_tinted = false;
    style.pushed_back = 0.7F;
    if (by_distance)
        draw_surface(self, distances, style);

    begin_passes(false, GL_LEQUAL, true);
    style.pushed_back = 0.45F;
    style.plain = frame->palette.self_supporting;
    if (overhangs)
        draw_surface(self, ARRAY_SELF_SUPPORTING, style);
    style.plain = frame->palette.part;
    style.pushed_back = 0.2F;
    draw_surface(self, ARRAY_PENDING_PAINT, style);
}

static GLuint use_rods(const Drawing *self, Colour colour, double least_radius_pt, RodForm form) {
    const Frame *frame = self->frame;
    GLuint program = use_program(self, PROGRAM_ROD);
    program_set_colour(program, "plain", colour);
    program_set_colour(program, "over_limit", frame->palette.fault);
    program_set_colours(program, "ramp", frame->palette.strength.stops, RAMP_STOPS);
    program_set_int(program, "measure", -1);
    program_set_float(program, "opacity", 1);
    program_set_float(program, "least_radius", 2 * least_radius_pt * frame->scale / frame->height_px);
    program_set_int(program, "is_ribbon", form == ROD_RIBBON);
    return program;
}

static RodForm beam_form(const Drawing *self) {
    return self->coarse_rods ? ROD_RIBBON : ROD_SOLID;
}

static void draw_beams(Drawing *self, SceneArray array, Colour colour, double opacity) {
    GLuint program = use_rods(self, colour, LEAST_BEAM_RADIUS_PT, beam_form(self));
    program_set_int(program, "measure", view_options_measure(&self->frame->options));
    program_set_float(program, "opacity", opacity);
    draw(self, array, beam_form(self));
}

static void draw_trapped(Drawing *self, double opacity) {
    Colour colour = self->frame->palette.trapped;
    draw_beams(self, ARRAY_TRAPPED, colour, opacity);
    draw_surface(self, ARRAY_TRAPPED_COLUMNS, (SurfaceStyle){colour, .transparency = 1 - opacity});
}

static void draw_supports(Drawing *self) {
    const Palette *palette = &self->frame->palette;
    draw_beams(self, ARRAY_SUPPORTS, palette->support, 1);
    draw_beams(self, ARRAY_BRACES, palette->brace, 1);
    draw_surface(self, ARRAY_COLUMNS, (SurfaceStyle){palette->support, .numbers_columns = true});
    draw_surface(self, ARRAY_RAFT, (SurfaceStyle){.plain = palette->support});
    draw_trapped(self, 1);
}

static void draw_solid_part(Drawing *self) {
    draw_surface(self, at_needed_detail(self, ARRAY_PART),
                 (SurfaceStyle){.plain = self->frame->palette.part});
}

/* Fills the face that the section cuts. The stencil counts, for each pixel, the faces behind the plane that
 * point away from the eye, less those that point toward it. That is the winding number at the plane, so
 * overlapping shells are filled as one body. */
static void fill_cut(Drawing *self, void (*draw_shells)(Drawing *), Colour colour) {
    begin_passes(false, GL_ALWAYS, false);
    glEnable(GL_STENCIL_TEST);
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    glStencilFunc(GL_ALWAYS, 0, 0xff);
    glStencilOpSeparate(GL_BACK, GL_KEEP, GL_KEEP, GL_INCR_WRAP);
    glStencilOpSeparate(GL_FRONT, GL_KEEP, GL_KEEP, GL_DECR_WRAP);
    draw_shells(self);

    begin_passes(true, GL_LEQUAL, false);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_FALSE);
    glStencilFunc(GL_NOTEQUAL, 0, 0xff);
    glStencilOp(GL_ZERO, GL_ZERO, GL_ZERO);
    const Frame *frame = self->frame;
    int axis = frame->options.section.axis;
    Box space = self->space;
    Vec3 middle = vec_mix(space.low, space.high, 0.5);
    double size_mm = vec_length(box_size(space));
    GLuint program = use_program(self, PROGRAM_CUT);
    program_set_vector(
        program, "middle",
        vec_step(middle, axis_direction(axis), cut_position_mm(frame) - along_axis(middle, axis)), 1);
    program_set_vector(program, "one_side", vec_scale(axis_direction((axis + 1) % 3), size_mm), 0);
    program_set_vector(program, "other_side", vec_scale(axis_direction((axis + 2) % 3), size_mm), 0);
    program_set_colour(program, "colour", colour);
    draw_quad(self);
    glDisable(GL_STENCIL_TEST);
}

static bool sees_cut(const Frame *frame) {
    const Section *section = &frame->options.section;
    Vec3 on_plane = vec_scale(axis_direction(section->axis), section->position_mm);
    return section->cuts && vec_dot(camera_toward_eye(&frame->camera, on_plane), section_normal(section)) < 0;
}

static void fill_cuts(Drawing *self) {
    const Frame *frame = self->frame;
    if (!sees_cut(frame))
        return;
    bool has_columns = self->batches[ARRAY_COLUMNS].count > 0;
    if (shows(self, SHOW_SUPPORTS) && (!self->coarse_rods || has_columns))
        fill_cut(self, draw_supports, frame->palette.cut_support);
    /* An open mesh has no inside to fill. */
    if (shows(self, SHOW_PART) && job_part(frame->scene->job)->closed)
        fill_cut(self, draw_solid_part, frame->palette.cut);
}

static void draw_lines(Drawing *self, SceneArray array, Colour colour, double opacity) {
    GLuint program = use_program(self, PROGRAM_LINE);
    program_set_colour(program, "colour", colour);
    /* A line is one pixel wide at any scale, so it must be more opaque on a finer screen. */
    program_set_float(program, "opacity", lesser(opacity * self->frame->scale, 1));
    draw(self, array, ROD_SOLID);
}

/* The more lines cross a pixel, the fainter each must be. */
static double lattice_opacity(double lines) {
    return clamped(60 / sqrt(lines + 1), 0.1, 0.7);
}

/* While the lattice is pruned, a beam is the fainter the fewer members use it. */
static void draw_lattice(Drawing *self) {
    static const double strengths[LATTICE_TIERS] = {1, 0.55, 0.25};
    Colour colour = self->frame->palette.lattice;
    double left = 0;
    for (int tier = 0; tier < LATTICE_TIERS && shows(self, SHOW_PRUNING); tier++)
        left += strengths[tier] * self->batches[ARRAY_LATTICE + tier].count;
    for (int tier = 0; tier < LATTICE_TIERS && left > 0; tier++)
        draw_lines(self, ARRAY_LATTICE + tier, colour, strengths[tier] * lattice_opacity(left));
    if (left == 0 && shows(self, SHOW_LATTICE))
        draw_lines(self, ARRAY_WHOLE_LATTICE, colour,
                   lattice_opacity(self->batches[ARRAY_WHOLE_LATTICE].count));
}

static void draw_plate(Drawing *self) {
    const Frame *frame = self->frame;
    const Box *plate = frame->surroundings ? &frame->surroundings->plate : &frame->scene->plate;
    GLuint program = use_program(self, PROGRAM_PLATE);
    program_set_vector(program, "extent", (Vec3){plate->low.x, plate->low.y, plate->high.x}, plate->high.y);
    program_set_colour(program, "plate", frame->palette.plate);
    program_set_colour(program, "grid", frame->palette.grid);
    program_set_float(program, "from_above", camera_toward_eye(&frame->camera, plate->low).z > 0);
    /* The grid stays with the plate when the picture's coordinates move with a part. */
    program_set_vector(program, "shift", frame->surroundings ? frame->surroundings->shift : (Vec3){0}, 0);
    draw_quad(self);
    draw_lines(self, ARRAY_MACHINE, frame->palette.grid, 1);
}

static void draw_marks(Drawing *self, SceneArray array, int shape, Colour colour, int size_pt) {
    GLuint program = use_program(self, PROGRAM_MARK);
    program_set_int(program, "shape", shape);
    program_set_colour(program, "colour", colour);
    program_set_float(program, "size_pt", size_pt);
    /* The depth test takes a mark to be this much nearer, so that neither a tip nor the surface round it
     * hides the mark. */
    program_set_float(program, "nearer_mm",
                      greater(3 * self->frame->scene->job->settings.beam_diameter_mm,
                              0.01 * vec_length(box_size(self->frame->scene->bounds))));
    draw(self, array, ROD_SOLID);
}

static void draw_opaque(Drawing *self) {
    const Palette *palette = &self->frame->palette;
    if (!self->frame->options.see_through) {
        draw_part(self);
        /* Only the part is in the depth buffer so far, so this draws the trapped supports where the part
         * hides them. */
        begin_passes(false, GL_GREATER, true);
        if (shows(self, SHOW_SUPPORTS))
            draw_trapped(self, HIDDEN_TRAPPED_OPACITY);
    }
    begin_passes(true, GL_LESS, true);
    if (shows(self, SHOW_SUPPORTS))
        draw_supports(self);
    if (shows(self, SHOW_CONTACTS)) {
        use_rods(self, palette->contact, LEAST_BEAM_RADIUS_PT, ROD_SOLID);
        draw(self, ARRAY_CONTACTS, self->coarse_rods ? ROD_LOWER_CAP : ROD_SOLID);
    }
    if (shows(self, SHOW_OVERHANGS)) {
        use_rods(self, palette->edge, EDGE_RADIUS_PT, beam_form(self));
        draw(self, ARRAY_EDGES, beam_form(self));
    }
    fill_cuts(self);
}

static void draw_translucent(Drawing *self) {
    const Palette *palette = &self->frame->palette;
    begin_passes(false, GL_LESS, false);
    draw_lattice(self);
    if (self->frame->options.see_through)
        draw_part(self);
    begin_passes(false, GL_LESS, false);
    if (shows(self, SHOW_PART))
        draw_lines(self, ARRAY_CREASES, palette->crease, CREASE_OPACITY);
    if (shows(self, SHOW_OVERHANGS))
        draw_marks(self, ARRAY_ISLANDS, MARK_DIAMOND, palette->edge, ISLAND_MARK_PT);
    if (shows(self, SHOW_SUPPORTS))
        draw_marks(self, ARRAY_WEAK, MARK_TRIANGLE, palette->weak, MARK_PT);

    begin_passes(false, GL_ALWAYS, false);
    draw_marks(self, ARRAY_FAULTS, MARK_CROSS, palette->fault, MARK_PT);
}

static void draw_simulated_part(Drawing *self) {
    const Frame *frame = self->frame;
    draw_surface(self, ARRAY_SIMULATED_PART,
                 (SurfaceStyle){frame->palette.part, &frame->palette.distance,
                                .transparency = frame->options.see_through ? 1 - SEE_THROUGH_OPACITY : 0});
}

static void draw_simulated(Drawing *self) {
    const Frame *frame = self->frame;
    bool opaque = !frame->options.see_through;
    begin_passes(true, GL_LESS, true);
    if (shows(self, SHOW_SUPPORTS)) {
        program_set_int(use_rods(self, frame->palette.support, LEAST_BEAM_RADIUS_PT, beam_form(self)),
                        "measure", 0);
        draw(self, ARRAY_SIMULATED_BEAMS, beam_form(self));
    }
    if (shows(self, SHOW_PART) && opaque) {
        draw_simulated_part(self);
        if (sees_cut(frame))
            fill_cut(self, draw_simulated_part, frame->palette.cut);
    }
    begin_passes(false, GL_LESS, false);
    draw_plate(self);
    if (shows(self, SHOW_PART) && !opaque)
        draw_simulated_part(self);
    begin_passes(false, GL_ALWAYS, false);
    draw_marks(self, ARRAY_FAULTS, MARK_CROSS, frame->palette.fault, MARK_PT);
}

/* The batches of a scene's arrays. */
typedef struct {
    Batch of[ARRAY_COUNT];
} Batches;

#define DIMMED_SHARE 0.3F
#define SELECTED_SHARE 0.3F
#define MISPLACED_SHARE 0.55F

static Colour colour_mix(Colour from, Colour to, float share) {
    return (Colour){from.red + share * (to.red - from.red), from.green + share * (to.green - from.green),
                    from.blue + share * (to.blue - from.blue)};
}

static Palette palette_for_part(Palette palette, const Scene *scene, bool is_dimmed) {
    if (scene->job->verdict_alone)
        palette.part = colour_mix(palette.part, palette.fault, MISPLACED_SHARE);
    Colour *dimmed[] = {&palette.part, &palette.support, &palette.brace, &palette.contact, &palette.crease};
    for (size_t i = 0; is_dimmed && i < G_N_ELEMENTS(dimmed); i++)
        *dimmed[i] = colour_mix(*dimmed[i], palette.ground, DIMMED_SHARE);
    return palette;
}

/* The first neighbour with the same scene, whose batches a copy uses too. */
static size_t first_alike(const Surroundings *around, size_t index) {
    size_t first = 0;
    while (around->neighbours.items[first].scene != around->neighbours.items[index].scene)
        first++;
    return first;
}

/* Each is drawn in its own home coordinates, by a camera that is moved the other way. */
static void draw_neighbours(Drawing *self, Batches *batches, void (*draw_pass)(Drawing *)) {
    const Frame *frame = self->frame;
    for (size_t i = 0; frame->surroundings && i < frame->surroundings->neighbours.count; i++) {
        const Neighbour *neighbour = &frame->surroundings->neighbours.items[i];
        Frame own = *frame;
        own.scene = neighbour->scene;
        own.camera.target = vec_sub(own.camera.target, neighbour->shift);
        own.options.section = surroundings_section_for(neighbour, own.options.section);
        own.palette = palette_for_part(own.palette, own.scene, frame->marks_selection);
        Drawing drawing = *self;
        drawing.frame = &own;
        drawing.batches = batches[first_alike(frame->surroundings, i)].of;
        drawing.space = box_shifted(self->space, vec_scale(neighbour->shift, -1));
        draw_pass(&drawing);
        self->triangles = drawing.triangles;
    }
}

static void draw_passes(Drawing *drawing, Batches *of_neighbours) {
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_POLYGON_OFFSET_FILL);
    if (epoxy_is_desktop_gl())
        glEnable(GL_PROGRAM_POINT_SIZE);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    begin_passes(true, GL_ALWAYS, false);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    draw_backdrop(drawing);
    if (!drawing->frame->scene)
        return;
    /* Leave the backdrop's alpha as it is, or the window would show through the picture. */
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_FALSE);
    Frame frame = *drawing->frame;
    if (frame.marks_selection && frame.surroundings && frame.surroundings->part_count > 1)
        frame.palette.part = colour_mix(frame.palette.part, frame.palette.support, SELECTED_SHARE);
    frame.palette = palette_for_part(frame.palette, frame.scene, false);
    Drawing own = *drawing;
    own.frame = &frame;
    draw_neighbours(drawing, of_neighbours, draw_opaque);
    if (frame.extras[ARRAY_SIMULATED_PART] || frame.extras[ARRAY_SIMULATED_BEAMS]) {
        draw_simulated(&own);
    } else {
        draw_opaque(&own);
        begin_passes(false, GL_LESS, false);
        draw_plate(&own);
        draw_translucent(&own);
    }
    draw_neighbours(drawing, of_neighbours, draw_translucent);
    drawing->triangles += own.triangles;
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
}

/* The renderer. */

#define SAMPLES 4 /* OpenGL 3.3 and OpenGL ES 3.0 guarantee this many */

/* Even a weak graphics card draws this many fast enough for dragging. */
#define CARD_VERTICES 3000000
#define CARD_RODS 50000

struct Renderer {
    GLuint programs[PROGRAM_COUNT];
    Batches batches;
    LIST(Batches) of_neighbours;
    GLuint no_vertices;
    Framebuffer multisampled;
    bool in_software;
};

static Batches batches_new(void) {
    Batches batches;
    for (SceneArray array = 0; array < ARRAY_COUNT; array++)
        batches.of[array] = batch_new(scene_array_shape(array));
    return batches;
}

static void batches_clear(Batches *batches) {
    for (SceneArray array = 0; array < ARRAY_COUNT; array++)
        batch_clear(&batches->of[array]);
}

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
    self->batches = batches_new();
    glGenVertexArrays(1, &self->no_vertices);
    self->multisampled.samples = SAMPLES;
    const char *driver = (const char *)glGetString(GL_RENDERER);
    self->in_software = driver && (strstr(driver, "llvmpipe") || strstr(driver, "softpipe"));
    return self;
}

void renderer_free(Renderer *self) {
    for (int i = 0; i < PROGRAM_COUNT; i++)
        glDeleteProgram(self->programs[i]);
    batches_clear(&self->batches);
    for (size_t i = 0; i < self->of_neighbours.count; i++)
        batches_clear(&self->of_neighbours.items[i]);
    g_free(self->of_neighbours.items);
    glDeleteVertexArrays(1, &self->no_vertices);
    framebuffer_clear(&self->multisampled);
    g_free(self);
}

static void hold_neighbours(Renderer *self, const Surroundings *around) {
    size_t count = around ? around->neighbours.count : 0;
    while (self->of_neighbours.count < count)
        LIST_ADD(&self->of_neighbours, batches_new());
    for (size_t i = 0; i < self->of_neighbours.count; i++) {
        const Scene *scene =
            i < count && first_alike(around, i) == i ? around->neighbours.items[i].scene : NULL;
        for (SceneArray array = 0; array < ARRAY_COUNT; array++)
            batch_hold(&self->of_neighbours.items[i].of[array], scene ? scene->arrays[array] : NULL);
    }
}

size_t renderer_draw(Renderer *self, const Frame *frame) {
    Batch *batches = self->batches.of;
    hold_neighbours(self, frame->surroundings);
    for (SceneArray array = 0; array < ARRAY_COUNT; array++) {
        GBytes *own = frame->scene ? frame->scene->arrays[array] : NULL;
        if (array == ARRAY_MACHINE && frame->surroundings)
            own = frame->surroundings->machine_lines;
        batch_hold(&batches[array], frame->extras[array] ? frame->extras[array] : own);
    }
    bool reduced = frame->detail != DETAIL_FULL;
    Drawing drawing = {
        frame,
        self->programs,
        batches,
        self->no_vertices,
        .coarse_surfaces = reduced && (self->in_software || batches[ARRAY_PART].count > CARD_VERTICES),
        .coarse_rods = frame->detail == DETAIL_MOVING &&
                       (self->in_software || batches[ARRAY_SUPPORTS].count > CARD_RODS),
        .space = drawn_space(frame),
    };
    bool antialiased = !(reduced && self->in_software) &&
                       framebuffer_begin(&self->multisampled, frame->width_px, frame->height_px);
    glViewport(0, 0, frame->width_px, frame->height_px);
    draw_passes(&drawing, self->of_neighbours.items);
    if (antialiased)
        framebuffer_end(&self->multisampled);
    return drawing.triangles;
}

/* Drawing with no display, through EGL. */

struct Offscreen {
    EGLDisplay display;
    EGLContext context;
    Renderer *renderer;
    Framebuffer target;
};

static EGLDisplay open_display(void) {
    EGLDisplay display = epoxy_has_egl_extension(EGL_NO_DISPLAY, "EGL_MESA_platform_surfaceless")
                             ? eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL)
                             : eglGetDisplay(EGL_DEFAULT_DISPLAY);
    return display != EGL_NO_DISPLAY && eglInitialize(display, NULL, NULL) ? display : EGL_NO_DISPLAY;
}

static EGLContext make_context(EGLDisplay display) {
    const EGLint desktop[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3, EGL_NONE};
    const EGLint embedded[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE};
    EGLContext context = eglBindAPI(EGL_OPENGL_API)
                             ? eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, desktop)
                             : EGL_NO_CONTEXT;
    if (context == EGL_NO_CONTEXT && eglBindAPI(EGL_OPENGL_ES_API))
        context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, embedded);
    return context;
}

static Offscreen *refuse(GError **error, const char *cause) {
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_SUPPORTED,
                "Drawing needs OpenGL 3.3 or OpenGL ES 3.0 through EGL, but %s. Mesa provides it without a "
                "graphics card.",
                cause);
    return NULL;
}

Offscreen *offscreen_new(GError **error) {
    if (!epoxy_has_egl())
        return refuse(error, "libEGL is not installed");
    g_autoptr(Offscreen) self = g_new0(Offscreen, 1);
    self->display = open_display();
    if (self->display == EGL_NO_DISPLAY)
        return refuse(error, "no driver could be started");
    self->context = make_context(self->display);
    if (self->context == EGL_NO_CONTEXT ||
        !eglMakeCurrent(self->display, EGL_NO_SURFACE, EGL_NO_SURFACE, self->context))
        return refuse(error, "the driver offers neither");
    self->renderer = renderer_new(error);
    return self->renderer ? g_steal_pointer(&self) : NULL;
}

void offscreen_free(Offscreen *self) {
    if (self->renderer) {
        framebuffer_clear(&self->target);
        renderer_free(self->renderer);
    }
    if (self->context != EGL_NO_CONTEXT) {
        eglMakeCurrent(self->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
        eglDestroyContext(self->display, self->context);
    }
    if (self->display != EGL_NO_DISPLAY)
        eglTerminate(self->display);
    g_free(self);
}

uint8_t *offscreen_draw(Offscreen *self, const Frame *frame, GError **error) {
    g_assert(frame->width_px > 0 && frame->height_px > 0);
    size_t width = frame->width_px, height = frame->height_px;
    if (!framebuffer_begin(&self->target, frame->width_px, frame->height_px)) {
        g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_SUPPORTED,
                    "The graphics driver cannot draw a picture of %zu x %zu pixels.", width, height);
        return NULL;
    }
    renderer_draw(self->renderer, frame);
    g_autofree uint8_t *row = g_malloc_n(width, 4);
    uint8_t *pixels = g_malloc_n(width * height, 3);
    for (size_t y = 0; y < height; y++) {
        glReadPixels(0, (GLint)(height - 1 - y), frame->width_px, 1, GL_RGBA, GL_UNSIGNED_BYTE, row);
        for (size_t x = 0; x < width; x++)
            memcpy(&pixels[3 * (y * width + x)], &row[4 * x], 3);
    }
    return pixels;
}
