/* `espalier-cli support` gives a plate of parts, or a batch of files, verified supports and writes them.
 * `simulate` does the same, and then simulates the build. */
#include "base/error.h"
#include "base/number.h"
#include "commands.h"
#include "console.h"
#include "io/output.h"
#include "outputs.h"
#include "pipeline/answers.h"
#include "summary.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Batches. With several parts, each output names a folder, which gets a file for each part. */

typedef enum {
    OUTCOME_SKIPPED,
    OUTCOME_VERIFIED,
    OUTCOME_DOUBTFUL,
    OUTCOME_FAULTY,
    OUTCOME_FAILED,
    OUTCOME_COUNT,
} Outcome;

static const char *const outcome_names[] = {"skipped", "verified", "in doubt", "not verified", "failed"};

/* One part's row in the summary. */
typedef struct {
    char *stem; /* the start of its outputs' names */
    Outcome outcome;
    Summary summary;
} Row;

typedef struct {
    char *const *inputs;
    const Outputs *folders;
    const char *format;
    const JobOptions *options;
} Batch;

/* Whether the path is an existing folder or ends in a slash. */
static bool is_folder(const char *path) {
    return g_str_has_suffix(path, "/") || g_file_test(path, G_FILE_TEST_IS_DIR);
}

static Outputs outputs_named(const Batch *batch, const char *stem) {
    static const char *const endings[OUT_COUNT] = {
        [OUT_BOTH] = "-supported.",       [OUT_PART] = "-part.",
        [OUT_SUPPORTS] = "-supports.",    [OUT_PROJECT] = "-project.3mf",
        [OUT_CONTACTS] = "-contacts.csv", [OUT_HISTORY] = "-history.csv",
        [OUT_BEAMS] = "-beams.csv",       [OUT_DISPLACEMENTS] = "-displacements.csv",
        [OUT_FIELDS] = "-simulation.vtu", [OUT_REPORT] = "-report.json"};
    Outputs outputs = {.choices = batch->folders->choices,
                       .needs_simulation = batch->folders->needs_simulation};
    for (Output output = 0; output < OUT_COUNT; output++) {
        g_autofree char *name =
            g_strconcat(stem, endings[output], output <= OUT_SUPPORTS ? batch->format : "", NULL);
        const char *folder = batch->folders->paths[output];
        outputs.paths[output] = folder ? g_build_filename(folder, name, NULL) : NULL;
    }
    return outputs;
}

static bool check_batch_usage(const Batch *batch, GError **error) {
    if (!g_str_equal(batch->format, "stl") && !g_str_equal(batch->format, "3mf"))
        return options_refuse(error, "--format cannot be \"%s\": it must be stl or 3mf.", batch->format);
    if (batch->options->contacts && batch->inputs[1])
        return options_refuse(error, "The contacts of --contacts suit one part only.");
    for (Output output = 0; output < OUT_COUNT; output++) {
        const char *path = batch->folders->paths[output];
        g_autofree char *name = path ? g_path_get_basename(path) : NULL;
        if (path && !is_folder(path) &&
            (!*path || strchr(name, '.') || g_file_test(path, G_FILE_TEST_EXISTS)))
            return options_refuse(error,
                                  "In a batch every output is a folder, and \"%s\" is a file's name. A "
                                  "folder's may end in a slash.",
                                  path);
    }
    g_auto(Outputs) sample = outputs_named(batch, "part");
    unsigned threads;
    return outputs_check_choices(&sample, error) && job_options_check(batch->options, &threads, error);
}

static bool make_folders(const Outputs *folders, GError **error) {
    for (Output output = 0; output < OUT_COUNT; output++) {
        const char *folder = folders->paths[output];
        if (!folder)
            continue;
        if (g_mkdir_with_parents(folder, 0777) != 0)
            return output_refuse(error, folder, g_strerror(errno));
        if (g_access(folder, W_OK) != 0)
            return output_refuse(error, folder, "the folder is read-only");
    }
    return true;
}

/* The file's name without its extension. A number is added if an earlier part has that name in any letter
 * case. */
static char *free_stem(const char *input, GHashTable *taken) {
    g_autofree char *name = g_path_get_basename(input);
    char *dot = strrchr(name, '.');
    if (dot && dot != name)
        *dot = '\0';
    for (unsigned number = 1;; number++) {
        g_autofree char *stem = number == 1 ? g_strdup(name) : g_strdup_printf("%s-%u", name, number);
        if (g_hash_table_add(taken,
                             g_utf8_validate(stem, -1, NULL) ? g_utf8_casefold(stem, -1) : g_strdup(stem)))
            return g_steal_pointer(&stem);
    }
}

static bool spares_inputs(const Outputs *outputs, char *const *inputs, GError **error) {
    for (Output output = 0; output < OUT_COUNT; output++) {
        const char *path = outputs->paths[output];
        bool exists = path && g_file_test(path, G_FILE_TEST_EXISTS);
        for (char *const *input = inputs; exists && *input; input++)
            if (output_same_file(path, *input))
                return output_refuse(error, path, "it is one of the inputs, which are never overwritten");
    }
    return true;
}

static void run_part(const Batch *batch, const char *input, Row *row) {
    g_auto(Outputs) outputs = outputs_named(batch, row->stem);
    g_auto(Runner) runner = {0};
    g_autoptr(GError) error = NULL;
    console_set_subject(input);
    if (spares_inputs(&outputs, batch->inputs, &error) &&
        outputs_make(&outputs, ONE_FILE(input), batch->options, &runner, &error)) {
        const Job *worst = runner.result->jobs[build_result_worst(runner.result)];
        Outcome if_verified = answers_are_clear(worst) ? OUTCOME_VERIFIED : OUTCOME_DOUBTFUL;
        row->outcome = job_verified(worst) ? if_verified : OUTCOME_FAULTY;
        row->summary = build_result_totals(runner.result);
    } else {
        console_fail(error);
        row->outcome = g_error_matches(error, ESPALIER_ERROR, ESPALIER_ERROR_CANCELLED) ? OUTCOME_SKIPPED
                                                                                        : OUTCOME_FAILED;
    }
    console_set_subject(NULL);
}

static void print_row(const char *input, const Row *row) {
    g_autofree char *shown = console_printable(input);
    g_autofree char *stem = console_printable(row->stem);
    printf("%-14s", outcome_names[row->outcome]);
    if (row->outcome != OUTCOME_SKIPPED && row->outcome != OUTCOME_FAILED)
        printf("%12.1f%10zu  %s -> %s-*\n", row->summary.volume_mm3, row->summary.contacts, shown, stem);
    else
        printf("%12s%10s  %s\n", "-", "-", shown);
}

static Status print_summary(char *const *inputs, const Row *rows, size_t count, bool is_strict) {
    size_t tally[OUTCOME_COUNT] = {0};
    printf("%-14s%12s%10s  %s\n", "Result", "Volume, mm3", "Contacts", "Part");
    for (size_t i = 0; i < count; i++) {
        print_row(inputs[i], &rows[i]);
        tally[rows[i].outcome]++;
    }
    printf("\n%zu %s", count, count == 1 ? "part" : "parts");
    const char *separator = ":";
    for (Outcome outcome = 0; outcome < OUTCOME_COUNT; outcome++) {
        if (tally[outcome]) {
            printf("%s %zu %s", separator, tally[outcome], outcome_names[outcome]);
            separator = ",";
        }
    }
    puts(".");
    if (tally[OUTCOME_FAILED] || tally[OUTCOME_SKIPPED])
        return STATUS_FAILED;
    return tally[OUTCOME_FAULTY] || (is_strict && tally[OUTCOME_DOUBTFUL]) ? STATUS_UNSUPPORTED : STATUS_DONE;
}

/* Supports each part, carries on past any that fails, and prints a summary. `inputs` ends in NULL. `format`
 * is the extension of the meshes, or NULL for STL. */
static Status run_batch(char *const *inputs, const Outputs *folders, const char *format,
                        const JobOptions *options) {
    g_autofree char *extension = g_ascii_strdown(format ? format : "stl", -1);
    Batch batch = {inputs, folders, extension, options};
    g_autoptr(GError) error = NULL;
    if (!check_batch_usage(&batch, &error) || !make_folders(folders, &error))
        return console_fail(error);

    size_t count = g_strv_length((char **)inputs);
    g_autofree Row *rows = g_new0(Row, count);
    g_autoptr(GHashTable) stems = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (size_t i = 0; i < count; i++) {
        rows[i].stem = free_stem(inputs[i], stems);
        if (!control_cancelled(console_control()))
            run_part(&batch, inputs[i], &rows[i]);
    }
    Status status = print_summary(inputs, rows, count, options->strict);
    for (size_t i = 0; i < count; i++)
        g_free(rows[i].stem);
    return status;
}

/* The command. */

typedef struct {
    char **inputs; /* ends in NULL */
    Outputs outputs;
    char *format, *cut;
    JobOptions options;
} Arguments;

static void arguments_clear(Arguments *arguments) {
    g_strfreev(arguments->inputs);
    outputs_clear(&arguments->outputs);
    g_free(arguments->format);
    g_free(arguments->cut);
    job_options_clear(&arguments->options);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Arguments, arguments_clear)

/* The cut is two settings, so that a project keeps it. */
static bool take_cut(Arguments *arguments, GError **error) {
    if (!arguments->cut)
        return true;
    g_auto(GStrv) ends = g_strsplit(arguments->cut, ",", -1);
    double from_mm = 0, to_mm = 0;
    if (g_strv_length(ends) != 2 || !number_parse(g_strstrip(ends[0]), strlen(ends[0]), &from_mm) ||
        !number_parse(g_strstrip(ends[1]), strlen(ends[1]), &to_mm) || from_mm == to_mm)
        return options_refuse(error, "--cut takes two different values of x, as in 0,56, not \"%s\".",
                              arguments->cut);
    const SettingInfo *range = settings_find("cut_from");
    job_options_assign(&arguments->options, "cut_from", clamped(from_mm, range->minimum, range->maximum));
    job_options_assign(&arguments->options, "cut_to", clamped(to_mm, range->minimum, range->maximum));
    return true;
}

static GOptionContext *support_context(Arguments *arguments) {
    const GOptionEntry entries[] = {
        {"output", 'o', G_OPTION_FLAG_NONE, G_OPTION_ARG_FILENAME, &arguments->outputs.paths[OUT_BOTH],
         "Write the part with its supports", "STL|3MF"},
        G_OPTION_ENTRY_NULL,
    };
    return options_new(
        "FILE...",
        "Gives a part or a project verified supports. Several files are one plate with --arrange.\n"
        "Without it they are a batch, which takes a folder for each output.",
        entries);
}

static GOptionContext *simulate_context(Arguments *arguments) {
    char **paths = arguments->outputs.paths;
    const GOptionEntry entries[] = {
        {"output", 'o', G_OPTION_FLAG_NONE, G_OPTION_ARG_FILENAME, &paths[OUT_FIELDS],
         "Write the voxels and beams with their results, for ParaView", "VTU"},
        TEXT_OPTION("displacements-out", &paths[OUT_DISPLACEMENTS], "Write how far each voxel's corner moves",
                    "CSV"),
        TEXT_OPTION("cut", &arguments->cut, "Part it from the plate only between these x", "X0,X1"),
        G_OPTION_ENTRY_NULL,
    };
    return options_new(
        "FILE...",
        "Supports a metal part or a project, and estimates how it warps, tears its supports and\n"
        "overheats in the build.",
        entries);
}

static bool parse(Arguments *arguments, int argc, char **argv, GError **error) {
    char **paths = arguments->outputs.paths;
    gboolean ascii = FALSE, beam_lattice = FALSE, one_object = FALSE, solid_support = FALSE;
    const GOptionEntry entries[] = {
        TEXT_OPTION("part-out", &paths[OUT_PART], "Write the part alone, as placed", "STL|3MF"),
        TEXT_OPTION("supports-out", &paths[OUT_SUPPORTS], "Write the supports alone", "STL|3MF"),
        TEXT_OPTION("project-out", &paths[OUT_PROJECT], "Write a project, to go on from later", "3MF"),
        TEXT_OPTION("report", &paths[OUT_REPORT], "Write the figures, faults and settings", "JSON"),
        TEXT_OPTION("contacts-out", &paths[OUT_CONTACTS], "Write the contacts as x,y,z", "CSV"),
        TEXT_OPTION("beams-out", &paths[OUT_BEAMS], "Write each beam's ends and diameter", "CSV"),
        TEXT_OPTION("history-out", &paths[OUT_HISTORY], "Write the lengths by generation", "CSV"),
        SWITCH_OPTION("ascii", &ascii, "Write STL as text"),
        SWITCH_OPTION("beam-lattice", &beam_lattice, "Write the beams in 3MF as axes and radii"),
        SWITCH_OPTION("solid-support", &solid_support,
                      "Mark the supports in 3MF as supports, not as a model"),
        SWITCH_OPTION("one-object", &one_object, "Write 3MF as one object, which PrusaSlicer keeps together"),
        TEXT_OPTION("format", &arguments->format, "Of the meshes of a batch; stl is the default", "stl|3mf"),
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GOptionContext) context =
        arguments->outputs.needs_simulation ? simulate_context(arguments) : support_context(arguments);
    g_option_context_add_main_entries(context, entries, NULL);
    g_option_context_set_description(
        context, "Exit status: 0 done and verified; 1 bad input or a failed write;\n"
                 "2 bad usage; 3 written, but something is unsupported or, with --strict, in doubt.");
    job_options_add_for_plate(&arguments->options, context);
    arguments->inputs = options_parse_files(context, argc, argv, error);
    arguments->outputs.choices = (ExportChoices){.ascii = ascii,
                                                 .beam_lattice = beam_lattice,
                                                 .one_object = one_object,
                                                 .solid_support = solid_support};
    return arguments->inputs && take_cut(arguments, error);
}

static bool any_output(const Arguments *arguments, bool folders_only) {
    for (Output output = 0; output < OUT_COUNT; output++) {
        const char *path = arguments->outputs.paths[output];
        if (path && (!folders_only || is_folder(path)))
            return true;
    }
    return false;
}

static bool check_usage(const Arguments *arguments, GError **error) {
    if (arguments->inputs[1] && !arguments->options.arrange)
        return options_refuse(error,
                              "\"%s\" is one argument too many. Name an output with -o; for several parts, a "
                              "folder, or give --arrange.",
                              arguments->inputs[1]);
    if (arguments->format)
        return options_refuse(error, "--format is for a batch. A file's format follows its extension.");
    const char *fields = arguments->outputs.paths[OUT_FIELDS];
    g_autofree char *name = g_path_get_basename(fields ? fields : "none");
    if (strchr(name, '.') && g_ascii_strcasecmp(strrchr(name, '.'), ".vtu") != 0)
        return options_refuse(error,
                              "The results are written as VTU, so %s should end in .vtu. For meshes, give "
                              "--part-out and --supports-out.",
                              fields);
    return outputs_check_choices(&arguments->outputs, error);
}

static Status run_command(int argc, char **argv, bool simulates) {
    g_auto(Arguments) arguments = {.outputs.needs_simulation = simulates};
    g_autoptr(GError) error = NULL;
    if (!parse(&arguments, argc, argv, &error))
        return console_fail(error);
    if (!arguments.options.arrange && any_output(&arguments, !arguments.inputs[1]))
        return run_batch(arguments.inputs, &arguments.outputs, arguments.format, &arguments.options);

    /* Ask before writing: once a file has been replaced, it is no longer the one that standard output has
     * open. */
    bool stdout_is_free = !options_name_stdout(arguments.outputs.paths, 0, OUT_COUNT);
    g_auto(Runner) runner = {0};
    if (!check_usage(&arguments, &error) ||
        !outputs_make(&arguments.outputs, arguments.inputs, &arguments.options, &runner, &error))
        return console_fail(error);
    if (stdout_is_free)
        summary_print(runner.result);
    return runner_status(&runner);
}

Status command_support(int argc, char **argv) {
    return run_command(argc, argv, false);
}

Status command_simulate(int argc, char **argv) {
    return run_command(argc, argv, true);
}
