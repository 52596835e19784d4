#include "task.h"

#include "interrupt.h"
#include "io/contacts_csv.h"
#include "io/export/report.h"
#include "io/input.h"
#include "io/layered_model_json.h"
#include "io/project/project.h"
#include "pipeline/pipeline.h"
#include "warnings.h"

#include <string.h>

void task_clear(Task *task) {
    if (task->control)
        task->control->on_progress = NULL;
    job_request_clear(&task->request);
    orientation_free(task->orientation);
    job_free(task->job);
}

bool task_check_outputs(const char *path, const JobOptions *options, char *const *outputs, int count,
                        GError **error) {
    const char *inputs[] = {path, options->preset, options->contacts};
    int input_count = G_N_ELEMENTS(inputs);
    g_autofree char **paths = g_new(char *, input_count + count);
    memcpy(paths, inputs, sizeof inputs);
    memcpy(paths + input_count, outputs, count * sizeof *outputs);
    return options_check_outputs(paths, input_count, input_count + count, error);
}

static bool take_units(BuildPart *target, const char *units, GError **error) {
    Unit unit;
    if (!units || !unit_parse(units, &unit))
        return true;
    if (unit == target->part->unit) { /* keep the very same Part, so that a project's result still fits */
        target->part->unit_settled = true;
        return true;
    }
    if (target->edits && (target->edits->stroke_count || target->edits->contacts))
        return options_refuse(
            error, "--units cannot change the part of a project that has paint or contacts set by hand.");
    g_autoptr(Part) as_read = target->part;
    target->part = part_in_unit(as_read, unit);
    return true;
}

static bool read_request(Task *task, const char *path, const JobOptions *options, GError **error) {
    g_autoptr(Contacts) contacts = NULL;
    if (options->contacts && !(contacts = contacts_csv_read(options->contacts, error)))
        return false;
    if (layered_model_recognize(path)) {
        g_autofree char *name = g_filename_display_basename(path);
        return input_refuse(error, name,
                            "it is a layered model, which only espalier-cli slice and the window take");
    }
    g_autoptr(Project) project = project_open_file(path, task->control, error);
    if (!project)
        return false;
    task->request = job_request_copy(&project->request);
    task->request.build.parts[0].given_contacts = g_steal_pointer(&contacts);
    task->is_project = !project->is_bare_part;
    return job_options_apply(options, &task->request.settings, error) &&
           take_units(task->request.build.parts, options->units, error);
}

static bool orient(Task *task, GError **error) {
    task->progress.activity = "Orienting";
    task->orientation = orient_search(&task->request, task->control, error);
    task->progress.activity = NULL;
    progress_line_clear(&task->progress);
    if (!task->orientation)
        return false;
    const Job *best = task->orientation->job;
    g_auto(JobRequest) as_given = task->request;
    task->request =
        job_request_copy(&(JobRequest){BUILD_OF_ONE(.part = job_part(best), .edits = job_edits(best)),
                                       .settings = as_given.settings, .earlier = best});
    g_autofree char *outcome = report_orientation_text(task->orientation);
    console_say("%s", outcome);
    return true;
}

bool task_open(Task *task, const char *path, const JobOptions *options, GError **error) {
    task->control = interrupt_control();
    progress_line_attach(&task->progress, task->control);
    bool opened = job_options_check(options, &task->control->threads, error) &&
                  read_request(task, path, options, error);
    progress_line_clear(&task->progress);
    if (!opened)
        return false;
    warn_of_part(job_request_target(&task->request).part);
    return !options->orient || orient(task, error);
}

bool task_run(Task *task, GError **error) {
    task->job = pipeline_run(&task->request, task->control, error);
    progress_line_clear(&task->progress);
    if (task->job)
        warn_of_result(task->job);
    return task->job;
}

Status task_status(const Task *task) {
    return job_verified(task->job) ? STATUS_DONE : STATUS_UNSUPPORTED;
}
