#include "commands.h"
#include "console.h"
#include "io/contacts_csv.h"
#include "io/export.h"
#include "io/history_csv.h"
#include "io/read.h"
#include "options.h"
#include "pipeline/pipeline.h"
#include "tuning/gap.h"

#include <stdio.h>

enum {
    FAULTS_NAMED_OF_A_KIND = 5
};

/* The files of a run: what it reads, then what it writes, meshes first. */
enum {
    IN_PART,
    IN_PRESET,
    IN_CONTACTS,
    OUT_BOTH,
    OUT_PART,
    OUT_SUPPORTS,
    OUT_CONTACTS,
    OUT_HISTORY,
    OUT_REPORT,
    FILE_COUNT,
};

typedef struct {
    char *paths[FILE_COUNT]; /* NULL where not given */
    Settings settings;
    Control control;
} Run;

static void run_clear(Run *run) {
    for (int i = 0; i < FILE_COUNT; i++)
        g_free(run->paths[i]);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Run, run_clear)

static bool parse(Run *run, int argc, char **argv, GError **error) {
    char **paths = run->paths;
    const GOptionEntry entries[] = {
        {"output", 'o', G_OPTION_FLAG_NONE, G_OPTION_ARG_FILENAME, &paths[OUT_BOTH],
         "Write the part with its supports", "STL"},
        TEXT_OPTION("part-out", &paths[OUT_PART], "Write the part alone, as placed", "STL"),
        TEXT_OPTION("supports-out", &paths[OUT_SUPPORTS], "Write the supports alone", "STL"),
        TEXT_OPTION("report", &paths[OUT_REPORT], "Write the figures, faults and settings", "JSON"),
        TEXT_OPTION("contacts-out", &paths[OUT_CONTACTS], "Write the contacts as x,y,z", "CSV"),
        TEXT_OPTION("history-out", &paths[OUT_HISTORY], "Write the lengths by generation", "CSV"),
        TEXT_OPTION("contacts", &paths[IN_CONTACTS], "Use these contacts instead of placing them", "CSV"),
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GOptionContext) context = options_new("FILE", "Gives a part verified supports.", entries);
    g_option_context_set_description(context,
                                     "Exit status: 0 done and verified; 1 bad input or a failed write;\n"
                                     "2 bad usage; 3 written, but something is unsupported.");
    g_auto(JobOptions) options = {0};
    job_options_add(&options, context);
    const char *part_path;
    if (!options_parse(context, argc, argv, &part_path, error))
        return false;
    paths[IN_PART] = g_strdup(part_path);
    paths[IN_PRESET] = g_strdup(options.preset);
    return job_options_apply(&options, &run->settings, &run->control, error);
}

static bool check_outputs(char *const *paths, GError **error) {
    for (int output = OUT_BOTH; output <= OUT_SUPPORTS; output++)
        if (paths[output] && !export_check_stl_path(paths[output], error))
            return false;
    return options_check_outputs(paths, OUT_BOTH, FILE_COUNT, error);
}

static Job *run_job(Run *run, GError **error) {
    g_autoptr(Contacts) contacts = NULL;
    if (run->paths[IN_CONTACTS]) {
        contacts = contacts_read_csv(run->paths[IN_CONTACTS], error);
        if (!contacts)
            return NULL;
    }
    g_autoptr(Part) part = part_read_file(run->paths[IN_PART], &run->control, error);
    Order order = {.part = part, .settings = run->settings, .given_contacts = contacts};
    return part ? pipeline_run(&order, &run->control, error) : NULL;
}

/* The report comes last, so that a new one means that all the others were written. */
static bool write_outputs(const Job *job, char *const *paths, GError **error) {
    return (!paths[OUT_BOTH] || export_stl(job, EXPORT_BOTH, paths[OUT_BOTH], error)) &&
           (!paths[OUT_PART] || export_stl(job, EXPORT_PART, paths[OUT_PART], error)) &&
           (!paths[OUT_SUPPORTS] || export_stl(job, EXPORT_SUPPORTS, paths[OUT_SUPPORTS], error)) &&
           (!paths[OUT_CONTACTS] || contacts_write_csv(job->contacts, paths[OUT_CONTACTS], error)) &&
           (!paths[OUT_HISTORY] || history_write_csv(job, paths[OUT_HISTORY], error)) &&
           (!paths[OUT_REPORT] || export_report(job, paths[OUT_REPORT], error));
}

static void say_warnings(const Job *job) {
    if (!job->part->closed)
        console_say("Warning: %s is not closed, so its inside is a guess. Look over the supports.",
                    job->part->name);
    if (job->summary.sealed_contacts)
        console_say("Warning: contacts sealed in a cavity, whose supports cannot be removed: %zu. "
                    "--set cavity_supports=false leaves them out.",
                    job->summary.sealed_contacts);
    if (job->summary.unreachable_contacts)
        console_say("Contacts left without a beam: %zu.", job->summary.unreachable_contacts);
}

static void say_faults(const Verdict *verdict) {
    size_t seen[FAULT_KIND_COUNT] = {0}, unnamed = 0;
    for (size_t i = 0; i < verdict->count; i++) {
        if (seen[verdict->faults[i].kind]++ < FAULTS_NAMED_OF_A_KIND) {
            g_autofree char *description = fault_describe(&verdict->faults[i]);
            console_say("%s.", description);
        } else {
            unnamed++;
        }
    }
    if (unnamed)
        console_say("And %zu more; --report lists every fault.", unnamed);
}

static void print_summary(const Job *job) {
    const Summary *summary = &job->summary;
    if (job_verified(job) && summary->contacts == 0) {
        puts("Verified: the part needs no supports.");
        return;
    }
    printf("%s: %.1f mm3 of supports; contacts %zu, feet on the part %zu, faults %zu.\n",
           job_verified(job) ? "Verified" : "Not verified", summary->volume_mm3, summary->contacts,
           summary->feet_on_part, job->verdict->count);
    double gap = gap_percent(summary);
    if (gap > 0)
        printf("The pruning came within %.1f%% of the best possible on this lattice.\n", gap);
    else if (gap == 0)
        puts("The pruning is the best possible on this lattice.");
}

Status command_support(int argc, char **argv) {
    g_auto(Run) run = {0};
    g_autoptr(GError) error = NULL;
    if (!parse(&run, argc, argv, &error) || !check_outputs(run.paths, &error))
        return console_fail(error);

    ProgressLine progress;
    progress_line_attach(&progress, &run.control);
    g_autoptr(Job) job = run_job(&run, &error);
    progress_line_clear(&progress);
    if (!job)
        return console_fail(error);

    say_warnings(job);
    say_faults(job->verdict);
    bool stdout_is_free = !options_name_stdout(run.paths, OUT_BOTH, FILE_COUNT);
    if (!write_outputs(job, run.paths, &error))
        return console_fail(error);
    if (stdout_is_free)
        print_summary(job);
    return job_verified(job) ? STATUS_DONE : STATUS_UNSUPPORTED;
}
