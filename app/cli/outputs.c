#include "outputs.h"

#include "io/contacts_csv.h"
#include "io/export/report.h"
#include "io/export/simulation.h"
#include "io/output.h"
#include "io/project/project.h"

void outputs_clear(Outputs *outputs) {
    for (Output output = 0; output < OUT_COUNT; output++)
        g_free(outputs->paths[output]);
}

static bool has_format(const Outputs *outputs, ExportFormat format) {
    for (Output output = OUT_BOTH; output <= OUT_SUPPORTS; output++)
        if (outputs->paths[output] && export_format(outputs->paths[output]) == format)
            return true;
    return false;
}

bool outputs_check_choices(const Outputs *outputs, GError **error) {
    ExportChoices choices = outputs->choices;
    if (choices.ascii && !has_format(outputs, EXPORT_STL))
        return options_refuse(error, "--ascii is for STL, and no output is one.");
    const char *typed = choices.beam_lattice ? "--beam-lattice" : "--solid-support";
    bool is_typed = choices.beam_lattice || choices.solid_support;
    if (is_typed && choices.one_object)
        return options_refuse(error, "--one-object is for PrusaSlicer, which cannot read %s.", typed);
    if ((is_typed || choices.one_object) && !has_format(outputs, EXPORT_3MF))
        return options_refuse(error, "%s is for meshes in 3MF, and none ends in .3mf.",
                              is_typed ? typed : "--one-object");
    return true;
}

static bool saves_in_place(const Outputs *outputs, const char *input) {
    return outputs->paths[OUT_PROJECT] && output_same_file(outputs->paths[OUT_PROJECT], input);
}

static bool check_paths(const Outputs *outputs, const char *input, const JobOptions *options,
                        GError **error) {
    for (Output output = OUT_BOTH; output <= OUT_SUPPORTS; output++)
        if (outputs->paths[output] && !export_check_path(outputs->paths[output], error))
            return false;
    bool in_place = saves_in_place(outputs, input);
    if (outputs->paths[OUT_PROJECT] && !in_place && !project_check_path(outputs->paths[OUT_PROJECT], error))
        return false;
    return runner_check_outputs(in_place ? NULL : input, options, outputs->paths, OUT_COUNT, error);
}

static bool write_report(const Runner *runner, const char *path, GError **error) {
    g_autoptr(cJSON) report = report_json(runner->job);
    if (runner->orientation)
        cJSON_AddItemToObject(report, "orientation", report_orientation_json(runner->orientation));
    return json_write(report, path, error);
}

static bool write_output(const Outputs *outputs, Output output, const Runner *runner, GError **error) {
    static const ExportContent contents[] = {
        [OUT_BOTH] = EXPORT_BOTH, [OUT_PART] = EXPORT_PART, [OUT_SUPPORTS] = EXPORT_SUPPORTS};
    const char *path = outputs->paths[output];
    if (output <= OUT_SUPPORTS) {
        ExportChoices choices = outputs->choices;
        choices.content = contents[output];
        return export_meshes(runner->job, choices, path, runner->control, error);
    }
    if (output == OUT_PROJECT) {
        JobRequest finished = runner->request;
        finished.earlier = runner->job;
        return project_save(&finished, path, runner->control, error);
    }
    if (output == OUT_CONTACTS) {
        g_autoptr(Contacts) present = contacts_present(runner->job->contacts);
        return contacts_csv_write(present, path, error);
    }
    if (output == OUT_BEAMS)
        return beams_write_csv(runner->job, path, error);
    if (output == OUT_DISPLACEMENTS)
        return simulation_write_displacements(runner->job->simulation, path, runner->control, error);
    if (output == OUT_FIELDS)
        return simulation_write_vtu(runner->job->simulation, path, runner->control, error);
    return output == OUT_HISTORY ? report_write_history(runner->job, path, error)
                                 : write_report(runner, path, error);
}

bool outputs_make(const Outputs *outputs, const char *input, const JobOptions *options, Runner *runner,
                  GError **error) {
    if (!check_paths(outputs, input, options, error) || !runner_open(runner, input, options, error))
        return false;
    if (!runner->is_project && saves_in_place(outputs, input))
        return options_refuse(
            error,
            "%s is an input and no project, so it is never overwritten; give the project another name.",
            input);
    runner->needs_simulation = outputs->needs_simulation;
    if (!runner_run(runner, error))
        return false;
    if (outputs->choices.beam_lattice && supports_count_columns(runner->job->supports))
        console_say("Columns have no beams, so they are written as triangles.");
    if (outputs->paths[OUT_BEAMS] && supports_count_columns(runner->job->supports))
        console_say("Warning: columns are not beams, so --beams-out leaves them out.");
    for (Output output = 0; output < OUT_COUNT; output++)
        if (outputs->paths[output] &&
            !(control_proceed(runner->control, error) && write_output(outputs, output, runner, error)))
            return false;
    return true;
}
