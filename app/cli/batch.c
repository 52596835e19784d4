#include "batch.h"

#include "base/error.h"
#include "interrupt.h"
#include "io/output.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

typedef enum {
    OUTCOME_SKIPPED,
    OUTCOME_VERIFIED,
    OUTCOME_FAULTY,
    OUTCOME_FAILED,
    OUTCOME_COUNT,
} Outcome;

static const char *const outcome_names[] = {"skipped", "verified", "not verified", "failed"};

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

bool batch_is_folder(const char *path) {
    return g_str_has_suffix(path, "/") || g_file_test(path, G_FILE_TEST_IS_DIR);
}

static Outputs outputs_named(const Batch *batch, const char *stem) {
    static const char *const endings[OUT_COUNT] = {
        [OUT_BOTH] = "-supported.",       [OUT_PART] = "-part.",
        [OUT_SUPPORTS] = "-supports.",    [OUT_PROJECT] = "-project.3mf",
        [OUT_CONTACTS] = "-contacts.csv", [OUT_HISTORY] = "-history.csv",
        [OUT_REPORT] = "-report.json"};
    Outputs outputs = {.choices = batch->folders->choices};
    for (Output output = 0; output < OUT_COUNT; output++) {
        g_autofree char *name =
            g_strconcat(stem, endings[output], output <= OUT_SUPPORTS ? batch->format : "", NULL);
        const char *folder = batch->folders->paths[output];
        outputs.paths[output] = folder ? g_build_filename(folder, name, NULL) : NULL;
    }
    return outputs;
}

static bool check_usage(const Batch *batch, GError **error) {
    if (!g_str_equal(batch->format, "stl") && !g_str_equal(batch->format, "3mf"))
        return options_refuse(error, "--format cannot be \"%s\": it must be stl or 3mf.", batch->format);
    if (batch->options->contacts && batch->inputs[1])
        return options_refuse(error, "The contacts of --contacts suit one part only.");
    for (Output output = 0; output < OUT_COUNT; output++) {
        const char *path = batch->folders->paths[output];
        g_autofree char *name = path ? g_path_get_basename(path) : NULL;
        if (path && !batch_is_folder(path) &&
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
    g_auto(Task) task = {0};
    g_autoptr(GError) error = NULL;
    console_set_subject(input);
    if (spares_inputs(&outputs, batch->inputs, &error) &&
        outputs_make(&outputs, input, batch->options, &task, &error)) {
        row->outcome = job_verified(task.job) ? OUTCOME_VERIFIED : OUTCOME_FAULTY;
        row->summary = task.job->summary;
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
    if (row->outcome == OUTCOME_VERIFIED || row->outcome == OUTCOME_FAULTY)
        printf("%12.1f%10zu  %s -> %s-*\n", row->summary.volume_mm3, row->summary.contacts, shown, stem);
    else
        printf("%12s%10s  %s\n", "-", "-", shown);
}

static Status print_summary(char *const *inputs, const Row *rows, size_t count) {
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
    return tally[OUTCOME_FAULTY] ? STATUS_UNSUPPORTED : STATUS_DONE;
}

Status batch_run(char *const *inputs, const Outputs *folders, const char *format, const JobOptions *options) {
    g_autofree char *extension = g_ascii_strdown(format ? format : "stl", -1);
    Batch batch = {inputs, folders, extension, options};
    g_autoptr(GError) error = NULL;
    if (!check_usage(&batch, &error) || !make_folders(folders, &error))
        return console_fail(error);

    size_t count = g_strv_length((char **)inputs);
    g_autofree Row *rows = g_new0(Row, count);
    g_autoptr(GHashTable) stems = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (size_t i = 0; i < count; i++) {
        rows[i].stem = free_stem(inputs[i], stems);
        if (!control_cancelled(interrupt_control()))
            run_part(&batch, inputs[i], &rows[i]);
    }
    Status status = print_summary(inputs, rows, count);
    for (size_t i = 0; i < count; i++)
        g_free(rows[i].stem);
    return status;
}
