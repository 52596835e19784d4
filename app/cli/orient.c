/* `espalier-cli orient` lists a part's best orientations, and writes the part in one of them. */
#include "commands.h"
#include "io/export/build_report.h"
#include "io/export/export.h"
#include "io/export/report.h"
#include "io/output.h"
#include "io/project/project.h"
#include "runner.h"

#include <stdio.h>

enum {
    OUT_PART,
    OUT_PROJECT,
    OUT_REPORT,
    OUT_COUNT,
};

typedef struct {
    const char *input;
    char *paths[OUT_COUNT]; /* NULL where not given */
    char *pick_text;
    guint64 pick; /* a row of the table, counted from 1 */
    gboolean json;
    JobOptions options;
} Arguments;

static void arguments_clear(Arguments *arguments) {
    for (int i = 0; i < OUT_COUNT; i++)
        g_free(arguments->paths[i]);
    g_free(arguments->pick_text);
    job_options_clear(&arguments->options);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Arguments, arguments_clear)

static bool parse(Arguments *arguments, int argc, char **argv, GError **error) {
    char **paths = arguments->paths;
    const GOptionEntry entries[] = {
        SWITCH_OPTION("json", &arguments->json, "Print JSON in place of the table"),
        TEXT_OPTION("report", &paths[OUT_REPORT], "Write that JSON to a file", "JSON"),
        {"output", 'o', G_OPTION_FLAG_NONE, G_OPTION_ARG_FILENAME, &paths[OUT_PART],
         "Write the part alone, turned and placed", "STL|3MF"},
        TEXT_OPTION("project-out", &paths[OUT_PROJECT], "Write a project with the part turned", "3MF"),
        TEXT_OPTION("pick", &arguments->pick_text, "Write this row of the table; the default is 1", "N"),
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GOptionContext) context = options_new(
        "FILE",
        "Lists a part's best orientations. The settings weight_volume, weight_contacts and weight_height\n"
        "say what counts.",
        entries);
    job_options_add(&arguments->options, context);
    if (!options_parse(context, argc, argv, &arguments->input, error))
        return false;
    arguments->options.orient = FALSE; /* or opening the part would run the search a first time */
    if (arguments->options.contacts)
        return options_refuse(error, "The contacts of --contacts suit one pose only, so orient takes none.");
    if (arguments->pick_text &&
        !g_ascii_string_to_unsigned(arguments->pick_text, 10, 1, MAX_CANDIDATES, &arguments->pick, NULL))
        return options_refuse(error, "--pick cannot be \"%s\": it must be a whole number from 1 to %d.",
                              arguments->pick_text, MAX_CANDIDATES);
    return (!paths[OUT_PART] || export_check_path(paths[OUT_PART], error)) &&
           runner_check_outputs(ONE_FILE(arguments->input), &arguments->options, paths, OUT_COUNT, error);
}

static char *report_text(const Orientation *orientation, const BuildResult *picked) {
    g_autoptr(cJSON) report = report_orientation_json(orientation);
    cJSON_AddStringToObject(report, "version", ESPALIER_VERSION);
    cJSON_AddStringToObject(report, "part", build_result_name(picked));
    cJSON_AddItemToObject(report, "result", build_report_json(picked));
    return json_text(report);
}

static const char *verified_text(const Candidate *candidate) {
    if (!candidate->verified)
        return "no";
    if (candidate->waives)
        return "yes, but blocked in part";
    if (!candidate->comes_off)
        return "yes, but some are trapped";
    return candidate_holds(candidate) ? "yes" : "yes, but may not hold";
}

static void print_table(const Orientation *orientation, size_t pick) {
    puts("#  Pose    Turn about x, y, z    Volume, mm3  Contacts  Marks, mm2  Height, mm   Score  Effort    "
         "Verified");
    for (size_t i = 0; i < orientation->count; i++) {
        const Candidate *candidate = &orientation->candidates[i];
        Vec3 turn = pose_turns_deg(&candidate->placement.pose);
        printf("%zu  %-6s%7.1f%7.1f%7.1f%14.1f%10.0f%12.1f%12.1f%8.3f  %-8s  %s\n", i + 1,
               origin_key(candidate->origin), turn.x, turn.y, turn.z, candidate->figures.volume_mm3,
               candidate->figures.touches, candidate->figures.marks_mm2, candidate->figures.height_mm,
               candidate->score, settings_find("effort")->choices[candidate->effort],
               verified_text(candidate));
    }
    g_autofree char *outcome = pick == 1 ? report_orientation_text(orientation)
                                         : g_strdup_printf("Row %zu is taken, as --pick asks.", pick);
    printf("\n%s\n", outcome);
}

static bool check_pick(const Orientation *orientation, size_t row, GError **error) {
    return row <= orientation->count ||
           options_refuse(error, "--pick cannot be %zu: the table ends at row %zu.", row, orientation->count);
}

/* Supports the part in the pose of one row. The search has already run the job of the first row. */
static bool run_row(Runner *runner, const Orientation *orientation, size_t row, GError **error) {
    BuildPart *part = runner->request.build.parts;
    g_autoptr(Edits) as_given = part->edits;
    part->edits = edits_with_pose(as_given, &orientation->candidates[row - 1].placement.pose);
    jobs_add(&runner->request.earlier, orientation->job);
    return runner_run(runner, error);
}

static bool write_outputs(const Runner *runner, char *const *paths, const char *report, GError **error) {
    return (!paths[OUT_PART] || export_meshes(runner->result, (ExportChoices){.content = EXPORT_PART},
                                              paths[OUT_PART], runner->control, error)) &&
           (!paths[OUT_PROJECT] ||
            project_save(&runner->request, runner->result, paths[OUT_PROJECT], runner->control, error)) &&
           (!paths[OUT_REPORT] || output_write_text(paths[OUT_REPORT], report, error));
}

Status command_orient(int argc, char **argv) {
    g_auto(Arguments) arguments = {.pick = 1};
    g_auto(Runner) runner = {0};
    g_auto(JobRequest) request = {0};
    g_autoptr(GError) error = NULL;
    if (!parse(&arguments, argc, argv, &error) ||
        !runner_open_part(&runner, arguments.input, &arguments.options, &request, &error))
        return console_fail(error);

    runner.progress.activity = "Orienting";
    g_autoptr(Orientation) orientation = orient_search(&request, runner.control, &error);
    runner.progress.activity = NULL;
    progress_line_clear(&runner.progress);
    if (!orientation || !check_pick(orientation, arguments.pick, &error))
        return console_fail(error);

    bool stdout_is_free = !options_name_stdout(arguments.paths, 0, OUT_COUNT);
    if (stdout_is_free && !arguments.json)
        print_table(orientation, arguments.pick);
    if (!run_row(&runner, orientation, arguments.pick, &error))
        return console_fail(error);
    g_autofree char *report = report_text(orientation, runner.result);
    if (stdout_is_free && arguments.json)
        fputs(report, stdout);
    return write_outputs(&runner, arguments.paths, report, &error) ? runner_status(&runner)
                                                                   : console_fail(error);
}
