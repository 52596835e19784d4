#include "options.h"

#include "base/number.h"
#include "io/output.h"
#include "io/preset.h"
#include "model/machines.h"

#include <string.h>

#define MAX_THREADS 1024

bool options_refuse(GError **error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(G_OPTION_ERROR, G_OPTION_ERROR_FAILED, format, arguments));
    va_end(arguments);
    return false;
}

GOptionContext *options_new(const char *usage, const char *summary, const GOptionEntry *entries) {
    GOptionContext *context = g_option_context_new(usage);
    g_option_context_set_summary(context, summary);
    if (entries)
        g_option_context_add_main_entries(context, entries, NULL);
    return context;
}

/* Leaves the arguments that are not options in `argv`, from index `first` up to `end`. */
static bool parse(GOptionContext *context, char **argv, bool needs_file, int *first, int *end,
                  GError **error) {
    const char *command = argv[0];
    g_autoptr(GError) refusal = NULL;
    if (!g_option_context_parse(context, end, &argv, &refusal))
        return options_refuse(error, "%s. See espalier-cli %s --help.", refusal->message, command);
    /* GLib leaves "--" in place if what follows looks like an option. */
    *first = *end > 1 && g_str_equal(argv[1], "--") ? 2 : 1;
    if (needs_file && *end == *first)
        return options_refuse(error, "Name the part's file. See espalier-cli %s --help.", command);
    return true;
}

bool options_parse(GOptionContext *context, int argc, char **argv, const char **file, GError **error) {
    int first = 0;
    if (!parse(context, argv, file != NULL, &first, &argc, error))
        return false;
    if (file)
        *file = argv[first++];
    if (argc > first)
        return options_refuse(error, "\"%s\" is one argument too many. See espalier-cli %s --help.",
                              argv[first], argv[0]);
    return true;
}

char **options_parse_files(GOptionContext *context, int argc, char **argv, GError **error) {
    int first = 0;
    if (!parse(context, argv, true, &first, &argc, error))
        return NULL;
    char **files = g_new0(char *, argc - first + 1);
    for (int i = first; i < argc; i++)
        files[i - first] = g_strdup(argv[i]);
    return files;
}

bool options_check_one_build(char *const *files, const JobOptions *options, GError **error) {
    return !files[1] || options->arrange ||
           options_refuse(error,
                          "\"%s\" is one argument too many. --arrange lays several parts out on one plate.",
                          files[1]);
}

bool options_check_outputs(char *const *paths, int first_output, int count, GError **error) {
    g_assert(first_output >= 0 && first_output <= count);
    for (int output = first_output; output < count; output++) {
        const char *path = paths[output];
        if (!path)
            continue;
        if (!output_check(path, error))
            return false;
        for (int other = 0; other < output; other++)
            if (paths[other] && output_same_file(path, paths[other]) && !output_same_file(path, "/dev/null"))
                return options_refuse(error, "%s is %s; give this output another name.", path,
                                      other < first_output ? "an input, which is never overwritten"
                                                           : "named twice");
    }
    return true;
}

bool options_name_stdout(char *const *paths, int first_output, int count) {
    for (int output = first_output; output < count; output++)
        if (paths[output] && output_same_file(paths[output], "/dev/stdout"))
            return true;
    return false;
}

void job_options_clear(JobOptions *options) {
    g_free(options->preset);
    g_free(options->method);
    g_free(options->effort);
    g_free(options->seed);
    g_free(options->threads);
    g_free(options->contacts);
    g_free(options->units);
    g_free(options->machine);
    g_free(options->plate);
    g_strfreev(options->assignments);
}

/* The text is interned, since GLib does not copy it. */
static const char *preset_help(void) {
    size_t count;
    const Preset *presets = preset_list(&count);
    g_autoptr(GString) help = g_string_new("Start from ");
    for (size_t i = 0; i < count; i++)
        g_string_append_printf(help, "%s%s, ", presets[i].name, i ? "" : " (the default)");
    return g_intern_string(g_string_append(help, "or a JSON file")->str);
}

static const char *machine_keys(void) {
    size_t count;
    const Machine *machines = machines_list(&count);
    g_autoptr(GString) keys = g_string_new(NULL);
    for (size_t i = 0; i < count; i++)
        g_string_append_printf(keys, "%s%s", i == 0 ? "" : ", ", machines[i].key);
    return g_intern_string(keys->str);
}

void job_options_add(JobOptions *options, GOptionContext *context) {
    const GOptionEntry entries[] = {
        TEXT_OPTION("preset", &options->preset, preset_help(), "NAME|FILE"),
        TEXT_OPTION("method", &options->method, "tree (the default), published, cone or column", "NAME"),
        TEXT_OPTION("effort", &options->effort, "quick, normal (the default) or thorough", "NAME"),
        {"set", 0, G_OPTION_FLAG_NONE, G_OPTION_ARG_FILENAME_ARRAY, &options->assignments,
         "Change a setting; espalier-cli settings lists them", "KEY=VALUE"},
        TEXT_OPTION("contacts", &options->contacts, "Use these contacts instead of placing them", "CSV"),
        TEXT_OPTION("units", &options->units, "Of the part's file: " UNIT_KEYS, "UNIT"),
        TEXT_OPTION("plate", &options->plate, "Of a file with several plates, take this one", "N"),
        TEXT_OPTION("machine", &options->machine, "Take the plate and the build height of this machine",
                    "NAME"),
        SWITCH_OPTION("orient", &options->orient, "Turn the part to need the least support"),
        SWITCH_OPTION("strict", &options->strict, "Also exit 3 if the supports may not hold or come off"),
        TEXT_OPTION("seed", &options->seed, "The same seed gives the same bytes", "N"),
        TEXT_OPTION("threads", &options->threads, "0, the default, is one a processor", "N"),
        G_OPTION_ENTRY_NULL,
    };
    g_option_context_add_main_entries(context, entries, NULL);
}

void job_options_add_for_plate(JobOptions *options, GOptionContext *context) {
    const GOptionEntry entries[] = {
        SWITCH_OPTION("arrange", &options->arrange, "Lay the parts of all the files out on one plate"),
        SWITCH_OPTION("join", &options->join, "Take all that a file holds as one part"),
        SWITCH_OPTION("split", &options->split, "Take each shell as a part of its own"),
        G_OPTION_ENTRY_NULL,
    };
    job_options_add(options, context);
    g_option_context_add_main_entries(context, entries, NULL);
}

ReadOptions job_options_for_reading(const JobOptions *options) {
    Settings settings = settings_defaults();
    job_options_apply(options, &settings, NULL);
    ReadOptions reading = read_options_of(&settings);
    reading.joins = options->join || options->joins_bodies || options->contacts;
    reading.splits = options->split;
    reading.plate_number = options->plate ? (unsigned)g_ascii_strtoull(options->plate, NULL, 10) : 0;
    return reading;
}

void job_options_assign(JobOptions *options, const char *key, double value) {
    size_t count = options->assignments ? g_strv_length(options->assignments) : 0;
    options->assignments = g_renew(char *, options->assignments, count + 2);
    options->assignments[count] = g_strdup_printf("%s=%s", key, number_text(value).text);
    options->assignments[count + 1] = NULL;
}

static bool assign(Settings *settings, const char *assignment, GError **error) {
    const char *equals = strchr(assignment, '=');
    if (!equals)
        return options_refuse(error, "--set takes KEY=VALUE, not \"%s\".", assignment);
    g_autofree char *key = g_strstrip(g_strndup(assignment, (gsize)(equals - assignment)));
    return settings_set_text(settings, key, equals + 1, error);
}

static bool take_machine(const char *key, Settings *settings, GError **error) {
    const Machine *machine = machine_named(key);
    if (!machine)
        return options_refuse(error, "--machine cannot be \"%s\": it must be one of %s.", key,
                              machine_keys());
    machine_apply(machine, settings);
    return true;
}

bool job_options_apply(const JobOptions *options, Settings *settings, GError **error) {
    bool applied = (!options->preset || preset_load(options->preset, settings, error)) &&
                   (!options->machine || take_machine(options->machine, settings, error)) &&
                   (!options->method || settings_set_text(settings, "method", options->method, error)) &&
                   (!options->effort || settings_set_text(settings, "effort", options->effort, error)) &&
                   (!options->seed || settings_set_text(settings, "seed", options->seed, error));
    for (char **assignment = options->assignments; applied && assignment && *assignment; assignment++)
        applied = assign(settings, *assignment, error);
    return applied;
}

bool job_options_check(const JobOptions *options, unsigned *threads, GError **error) {
    guint64 count = 0;
    if (options->threads && !g_ascii_string_to_unsigned(options->threads, 10, 0, MAX_THREADS, &count, NULL))
        return options_refuse(error, "--threads cannot be \"%s\": it must be a whole number from 0 to %d.",
                              options->threads, MAX_THREADS);
    *threads = (unsigned)count;
    Unit unit;
    if (options->units && !unit_parse(options->units, &unit))
        return options_refuse(error, "--units cannot be \"%s\": it must be " UNIT_KEYS ".", options->units);
    if (options->plate && !g_ascii_string_to_unsigned(options->plate, 10, 1, G_MAXUINT16, NULL, NULL))
        return options_refuse(error, "--plate cannot be \"%s\": it must be a whole number from 1.",
                              options->plate);
    if (options->join && options->split)
        return options_refuse(error, "--join and --split undo each other. Give one of them.");
    if (options->contacts && (options->arrange || options->split))
        return options_refuse(
            error,
            "The contacts of --contacts suit one part where it lies, so --arrange and --split take none.");
    if (options->orient && options->contacts)
        return options_refuse(error,
                              "The contacts of --contacts suit one pose only, so --orient takes none.");
    Settings trial = settings_defaults();
    return job_options_apply(options, &trial, error);
}
