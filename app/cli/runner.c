#include "runner.h"

#include "base/error.h"
#include "io/contacts_csv.h"
#include "io/export/report.h"
#include "io/input.h"
#include "io/layered_model_json.h"
#include "io/project/project.h"
#include "model/build_changes.h"
#include "warnings.h"

#include <string.h>

void runner_clear(Runner *runner) {
    if (runner->control)
        runner->control->on_progress = NULL;
    build_request_clear(&runner->request);
    orientation_free(runner->orientation);
    build_result_unref(runner->result);
}

bool runner_check_outputs(char *const *files, const JobOptions *options, char *const *outputs, int count,
                          GError **error) {
    int file_count = (int)g_strv_length((char **)files), input_count = file_count + 2;
    g_autofree char **paths = g_new(char *, input_count + count);
    memcpy(paths, files, file_count * sizeof *files);
    paths[file_count] = options->preset;
    paths[file_count + 1] = options->contacts;
    memcpy(paths + input_count, outputs, count * sizeof *outputs);
    return options_check_outputs(paths, input_count, input_count + count, error);
}

static bool take_units(Build *build, const char *units, GError **error) {
    Unit unit;
    if (!units || !unit_parse(units, &unit))
        return true;
    for (size_t i = 0; i < build->count; i++) {
        const BuildPart *part = &build->parts[i];
        if (unit != part->part->unit &&
            (edits_stroke_count(part->edits) > 0 || edits_change_contacts(part->edits)))
            return options_refuse(
                error, "--units cannot change the part of a project that has paint or contacts set by hand.");
    }
    for (size_t i = 0; i < build->count; i++) {
        if (unit ==
            build->parts[i].part->unit) /* keep the very same Part, so that a project's result still fits */
            build->parts[i].part->unit_settled = true;
        else
            build_set_unit(build, i, unit);
    }
    return true;
}

static bool split_all(Build *build, GError **error) {
    for (size_t i = build->count; i-- > 0;) {
        g_autoptr(GError) failure = NULL;
        /* A part of one shell stays as it is. */
        if (!build_split(build, i, &failure) && failure->code != ESPALIER_ERROR_INPUT) {
            g_propagate_error(error, g_steal_pointer(&failure));
            return false;
        }
    }
    return true;
}

static bool add_file(Runner *runner, const char *path, const JobOptions *options, GError **error) {
    if (layered_model_recognize(path)) {
        g_autofree char *name = g_filename_display_basename(path);
        return input_refuse(error, name,
                            "it is a layered model, which only espalier-cli slice and the window take");
    }
    g_autoptr(Project) project =
        project_open_file(path, job_options_for_reading(options), runner->control, error);
    Build *build = project ? &project->request.build : NULL;
    if (!build || !take_units(build, options->units, error) || (options->split && !split_all(build, error)))
        return false;
    if (options->join && build->count > 1)
        build_join(build);
    runner->has_saved_result |= project->request.earlier.count > 0;
    if (runner->request.build.count == 0) {
        runner->request = build_request_copy(&project->request);
        runner->is_project = !project->is_bare_part;
        return true;
    }
    for (size_t i = 0; i < project->request.earlier.count; i++)
        jobs_add(&runner->request.earlier, project->request.earlier.items[i]);
    for (size_t i = 0; i < build->count; i++)
        if (!build_add(&runner->request.build, build->parts[i], error))
            return false;
    return true;
}

static bool read_request(Runner *runner, char *const *files, const JobOptions *options, GError **error) {
    g_autoptr(Contacts) contacts = NULL;
    if (options->contacts && !(contacts = contacts_csv_read(options->contacts, error)))
        return false;
    for (char *const *file = files; *file; file++)
        if (!add_file(runner, *file, options, error))
            return false;
    Build *build = &runner->request.build;
    if (contacts && build->count > 1)
        return options_refuse(error, "The contacts of --contacts suit one part only, and %s has several.",
                              *files);
    for (size_t i = 0; contacts && i < contacts->count; i++)
        contacts->items[i].at = vec_sub(contacts->items[i].at, build_part_shift(build->parts));
    build->parts[0].given_contacts = g_steal_pointer(&contacts);
    /* Parts that are turned need new places. */
    runner->request.arranges = options->arrange || (options->orient && build->count > 1);
    return job_options_apply(options, &runner->request.settings, error);
}

static bool is_alike(const BuildPart *part, const BuildPart *other) {
    return part->part == other->part && edits_same_surface(part->edits, other->edits) &&
           edits_same_contacts(part->edits, other->edits) &&
           g_strcmp0(part->overrides, other->overrides) == 0;
}

/* Turns one part and its copies, which are marked in `is_turned`. */
static bool orient_part(Runner *runner, size_t index, bool *is_turned, GError **error) {
    Build *build = &runner->request.build;
    g_auto(JobRequest) alone = build_request_for_part(&runner->request, index);
    runner->progress.activity = "Orienting";
    g_autoptr(Orientation) orientation = orient_search(&alone, runner->control, error);
    runner->progress.activity = NULL;
    progress_line_clear(&runner->progress);
    if (!orientation)
        return false;
    for (size_t i = build->count; i-- > index;) {
        if (is_turned[i] || !is_alike(&build->parts[i], &build->parts[index]))
            continue;
        edits_unref(build->parts[i].edits);
        build->parts[i].edits = edits_ref(job_edits(orientation->job));
        is_turned[i] = true;
    }
    jobs_add(&runner->request.earlier, orientation->job);
    g_autofree char *outcome = report_orientation_text(orientation);
    if (build->count > 1) {
        console_say("%s: %s", build_part_name(&build->parts[index]), outcome);
    } else {
        console_say("%s", outcome);
        runner->orientation = g_steal_pointer(&orientation);
    }
    return true;
}

static bool orient(Runner *runner, GError **error) {
    Build *build = &runner->request.build;
    g_autofree bool *is_turned = g_new0(bool, build->count);
    for (size_t i = 0; runner->request.arranges && i < build->count; i++)
        build->parts[i].offset_mm.z = 0;
    for (size_t i = 0; i < build->count; i++)
        if (!is_turned[i] && !orient_part(runner, i, is_turned, error))
            return false;
    return true;
}

bool runner_open(Runner *runner, char *const *files, const JobOptions *options, GError **error) {
    runner->control = console_control();
    runner->is_strict = options->strict;
    progress_line_attach(&runner->progress, runner->control);
    bool opened = job_options_check(options, &runner->control->threads, error) &&
                  read_request(runner, files, options, error);
    progress_line_clear(&runner->progress);
    if (!opened)
        return false;
    warnings_of_parts(&runner->request.build);
    return !options->orient || orient(runner, error);
}

bool runner_open_part(Runner *runner, const char *path, const JobOptions *options, JobRequest *request,
                      GError **error) {
    JobOptions joining = *options;
    joining.joins_bodies = true;
    if (!runner_open(runner, ONE_FILE(path), &joining, error))
        return false;
    if (runner->request.build.count > 1)
        return options_refuse(error,
                              "%s is a project of several parts, and this command studies one. In the "
                              "window, it takes the selected part.",
                              path);
    *request = build_request_for_part(&runner->request, 0);
    return true;
}

/* Fails if the simulation is needed, and else warns. */
static bool check_simulation(const Runner *runner, size_t index, const char *failure, GError **error) {
    const Build *build = &runner->request.build;
    const char *name =
        build->count > 1 ? build_part_name(&build->parts[index]) : build->parts[index].part->name;
    if (failure && runner->needs_simulation)
        g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT, "%s: %s", name, failure);
    else if (failure && build->count > 1)
        console_say("Warning: %s: %s", name, failure);
    else if (failure)
        console_say("Warning: %s", failure);
    return !failure || !runner->needs_simulation;
}

static void ask_for_simulation(BuildRequest *request) {
    Settings before = request->settings;
    request->settings.simulate = true;
    for (BuildPart *part = request->build.parts; part < request->build.parts + request->build.count; part++) {
        Settings own = build_part_settings(part, &before);
        own.simulate = true;
        g_autofree char *overrides = settings_overrides(&request->settings, &own);
        build_set_text(&part->overrides, overrides);
    }
}

bool runner_run(Runner *runner, GError **error) {
    g_assert(runner->control && !runner->result);
    if (runner->needs_simulation) {
        if (!check_simulation(runner, 0, simulation_refusal(&runner->request.settings), error))
            return false;
        ask_for_simulation(&runner->request);
    }
    runner->result = build_run(&runner->request, runner->control, error);
    progress_line_clear(&runner->progress);
    if (!runner->result)
        return false;
    build_clear(&runner->request.build);
    runner->request.build = build_copy(&runner->result->build);
    warnings_of_result(runner->result, runner->has_saved_result, runner->request.arranges);
    for (size_t i = 0; i < runner->result->build.count; i++) {
        const Simulation *simulation = runner->result->jobs[i]->simulation;
        if (!check_simulation(runner, i, simulation ? simulation->failure : NULL, error))
            return false;
    }
    return true;
}

Status runner_status(const Runner *runner) {
    const Job *worst = runner->result->jobs[build_result_worst(runner->result)];
    return (runner->is_strict ? answers_are_clear(worst) : job_verified(worst)) ? STATUS_DONE
                                                                                : STATUS_UNSUPPORTED;
}
