/* `espalier-cli orient` lists a part's best orientations, and writes the part in one of them. */
#include "commands.h"
#include "io/export/export.h"
#include "io/export/report.h"
#include "io/output.h"
#include "io/project/project.h"
#include "task.h"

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
} Wish;

static void wish_clear(Wish *wish) {
    for (int i = 0; i < OUT_COUNT; i++)
        g_free(wish->paths[i]);
    g_free(wish->pick_text);
    job_options_clear(&wish->options);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Wish, wish_clear)

static bool parse(Wish *wish, int argc, char **argv, GError **error) {
    char **paths = wish->paths;
    const GOptionEntry entries[] = {
        SWITCH_OPTION("json", &wish->json, "Print JSON in place of the table"),
        TEXT_OPTION("report", &paths[OUT_REPORT], "Write that JSON to a file", "JSON"),
        {"output", 'o', G_OPTION_FLAG_NONE, G_OPTION_ARG_FILENAME, &paths[OUT_PART],
         "Write the part alone, turned and placed", "STL|3MF"},
        TEXT_OPTION("project-out", &paths[OUT_PROJECT], "Write a project with the part turned", "3MF"),
        TEXT_OPTION("pick", &wish->pick_text, "Write this row of the table; the default is 1", "N"),
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GOptionContext) context = options_new(
        "FILE",
        "Lists a part's best orientations. The settings weight_volume, weight_contacts and weight_height\n"
        "say what counts.",
        entries);
    job_options_add(&wish->options, context);
    if (!options_parse(context, argc, argv, &wish->input, error))
        return false;
    wish->options.orient = FALSE; /* or opening the part would run the search a first time */
    if (wish->options.contacts)
        return options_refuse(error, "The contacts of --contacts suit one pose only, so orient takes none.");
    if (wish->pick_text &&
        !g_ascii_string_to_unsigned(wish->pick_text, 10, 1, MAX_CANDIDATES, &wish->pick, NULL))
        return options_refuse(error, "--pick cannot be \"%s\": it must be a whole number from 1 to %d.",
                              wish->pick_text, MAX_CANDIDATES);
    return (!paths[OUT_PART] || export_check_path(paths[OUT_PART], error)) &&
           task_check_outputs(wish->input, &wish->options, paths, OUT_COUNT, error);
}

static char *report_text(const Orientation *orientation, const Job *picked) {
    g_autoptr(cJSON) report = report_orientation_json(orientation);
    cJSON_AddStringToObject(report, "version", ESPALIER_VERSION);
    cJSON_AddStringToObject(report, "part", job_part(picked)->name);
    cJSON_AddItemToObject(report, "result", report_json(picked));
    return json_text(report);
}

static const char *holding(const Candidate *candidate) {
    if (!candidate->verified)
        return "no";
    return candidate->waives ? "yes, but blocked in part" : "yes";
}

static void print_table(const Orientation *orientation, size_t pick) {
    puts("#  Pose    Turn about x, y, z    Volume, mm3  Contacts  Height, mm   Score  Effort    Verified");
    for (size_t i = 0; i < orientation->count; i++) {
        const Candidate *candidate = &orientation->candidates[i];
        Vec3 turn = pose_turns_deg(&candidate->placement.pose);
        printf("%zu  %-6s%7.1f%7.1f%7.1f%14.1f%10.0f%12.1f%8.3f  %-8s  %s\n", i + 1,
               origin_key(candidate->origin), turn.x, turn.y, turn.z, candidate->figures.volume_mm3,
               candidate->figures.marks, candidate->figures.height_mm, candidate->score,
               settings_find("effort")->choices[candidate->effort], holding(candidate));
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
static bool run_row(Task *task, const Orientation *orientation, size_t row, GError **error) {
    g_autoptr(Edits) edits = edits_with_pose(job_request_target(&task->request).edits,
                                             &orientation->candidates[row - 1].placement.pose);
    JobRequest turned =
        job_request_copy(&(JobRequest){BUILD_OF_ONE(.part = job_part(orientation->job), .edits = edits),
                                       .settings = task->request.settings, .earlier = orientation->job});
    job_request_clear(&task->request);
    task->request = turned;
    return task_run(task, error);
}

static bool write_outputs(const Task *task, char *const *paths, const char *report, GError **error) {
    JobRequest finished = task->request;
    finished.earlier = task->job;
    return (!paths[OUT_PART] || export_meshes(task->job, (ExportChoices){.content = EXPORT_PART},
                                              paths[OUT_PART], task->control, error)) &&
           (!paths[OUT_PROJECT] || project_save(&finished, paths[OUT_PROJECT], task->control, error)) &&
           (!paths[OUT_REPORT] || output_write_text(paths[OUT_REPORT], report, error));
}

Status command_orient(int argc, char **argv) {
    g_auto(Wish) wish = {.pick = 1};
    g_auto(Task) task = {0};
    g_autoptr(GError) error = NULL;
    if (!parse(&wish, argc, argv, &error) || !task_open(&task, wish.input, &wish.options, &error))
        return console_fail(error);

    task.progress.activity = "Orienting";
    g_autoptr(Orientation) orientation = orient_search(&task.request, task.control, &error);
    task.progress.activity = NULL;
    progress_line_clear(&task.progress);
    if (!orientation || !check_pick(orientation, wish.pick, &error))
        return console_fail(error);

    bool stdout_is_free = !options_name_stdout(wish.paths, 0, OUT_COUNT);
    if (stdout_is_free && !wish.json)
        print_table(orientation, wish.pick);
    if (!run_row(&task, orientation, wish.pick, &error))
        return console_fail(error);
    g_autofree char *report = report_text(orientation, task.job);
    if (stdout_is_free && wish.json)
        fputs(report, stdout);
    return write_outputs(&task, wish.paths, report, &error) ? task_status(&task) : console_fail(error);
}
