#include "render/passes.h"

#include "render/program.h"

#define HIDDEN_SEALED_OPACITY 0.55
#define SEE_THROUGH_OPACITY 0.2
#define CREASE_OPACITY 0.5
#define EDGE_RADIUS_PT 1.8
#define LEAST_BEAM_RADIUS_PT 0.3 /* a thinner beam would vanish between the pixels */
#define MARK_PT 15
#define ISLAND_MARK_PT 13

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
    return scene ? box_with(box_with(scene->bounds, scene->plate.low), scene->plate.high)
                 : frame->camera.subject;
}

/* The plane is moved slightly into the side that is kept, so that a face which lies in it does not flicker.
 */
static double cut_position_mm(const Frame *frame) {
    const Section *section = &frame->look.section;
    double hair_mm = 1e-4 * vec_length(box_size(frame->camera.subject));
    return section->position_mm + (section->keeps_high_side ? hair_mm : -hair_mm);
}

static GLuint use_program(const Drawing *self, Program which) {
    const Frame *frame = self->frame;
    const Camera *camera = &frame->camera;
    const Section *section = &frame->look.section;
    GLuint program = self->programs[which];
    mat4 view;
    mat4 projection;
    camera_matrices(camera, drawn_space(frame), view, projection);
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

static void draw(Drawing *self, Layer layer, RodForm form) {
    self->triangles += batch_draw(&self->batches[layer], form);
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
    return self->frame->look.shown[show];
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
    double clearness; /* 0 for opaque */
    float pushed_back;
} Finish;

static Layer in_due_detail(const Drawing *self, Layer layer) {
    Layer coarse = layer == LAYER_PART ? LAYER_COARSE_PART : LAYER_COARSE_DISTANCES;
    return self->coarse_surfaces && self->batches[coarse].count ? coarse : layer;
}

static void draw_surface(Drawing *self, Layer layer, Finish finish) {
    if (self->batches[layer].count == 0)
        return;
    const Palette *palette = &self->frame->palette;
    GLuint program = use_program(self, PROGRAM_SURFACE);
    int tints = finish.ramp ? TINTS_ON_RAMP : TINTS_IGNORED;
    program_set_int(program, "tints", finish.numbers_columns ? TINTS_NUMBER_COLUMNS : tints);
    program_set_colour(program, "plain", finish.plain);
    program_set_colour(program, "over_limit", palette->fault);
    program_set_colours(program, "ramp", (finish.ramp ? finish.ramp : &palette->angle)->stops, RAMP_STOPS);
    program_set_colours(program, "paints", palette->paint, PAINT_COUNT);
    program_set_colours(program, "columns", palette->columns, COLUMN_COLOURS);
    program_set_int(program, "without_plain", finish.without_plain);
    program_set_int(program, "without_tinted", finish.without_tinted);
    program_set_float(program, "opacity", 1 - finish.clearness);
    glPolygonOffset(finish.pushed_back, 2 * finish.pushed_back);
    draw(self, layer, ROD_SOLID);
    glPolygonOffset(0, 0);
}

/* The faces, the distance colours and the pending paint lie in one surface. Each is pushed back in depth less
 * than the one before, and the crease lines not at all, so that they cover one another in that order. */
static void draw_part(Drawing *self) {
    const Frame *frame = self->frame;
    bool opaque = !frame->look.see_through, overhangs = shows(self, SHOW_OVERHANGS);
    bool by_distance = overhangs && self->batches[LAYER_DISTANCES].count > 0;
    Layer part = in_due_detail(self, LAYER_PART), distances = in_due_detail(self, LAYER_DISTANCES);
    /* The pieces that show distances leave pinholes between them. The faces are drawn underneath to fill
     * those, unless either array is coarse and so does not match the other. */
    bool backed = opaque && part == LAYER_PART && distances == LAYER_DISTANCES;
    Finish finish = {frame->palette.part,
                     overhangs ? &frame->palette.angle : NULL,
                     .without_plain = !shows(self, SHOW_PART),
                     .without_tinted = by_distance && !backed,
                     .clearness = opaque ? 0 : 1 - SEE_THROUGH_OPACITY,
                     .pushed_back = 1.2F};
    if (finish.without_plain && !overhangs)
        return;
    begin_passes(opaque, GL_LEQUAL, job_part(frame->scene->job)->closed && shows(self, SHOW_PART) && opaque);
    draw_surface(self, part, finish);

    finish.ramp = &frame->palette.distance;
    finish.without_plain = finish.without_tinted = false;
    finish.pushed_back = 0.7F;
    if (by_distance)
        draw_surface(self, distances, finish);

    begin_passes(false, GL_LEQUAL, true);
    finish.pushed_back = 0.2F;
    draw_surface(self, LAYER_DABS, finish);
}

static GLuint use_rods(const Drawing *self, Colour colour, double least_radius_pt, RodForm form) {
    const Frame *frame = self->frame;
    GLuint program = use_program(self, PROGRAM_ROD);
    program_set_colour(program, "plain", colour);
    program_set_colour(program, "over_limit", frame->palette.fault);
    program_set_colours(program, "ramp", frame->palette.strain.stops, RAMP_STOPS);
    program_set_int(program, "measure", -1);
    program_set_float(program, "opacity", 1);
    program_set_float(program, "least_radius", 2 * least_radius_pt * frame->scale / frame->height_px);
    program_set_int(program, "is_ribbon", form == ROD_RIBBON);
    return program;
}

static RodForm beam_form(const Drawing *self) {
    return self->coarse_rods ? ROD_RIBBON : ROD_SOLID;
}

static void draw_beams(Drawing *self, Layer layer, Colour colour, double opacity) {
    GLuint program = use_rods(self, colour, LEAST_BEAM_RADIUS_PT, beam_form(self));
    program_set_int(program, "measure", look_measure(&self->frame->look));
    program_set_float(program, "opacity", opacity);
    draw(self, layer, beam_form(self));
}

static void draw_sealed(Drawing *self, double opacity) {
    Colour colour = self->frame->palette.sealed;
    draw_beams(self, LAYER_SEALED, colour, opacity);
    draw_surface(self, LAYER_SEALED_COLUMNS, (Finish){colour, .clearness = 1 - opacity});
}

static void draw_supports(Drawing *self) {
    const Palette *palette = &self->frame->palette;
    draw_beams(self, LAYER_SUPPORTS, palette->support, 1);
    draw_beams(self, LAYER_BRACES, palette->brace, 1);
    draw_surface(self, LAYER_COLUMNS, (Finish){palette->support, .numbers_columns = true});
    draw_surface(self, LAYER_RAFT, (Finish){.plain = palette->support});
    draw_sealed(self, 1);
}

static void draw_solid_part(Drawing *self) {
    draw_surface(self, in_due_detail(self, LAYER_PART), (Finish){.plain = self->frame->palette.part});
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
    int axis = frame->look.section.axis;
    Box space = drawn_space(frame);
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

static void fill_cuts(Drawing *self) {
    const Frame *frame = self->frame;
    const Section *section = &frame->look.section;
    Vec3 on_plane = vec_scale(axis_direction(section->axis), section->position_mm);
    if (!section->cuts || vec_dot(camera_toward_eye(&frame->camera, on_plane), section_normal(section)) >= 0)
        return;
    bool has_columns = self->batches[LAYER_COLUMNS].count > 0;
    if (shows(self, SHOW_SUPPORTS) && (!self->coarse_rods || has_columns))
        fill_cut(self, draw_supports, frame->palette.cut_support);
    /* An open mesh has no inside to fill. */
    if (shows(self, SHOW_PART) && job_part(frame->scene->job)->closed)
        fill_cut(self, draw_solid_part, frame->palette.cut);
}

static void draw_lines(Drawing *self, Layer layer, Colour colour, double opacity) {
    GLuint program = use_program(self, PROGRAM_LINE);
    program_set_colour(program, "colour", colour);
    /* A line is one pixel wide at any scale, so it must be more opaque on a finer screen. */
    program_set_float(program, "opacity", lesser(opacity * self->frame->scale, 1));
    draw(self, layer, ROD_SOLID);
}

static void draw_lattice(Drawing *self) {
    bool pruning = shows(self, SHOW_PRUNING) && self->batches[LAYER_LATTICE].count > 0;
    Layer layer = pruning ? LAYER_LATTICE : LAYER_WHOLE_LATTICE;
    /* The more lines cross a pixel, the fainter each must be. */
    if (pruning || shows(self, SHOW_LATTICE))
        draw_lines(self, layer, self->frame->palette.lattice,
                   clamped(60 / sqrt(self->batches[layer].count + 1.0), 0.1, 0.7));
}

static void draw_plate(const Drawing *self) {
    const Frame *frame = self->frame;
    const Box *plate = &frame->scene->plate;
    GLuint program = use_program(self, PROGRAM_PLATE);
    program_set_vector(program, "extent", (Vec3){plate->low.x, plate->low.y, plate->high.x}, plate->high.y);
    program_set_colour(program, "plate", frame->palette.plate);
    program_set_colour(program, "grid", frame->palette.grid);
    program_set_float(program, "from_above", camera_toward_eye(&frame->camera, plate->low).z > 0);
    draw_quad(self);
}

static void draw_marks(Drawing *self, Layer layer, int shape, Colour colour, int size_pt) {
    GLuint program = use_program(self, PROGRAM_MARK);
    program_set_int(program, "shape", shape);
    program_set_colour(program, "colour", colour);
    program_set_float(program, "size_pt", size_pt);
    /* The depth test takes a mark to be this much nearer, so that neither a tip nor the surface round it
     * hides the mark. */
    program_set_float(program, "nearer_mm",
                      greater(3 * self->frame->scene->job->settings.beam_diameter_mm,
                              0.01 * vec_length(box_size(self->frame->scene->bounds))));
    draw(self, layer, ROD_SOLID);
}

static void draw_opaque(Drawing *self) {
    const Palette *palette = &self->frame->palette;
    if (!self->frame->look.see_through) {
        draw_part(self);
        /* Only the part is in the depth buffer so far, so this draws the sealed supports where the part hides
         * them. */
        begin_passes(false, GL_GREATER, true);
        if (shows(self, SHOW_SUPPORTS))
            draw_sealed(self, HIDDEN_SEALED_OPACITY);
    }
    begin_passes(true, GL_LESS, true);
    if (shows(self, SHOW_SUPPORTS))
        draw_supports(self);
    if (shows(self, SHOW_CONTACTS)) {
        use_rods(self, palette->contact, LEAST_BEAM_RADIUS_PT, ROD_SOLID);
        draw(self, LAYER_CONTACTS, self->coarse_rods ? ROD_LOWER_CAP : ROD_SOLID);
    }
    if (shows(self, SHOW_OVERHANGS)) {
        use_rods(self, palette->edge, EDGE_RADIUS_PT, beam_form(self));
        draw(self, LAYER_EDGES, beam_form(self));
    }
    fill_cuts(self);
}

static void draw_translucent(Drawing *self) {
    const Palette *palette = &self->frame->palette;
    begin_passes(false, GL_LESS, false);
    draw_plate(self);
    draw_lattice(self);
    if (self->frame->look.see_through)
        draw_part(self);
    begin_passes(false, GL_LESS, false);
    if (shows(self, SHOW_PART))
        draw_lines(self, LAYER_CREASES, palette->crease, CREASE_OPACITY);
    if (shows(self, SHOW_OVERHANGS))
        draw_marks(self, LAYER_ISLANDS, MARK_DIAMOND, palette->edge, ISLAND_MARK_PT);
    if (shows(self, SHOW_SUPPORTS))
        draw_marks(self, LAYER_WEAK, MARK_TRIANGLE, palette->weak, MARK_PT);

    begin_passes(false, GL_ALWAYS, false);
    draw_marks(self, LAYER_FAULTS, MARK_CROSS, palette->fault, MARK_PT);
}

void passes_draw(Drawing *drawing) {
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
    draw_opaque(drawing);
    draw_translucent(drawing);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
}
