/* `espalier-cli render` draws a part and its supports as a PNG, with no display. */
#include "base/headroom.h"
#include "base/number.h"
#include "commands.h"
#include "io/output.h"
#include "render/distances.h"
#include "render/renderer.h"
#include "render/scene.h"
#include "render/simulated.h"
#include "runner.h"

#include <png.h>
#include <string.h>

enum {
    LEAST_SIDE_PX = 16,
    MOST_SIDE_PX = 8192,
    DRAWING_BYTES_PER_PIXEL = 48,
    DRAWING_BYTES_PER_FACE = 200,
    PT_OF_A_WINDOW =
        1000, /* a typical window's size; a larger picture gets larger marks, as on a finer screen */
};

typedef struct {
    char *output, *size, *view, *zoom, *section, *overhang_colours, *support_colours, *show, *hide;
    char *simulated, *exaggerate, *built;
    gboolean orthographic, see_through, dark;
    const char *input;
    JobOptions options;

    Frame frame;
    double magnification;
    bool section_is_placed;
} Arguments;

static void arguments_clear(Arguments *arguments) {
    char *texts[] = {arguments->output,
                     arguments->size,
                     arguments->view,
                     arguments->zoom,
                     arguments->section,
                     arguments->overhang_colours,
                     arguments->support_colours,
                     arguments->show,
                     arguments->hide,
                     arguments->simulated,
                     arguments->exaggerate,
                     arguments->built};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_free(texts[i]);
    job_options_clear(&arguments->options);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Arguments, arguments_clear)

/* Returns the word's index among the keys, or 0 if it is NULL. If it is not a key, sets the error and returns
 * -1. */
static int choose(const char *option, const char *word, const char *const *keys, GError **error) {
    int index = word ? view_options_find_key(keys, word) : 0;
    g_autofree char *all = g_strjoinv(", ", (char **)keys);
    if (index < 0)
        options_refuse(error, "--%s takes one of %s, not \"%s\".", option, all, word);
    return index;
}

static bool parse_pair(const char *text, char separator, double *first, double *second) {
    const char *between = strchr(text, separator);
    return between && number_parse(text, between - text, first) &&
           number_parse(between + 1, strlen(between + 1), second);
}

static bool is_side(double px) {
    return px == floor(px) && px >= LEAST_SIDE_PX && px <= MOST_SIDE_PX;
}

static bool parse_size(Arguments *arguments, GError **error) {
    double width = 1200, height = 900;
    if (arguments->size &&
        !(parse_pair(arguments->size, 'x', &width, &height) && is_side(width) && is_side(height)))
        return options_refuse(error, "--size takes WIDTHxHEIGHT, each from %d to %d pixels, not \"%s\".",
                              LEAST_SIDE_PX, MOST_SIDE_PX, arguments->size);
    arguments->frame.width_px = (int)width;
    arguments->frame.height_px = (int)height;
    arguments->frame.scale = MAX((int)lround(lesser(width, height) / PT_OF_A_WINDOW), 1);
    arguments->frame.camera.aspect = width / height;
    return true;
}

static bool parse_camera(Arguments *arguments, GError **error) {
    Camera *camera = &arguments->frame.camera;
    camera->orthographic = arguments->orthographic;
    arguments->magnification = 1;
    if (arguments->zoom &&
        !(number_parse(arguments->zoom, strlen(arguments->zoom), &arguments->magnification) &&
          arguments->magnification >= 0.1 && arguments->magnification <= 100))
        return options_refuse(error, "--zoom takes a factor from 0.1 to 100, not \"%s\".", arguments->zoom);
    double yaw_deg, pitch_deg;
    if (arguments->view && strchr(arguments->view, ',')) {
        if (!parse_pair(arguments->view, ',', &yaw_deg, &pitch_deg) || fabs(pitch_deg) > 90)
            return options_refuse(error,
                                  "--view takes YAW,PITCH in degrees, the pitch from -90 to 90, not \"%s\".",
                                  arguments->view);
        camera_orbit(camera, camera->target, radians(remainder(yaw_deg, 360)), radians(pitch_deg));
        return true;
    }
    int viewpoint =
        arguments->view ? choose("view", arguments->view, viewpoint_keys, error) : VIEWPOINT_BELOW;
    if (viewpoint >= 0)
        camera_turn_to(camera, viewpoint);
    return viewpoint >= 0;
}

static bool parse_section(Arguments *arguments, GError **error) {
    if (!arguments->section)
        return true;
    Section *section = &arguments->frame.options.section;
    g_auto(GStrv) words = g_strsplit(arguments->section, "=", 2);
    section->cuts = true;
    section->axis = words[0] ? view_options_find_key(axis_keys, words[0]) : -1;
    arguments->section_is_placed = words[0] && words[1];
    if (section->axis < 0 ||
        (arguments->section_is_placed && !number_parse(words[1], strlen(words[1]), &section->position_mm)))
        return options_refuse(error, "--section takes x, y or z, alone or as in z=12.5, not \"%s\".",
                              arguments->section);
    return true;
}

static bool parse_shown(ViewOptions *options, const char *list, bool shown, GError **error) {
    g_auto(GStrv) words = g_strsplit(list ? list : "", ",", -1);
    for (char **word = words; *word; word++) {
        int show = choose(shown ? "show" : "hide", *word, show_keys, error);
        if (show < 0)
            return false;
        options->shown[show] = shown;
    }
    return true;
}

static bool parse_within(const char *text, double most, double *value) {
    return !text || (number_parse(text, strlen(text), value) && *value >= 0 && *value <= most);
}

static bool parse_simulated(const Arguments *arguments, SimulatedView *view, GError **error) {
    int field = choose("simulate", arguments->simulated, simulated_field_keys, error);
    if (field < 0)
        return false;
    view->field = field;
    if (field == SIMULATED_NOTHING && (arguments->exaggerate || arguments->built))
        return options_refuse(error, "--exaggerate and --built are for --simulate.");
    if (!parse_within(arguments->exaggerate, 1000, &view->exaggeration))
        return options_refuse(error, "--exaggerate takes a factor from 0 to 1000, not \"%s\".",
                              arguments->exaggerate);
    return parse_within(arguments->built, 1, &view->built_share) ||
           options_refuse(error, "--built takes a share from 0 to 1, not \"%s\".", arguments->built);
}

static bool parse_view_options(Arguments *arguments, GError **error) {
    ViewOptions *options = &arguments->frame.options;
    *options = view_options_default();
    options->see_through = arguments->see_through;
    arguments->frame.palette = palette_for_style(arguments->dark);
    int overhangs = choose("overhangs", arguments->overhang_colours, overhang_colour_keys, error);
    int supports =
        overhangs < 0 ? -1 : choose("supports", arguments->support_colours, support_colour_keys, error);
    if (supports < 0)
        return false;
    options->overhang_colours = overhangs;
    options->support_colours = supports;
    return parse_simulated(arguments, &options->simulated, error) && parse_section(arguments, error) &&
           parse_shown(options, arguments->show, true, error) &&
           parse_shown(options, arguments->hide, false, error);
}

static bool parse(Arguments *arguments, int argc, char **argv, GError **error) {
    const GOptionEntry entries[] = {
        {"output", 'o', G_OPTION_FLAG_NONE, G_OPTION_ARG_FILENAME, &arguments->output, "Write the picture",
         "PNG"},
        TEXT_OPTION("size", &arguments->size, "In pixels; 1200x900 unless given", "WIDTHxHEIGHT"),
        TEXT_OPTION("view", &arguments->view,
                    "below, corner, top, bottom, front, back, left, right or YAW,PITCH", "VIEW"),
        TEXT_OPTION("zoom", &arguments->zoom, "Magnify the fitted view", "FACTOR"),
        SWITCH_OPTION("orthographic", &arguments->orthographic, "Draw without perspective"),
        TEXT_OPTION("section", &arguments->section, "Cut across x, y or z, and take away the near side",
                    "AXIS[=MM]"),
        SWITCH_OPTION("see-through", &arguments->see_through, "Make the part see-through"),
        TEXT_OPTION("overhangs", &arguments->overhang_colours, "Colour them by angle or distance", "COLOURS"),
        TEXT_OPTION("supports", &arguments->support_colours, "Colour them by slenderness, bending or heat",
                    "COLOURS"),
        TEXT_OPTION("simulate", &arguments->simulated,
                    "Draw the simulated build, coloured by warp, cut or heat", "COLOURS"),
        TEXT_OPTION("exaggerate", &arguments->exaggerate, "Its displacements; 3 unless given", "FACTOR"),
        TEXT_OPTION("built", &arguments->built, "Draw only this share of its layers", "SHARE"),
        TEXT_OPTION("hide", &arguments->hide, "Any of part, overhangs, contacts and supports", "NAME,..."),
        TEXT_OPTION("show", &arguments->show, "Add the lattice", "lattice"),
        SWITCH_OPTION("dark", &arguments->dark, "Use the dark style"),
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GOptionContext) context = options_new(
        "FILE -o PNG", "Draws a part or a project with its supports. It needs no display.", entries);
    job_options_add_for_plate(&arguments->options, context);
    if (!options_parse(context, argc, argv, &arguments->input, error))
        return false;
    if (!arguments->output)
        return options_refuse(error, "Name the picture with -o, as in -o part.png.");
    g_autofree char *name = g_path_get_basename(arguments->output);
    const char *extension = strrchr(name, '.');
    if (extension && g_ascii_strcasecmp(extension, ".png") != 0)
        return options_refuse(error, "Pictures are written as PNG, so %s should end in .png.",
                              arguments->output);
    return parse_size(arguments, error) && parse_camera(arguments, error) &&
           parse_view_options(arguments, error) &&
           runner_check_outputs(ONE_FILE(arguments->input), &arguments->options, &arguments->output, 1,
                                error);
}

static void aim(Arguments *arguments, const Scene *scene, const Surroundings *around) {
    Frame *frame = &arguments->frame;
    frame->scene = scene;
    frame->surroundings = around;
    frame->camera.subject = around->parts;
    camera_fit(&frame->camera);
    camera_zoom(&frame->camera, arguments->magnification, 0, 0);
    Section asked = frame->options.section;
    if (!asked.cuts)
        return;
    frame->options.section = section_facing(&frame->camera, asked.axis);
    if (!arguments->section_is_placed)
        return;
    frame->options.section.position_mm = asked.position_mm - along_axis(around->shift, asked.axis);
    Box on_plate = box_shifted(around->parts, around->shift);
    double low_mm = along_axis(on_plate.low, asked.axis), high_mm = along_axis(on_plate.high, asked.axis);
    if (asked.position_mm < low_mm || asked.position_mm > high_mm)
        console_say("Warning: the section misses the part, which spans %s from %.2f to %.2f mm.",
                    axis_keys[asked.axis], low_mm, high_mm);
}

/* Explains the colour ramps in words, since the picture has no legend. */
static void print_scales(const Frame *frame) {
    static const char *const units[MEASURE_COUNT] = {"diameters", "MPa", "K/W"};
    const Job *job = frame->scene->job;
    int measure = view_options_measure(&frame->options);
    SimulatedField field = frame->options.simulated.field;
    if (field != SIMULATED_NOTHING) {
        printf(field == SIMULATED_OVERHEATING ? "Part: cream at 0 to rust at an estimated %g times as hot as "
                                                "solid metal; striped red above.\n"
                                              : "Part: cream at 0 to rust at an estimated warp of %.3g mm.\n",
               simulated_ramp_top(job->simulation, &job->settings, field));
        if (frame->extras[ARRAY_SIMULATED_BEAMS])
            puts("Beams: blue at no pull to yellow at their strength; striped red above.");
        return;
    }
    if (frame->extras[ARRAY_DISTANCES])
        printf("Overhangs: cream at a hold to rust at %g mm from it; striped red beyond.\n",
               job->settings.reach_mm);
    if (measure >= 0 && supports_count_columns(job->supports) == 0)
        printf("Supports: blue at 0 to yellow at an estimated %.1f %s; striped red above.\n",
               scene_ramp_top(job->strength, measure), units[measure]);
}

typedef struct {
    const Frame *frame;
    const uint8_t *pixels;
} Picture;

static bool write_png(FILE *stream, const void *data) {
    const Picture *picture = data;
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = picture->frame->width_px,
                       .height = picture->frame->height_px,
                       .format = PNG_FORMAT_RGB};
    return png_image_write_to_stdio(&image, stream, 0, picture->pixels, 0, NULL);
}

/* A software driver keeps its copy of the scene, and four samples of each pixel, in the same memory. */
static bool check_memory(const Frame *frame, const Job *job, GError **error) {
    double faces = (double)(job_surface(job)->face_count + job->supports->mesh->face_count);
    return headroom_check((MemoryNeed){DRAWING_BYTES_PER_PIXEL * (double)frame->width_px * frame->height_px +
                                           DRAWING_BYTES_PER_FACE * faces,
                                       .activity = "Drawing the picture", .remedy = "give a smaller --size"},
                          error);
}

static bool draw(Arguments *arguments, Offscreen *offscreen, const Runner *runner, GError **error) {
    Frame *frame = &arguments->frame;
    const BuildResult *result = runner->result;
    size_t worst = build_result_worst(result);
    const Job *job = result->jobs[worst];
    if (!check_memory(frame, job, error))
        return false;
    bool by_distance = frame->options.overhang_colours == OVERHANGS_BY_DISTANCE;
    if (supports_count_columns(job->supports) && (by_distance || view_options_measure(&frame->options) >= 0))
        console_say(
            "Warning: columns have neither contacts nor beams to colour by, so they are drawn as usual.");
    g_autoptr(GBytes) distances =
        by_distance && distances_known(job) ? distances_vertices(job, runner->control) : NULL;
    if (result->build.count > 1 && (by_distance || runner->needs_simulation))
        console_say("These colours are shown on one part, the worst: %s.",
                    build_part_name(&result->build.parts[worst]));
    g_auto(Scenes) scenes = scenes_of_result(result, NULL);
    const Scene *scene = scenes.items[worst];
    g_autoptr(Surroundings) around = surroundings_new(&result->build, &result->settings, &scenes, worst);
    if (frame->options.shown[SHOW_LATTICE] && !scene->arrays[ARRAY_WHOLE_LATTICE])
        console_say("Warning: this result has no lattice to show.");
    frame->extras[ARRAY_DISTANCES] = distances;
    g_auto(SimulatedArrays) simulated = {0};
    if (runner->needs_simulation)
        simulated =
            simulated_arrays(job->simulation, scene->open_faces, &job->settings, frame->options.simulated);
    frame->extras[ARRAY_SIMULATED_PART] = simulated.surface;
    frame->extras[ARRAY_SIMULATED_BEAMS] = simulated.rods;
    aim(arguments, scene, around);
    g_autofree uint8_t *pixels =
        control_proceed(runner->control, error) ? offscreen_draw(offscreen, frame, error) : NULL;
    bool stdout_is_free = !options_name_stdout(&arguments->output, 0, 1);
    if (!pixels || !output_write(arguments->output, write_png, &(Picture){frame, pixels}, error))
        return false;
    if (stdout_is_free)
        print_scales(frame);
    return true;
}

Status command_render(int argc, char **argv) {
    g_auto(Arguments) arguments = {0};
    g_auto(Runner) runner = {0};
    g_autoptr(GError) error = NULL;
    if (!parse(&arguments, argc, argv, &error))
        return console_fail(error);
    /* Start OpenGL first, since the job would be wasted if it is missing. */
    g_autoptr(Offscreen) offscreen = offscreen_new(&error);
    if (!offscreen || !runner_open(&runner, ONE_FILE(arguments.input), &arguments.options, &error))
        return console_fail(error);
    /* A job keeps the lattice's beams only if previews are wanted. */
    runner.control->wants_previews = arguments.frame.options.shown[SHOW_LATTICE];
    runner.needs_simulation = arguments.frame.options.simulated.field != SIMULATED_NOTHING;
    if (!runner_run(&runner, &error) || !draw(&arguments, offscreen, &runner, &error))
        return console_fail(error);
    return runner_status(&runner);
}
