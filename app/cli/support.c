#include "batch.h"
#include "commands.h"
#include "pipeline/job.h"

#include <stdio.h>

typedef struct {
    char **inputs; /* ends in NULL */
    Outputs outputs;
    char *format;
    JobOptions options;
} Run;

static void run_clear(Run *run) {
    g_strfreev(run->inputs);
    outputs_clear(&run->outputs);
    g_free(run->format);
    job_options_clear(&run->options);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Run, run_clear)

static bool parse(Run *run, int argc, char **argv, GError **error) {
    char **paths = run->outputs.paths;
    gboolean ascii = FALSE, beam_lattice = FALSE, one_object = FALSE;
    const GOptionEntry entries[] = {
        {"output", 'o', G_OPTION_FLAG_NONE, G_OPTION_ARG_FILENAME, &paths[OUT_BOTH],
         "Write the part with its supports", "STL|3MF"},
        TEXT_OPTION("part-out", &paths[OUT_PART], "Write the part alone, as placed", "STL|3MF"),
        TEXT_OPTION("supports-out", &paths[OUT_SUPPORTS], "Write the supports alone", "STL|3MF"),
        TEXT_OPTION("project-out", &paths[OUT_PROJECT], "Write a project, to go on from later", "3MF"),
        TEXT_OPTION("report", &paths[OUT_REPORT], "Write the figures, faults and settings", "JSON"),
        TEXT_OPTION("contacts-out", &paths[OUT_CONTACTS], "Write the contacts as x,y,z", "CSV"),
        TEXT_OPTION("history-out", &paths[OUT_HISTORY], "Write the lengths by generation", "CSV"),
        SWITCH_OPTION("ascii", &ascii, "Write STL as text"),
        SWITCH_OPTION("beam-lattice", &beam_lattice, "Write the beams in 3MF as axes and radii"),
        SWITCH_OPTION("one-object", &one_object, "Write 3MF as one object, which PrusaSlicer keeps together"),
        TEXT_OPTION("format", &run->format, "Of the meshes of a batch; stl is the default", "stl|3mf"),
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GOptionContext) context = options_new(
        "FILE...",
        "Gives a part or a project verified supports. For a batch, name several, and a folder for\n"
        "each output.",
        entries);
    g_option_context_set_description(context,
                                     "Exit status: 0 done and verified; 1 bad input or a failed write;\n"
                                     "2 bad usage; 3 written, but something is unsupported.");
    job_options_add(&run->options, context);
    run->inputs = options_parse_files(context, argc, argv, error);
    run->outputs.choices =
        (ExportChoices){.ascii = ascii, .beam_lattice = beam_lattice, .one_object = one_object};
    return run->inputs;
}

static bool any_output(const Run *run, bool folders_only) {
    for (Output output = 0; output < OUT_COUNT; output++) {
        const char *path = run->outputs.paths[output];
        if (path && (!folders_only || batch_is_folder(path)))
            return true;
    }
    return false;
}

static bool check_usage(const Run *run, GError **error) {
    if (run->inputs[1])
        return options_refuse(
            error, "\"%s\" is one argument too many. Name an output with -o; for several parts, a folder.",
            run->inputs[1]);
    if (run->format)
        return options_refuse(error, "--format is for a batch. A file's format follows its extension.");
    return outputs_check_choices(&run->outputs, error);
}

static void print_figures(const Job *job) {
    const Summary *summary = &job->summary;
    if (job_verified(job) && job->supports->mesh->face_count == 0) {
        puts(job->verdict->waived_count ? "Verified: no supports, since the paint blocks them."
                                        : "Verified: the part needs no supports.");
        return;
    }
    bool has_columns = supports_count_columns(job->supports) > 0;
    printf("%s: %.1f mm3 of supports; %s %zu, feet on the part %zu, faults %zu.\n",
           job_verified(job) ? "Verified" : "Not verified", summary->volume_mm3,
           has_columns ? "columns" : "contacts", summary->contacts, summary->feet_on_part,
           job->verdict->count);
    printf("They weigh %.2f g, and their material costs %.2f.\n", summary->mass_g, summary->cost);
    if (has_columns && summary->volume_mm3 < summary->block_volume_mm3)
        printf("They take %.0f%% less than a solid block.\n",
               100 * (1 - summary->volume_mm3 / summary->block_volume_mm3));
    if (summary->too_low_mm2 >= 0.5)
        printf("%.0f mm2 of the overhang is too low for the ratio; --report lists those columns.\n",
               summary->too_low_mm2);
    double gap = summary_gap_percent(summary);
    if (gap > 0)
        printf("The pruning came within %.1f%% of the best possible on this lattice.\n", gap);
    else if (gap == 0)
        puts("The pruning is the best possible on this lattice.");
}

Status command_support(int argc, char **argv) {
    g_auto(Run) run = {0};
    g_autoptr(GError) error = NULL;
    if (!parse(&run, argc, argv, &error))
        return console_fail(error);
    if (any_output(&run, !run.inputs[1]))
        return batch_run(run.inputs, &run.outputs, run.format, &run.options);

    /* Ask before writing: once a file has been replaced, it is no longer the one that standard output has
     * open. */
    bool stdout_is_free = !options_name_stdout(run.outputs.paths, 0, OUT_COUNT);
    g_auto(Task) task = {0};
    if (!check_usage(&run, &error) || !outputs_make(&run.outputs, run.inputs[0], &run.options, &task, &error))
        return console_fail(error);
    if (stdout_is_free)
        print_figures(task.job);
    return task_status(&task);
}
