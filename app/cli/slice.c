/* `espalier-cli slice` writes the layers and toolpaths of a supported build, or of a layered model. */
#include "base/number.h"
#include "commands.h"
#include "console.h"
#include "io/layered_model_json.h"
#include "io/layers/formats.h"
#include "outputs.h"

#include <stdio.h>

enum {
    FILE_LAYERS,
    FILE_REPORT,
    FILE_PART,
    FILE_SUPPORTS,
    FILE_PROJECT,
    FILE_COUNT,
};

typedef struct {
    char **files;
    char *outputs[FILE_COUNT], *format_name, *layer_text;
    gboolean ascii;
    JobOptions options;
    LayerFormat format;
    guint64 layer_number; /* counted from 1; 0 for the middle layer */
} Arguments;

static void arguments_clear(Arguments *arguments) {
    for (int i = 0; i < FILE_COUNT; i++)
        g_free(arguments->outputs[i]);
    g_strfreev(arguments->files);
    g_free(arguments->format_name);
    g_free(arguments->layer_text);
    job_options_clear(&arguments->options);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Arguments, arguments_clear)

static bool choose_format(Arguments *arguments, GError **error) {
    const char *path = arguments->outputs[FILE_LAYERS], *name = arguments->format_name;
    LayerFormat by_extension;
    bool has_extension = layer_format_of_path(path, &by_extension);
    if (!name) {
        arguments->format = has_extension ? by_extension : LAYER_FORMAT_CLI;
        return has_extension || g_str_has_prefix(path, "/dev/") ||
               options_refuse(error, "%s ends in none of .cli, .ovf and .svg; rename it, or give --format.",
                              path);
    }
    for (arguments->format = 0; arguments->format < LAYER_FORMAT_COUNT; arguments->format++) {
        if (!g_str_equal(name, layer_format_name(arguments->format)))
            continue;
        return !has_extension ||
               g_str_equal(layer_format_extension(by_extension), layer_format_extension(arguments->format)) ||
               options_refuse(error, "--format %s does not go with the name %s.", name, path);
    }
    return options_refuse(
        error, "--format cannot be \"%s\": it must be cli, cli-ascii, ovf, ovf-lines or svg.", name);
}

static bool choose_ascii(Arguments *arguments, GError **error) {
    if (arguments->ascii && arguments->format == LAYER_FORMAT_CLI)
        arguments->format = LAYER_FORMAT_CLI_ASCII;
    return !arguments->ascii || arguments->format == LAYER_FORMAT_CLI_ASCII ||
           options_refuse(error, "--ascii is for Common Layer Interface, a name that ends in .cli.");
}

static bool choose_layer(Arguments *arguments, GError **error) {
    if (!arguments->layer_text)
        return true;
    if (arguments->format != LAYER_FORMAT_SVG)
        return options_refuse(error, "--layer is for SVG; the other formats hold every layer.");
    return g_ascii_string_to_unsigned(arguments->layer_text, 10, 1, G_MAXUINT32, &arguments->layer_number,
                                      NULL) ||
           options_refuse(error, "--layer cannot be \"%s\": it must be a whole number from 1.",
                          arguments->layer_text);
}

static bool parse(Arguments *arguments, int argc, char **argv, GError **error) {
    const GOptionEntry entries[] = {
        {"output", 'o', G_OPTION_FLAG_NONE, G_OPTION_ARG_FILENAME, &arguments->outputs[FILE_LAYERS],
         "Write the layers: .cli (Common Layer Interface), .ovf (OpenVectorFormat) or .svg (one layer)",
         "OUT"},
        TEXT_OPTION("format", &arguments->format_name,
                    "cli (binary), cli-ascii, ovf, ovf-lines (no arcs) or svg; by default, as the name ends",
                    "NAME"),
        SWITCH_OPTION("ascii", &arguments->ascii, "Write Common Layer Interface as text, not binary"),
        TEXT_OPTION("layer", &arguments->layer_text, "The layer for SVG, from 1; by default the middle one",
                    "N"),
        TEXT_OPTION("report", &arguments->outputs[FILE_REPORT], "Write the figures of the whole build",
                    "JSON"),
        TEXT_OPTION("part-out", &arguments->outputs[FILE_PART], "Also write the part, as placed", "STL|3MF"),
        TEXT_OPTION("supports-out", &arguments->outputs[FILE_SUPPORTS], "Also write the supports", "STL|3MF"),
        TEXT_OPTION("project-out", &arguments->outputs[FILE_PROJECT], "Also write a project", "3MF"),
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GOptionContext) context =
        options_new("FILE... -o OUT",
                    "Writes the laser's paths for a part and its supports, a project or a layered model.\n"
                    "The files have not been run on a machine.",
                    entries);
    job_options_add_for_plate(&arguments->options, context);
    arguments->files = options_parse_files(context, argc, argv, error);
    if (!arguments->files || !options_check_one_build(arguments->files, &arguments->options, error))
        return false;
    if (!arguments->outputs[FILE_LAYERS])
        return options_refuse(error, "Name the output with -o. See espalier-cli slice --help.");
    return choose_format(arguments, error) && choose_ascii(arguments, error) &&
           choose_layer(arguments, error) &&
           runner_check_outputs(arguments->files, &arguments->options, arguments->outputs, FILE_COUNT, error);
}

static Slicer *open_model(Runner *runner, const Arguments *arguments, GError **error) {
    const JobOptions *options = &arguments->options;
    char *const *outputs = arguments->outputs;
    if (options->orient || options->units || options->contacts || outputs[FILE_PART] ||
        outputs[FILE_SUPPORTS] || outputs[FILE_PROJECT]) {
        options_refuse(error,
                       "%s is a layered model, which has no mesh: --orient, --units, --contacts, --part-out, "
                       "--supports-out and --project-out do not apply.",
                       arguments->files[0]);
        return NULL;
    }
    runner->control = console_control();
    progress_line_attach(&runner->progress, runner->control);
    Settings settings = settings_defaults();
    if (!job_options_check(options, &runner->control->threads, error) ||
        !job_options_apply(options, &settings, error))
        return NULL;
    g_autoptr(LayeredModel) model = layered_model_read(arguments->files[0], error);
    return model ? slicer_for_model(model, &settings, error) : NULL;
}

static Slicer *open_slicer(Runner *runner, const Arguments *arguments, GError **error) {
    if (!arguments->options.arrange && layered_model_recognize(arguments->files[0]))
        return open_model(runner, arguments, error);
    const Outputs meshes = {.paths = {[OUT_PART] = arguments->outputs[FILE_PART],
                                      [OUT_SUPPORTS] = arguments->outputs[FILE_SUPPORTS],
                                      [OUT_PROJECT] = arguments->outputs[FILE_PROJECT]}};
    if (!outputs_make(&meshes, arguments->files, &arguments->options, runner, error))
        return NULL;
    return slicer_for_build(runner->result, &runner->request.settings, error);
}

/* Afterwards `totals` covers the whole build, unless an SVG was written without a report. */
static bool write_outputs(const Runner *runner, const Slicer *slicer, Arguments *arguments,
                          ScanTotals *totals, GError **error) {
    if (arguments->layer_number > slicer->layer_count)
        return options_refuse(error, "--layer cannot be %s: the build has %zu layers.", arguments->layer_text,
                              slicer->layer_count);
    if (arguments->layer_number == 0)
        arguments->layer_number = (slicer->layer_count + 1) / 2;
    if (!layers_write(slicer, arguments->format, arguments->layer_number - 1, arguments->outputs[FILE_LAYERS],
                      runner->control, totals, error))
        return false;
    if (!arguments->outputs[FILE_REPORT])
        return true;
    return (arguments->format != LAYER_FORMAT_SVG ||
            layers_stream(slicer, NULL, runner->control, totals, error)) &&
           layers_write_report(slicer, runner->result, totals, arguments->outputs[FILE_REPORT], error);
}

static void say_warnings(const Slicer *slicer, const ScanTotals *totals) {
    for (guint i = 0; i < slicer->warnings->len; i++)
        console_say("Warning: %s: %s", slicer->name, (const char *)slicer->warnings->pdata[i]);
    if (totals->widest_gap_mm > slicer->settings.curve_tolerance_mm)
        console_say("Warning: openings in the mesh, up to %.2f mm wide, were closed with straight lines.",
                    totals->widest_gap_mm);
}

static void print_summary(const Slicer *slicer, const Arguments *arguments, const ScanTotals *totals) {
    if (arguments->format == LAYER_FORMAT_SVG)
        printf("Drew layer %zu of %zu.\n", (size_t)arguments->layer_number, slicer->layer_count);
    if (totals->layers < slicer->layer_count)
        return;
    long minutes = lround(totals->time_s / 60);
    printf("%zu layers, %.1f mm3: %.1f m scanned and %.1f m jumped, about %ld h %ld min to build.\n",
           totals->layers, totals->volumes_mm3[BODY_PART] + totals->volumes_mm3[BODY_SUPPORTS],
           totals->scan_mm / 1000, totals->jump_mm / 1000, minutes / 60, minutes % 60);
    printf("Paths are within %s mm of the true curves.\n",
           number_text(slicer->settings.curve_tolerance_mm).text);
    const size_t *thin = totals->thin_features;
    if (thin[BODY_PART] || thin[BODY_SUPPORTS])
        printf("Lines along what is thinner than the spot: %zu in the part, %zu in the supports.\n",
               thin[BODY_PART], thin[BODY_SUPPORTS]);
}

Status command_slice(int argc, char **argv) {
    g_auto(Arguments) arguments = {0};
    g_auto(Runner) runner = {0};
    g_autoptr(GError) error = NULL;
    if (!parse(&arguments, argc, argv, &error))
        return console_fail(error);
    bool stdout_is_free = !options_name_stdout(arguments.outputs, 0, FILE_COUNT);
    g_autoptr(Slicer) slicer = open_slicer(&runner, &arguments, &error);
    if (!slicer)
        return console_fail(error);

    ScanTotals totals = {0};
    runner.progress.activity = "Slicing";
    bool written = write_outputs(&runner, slicer, &arguments, &totals, &error);
    progress_line_clear(&runner.progress);
    if (!written)
        return console_fail(error);
    say_warnings(slicer, &totals);
    if (stdout_is_free)
        print_summary(slicer, &arguments, &totals);
    return runner.result ? runner_status(&runner) : STATUS_DONE;
}
