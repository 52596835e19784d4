#include "outputs.h"

#include "io/contacts_csv.h"
#include "io/export/build_report.h"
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

static bool check_paths(const Outputs *outputs, char *const *inputs, const JobOptions *options,
                        GError **error) {
    for (Output output = OUT_BOTH; output <= OUT_SUPPORTS; output++)
        if (outputs->paths[output] && !export_check_path(outputs->paths[output], error))
            return false;
    bool in_place = saves_in_place(outputs, inputs[0]);
    if (outputs->paths[OUT_PROJECT] && !in_place && !project_check_path(outputs->paths[OUT_PROJECT], error))
        return false;
    return runner_check_outputs(inputs + in_place, options, outputs->paths, OUT_COUNT, error);
}

static bool write_report(const Runner *runner, const char *path, GError **error) {
    g_autoptr(cJSON) report = build_report_json(runner->result);
    if (runner->orientation)
        cJSON_AddItemToObject(report, "orientation", report_orientation_json(runner->orientation));
    return json_write(report, path, error);
}

static bool write_contacts(const BuildResult *result, const char *path, GError **error) {
    size_t room = 0;
    for (size_t i = 0; i < result->build.count; i++)
        room += result->jobs[i]->contacts->count;
    g_autoptr(Contacts) all = contacts_new(room);
    all->count = 0;
    for (size_t i = 0; i < result->build.count; i++) {
        g_autoptr(Contacts) present = contacts_present(result->jobs[i]->contacts);
        for (size_t k = 0; k < present->count; k++)
            all->items[all->count++].at =
                vec_add(present->items[k].at, build_part_shift(&result->build.parts[i]));
    }
    return contacts_csv_write(all, path, error);
}

static bool write_output(const Outputs *outputs, Output output, const Runner *runner, GError **error) {
    static const ExportContent contents[] = {
        [OUT_BOTH] = EXPORT_BOTH, [OUT_PART] = EXPORT_PART, [OUT_SUPPORTS] = EXPORT_SUPPORTS};
    const char *path = outputs->paths[output];
    if (output <= OUT_SUPPORTS) {
        ExportChoices choices = outputs->choices;
        choices.content = contents[output];
        return export_meshes(runner->result, choices, path, runner->control, error);
    }
    if (output == OUT_PROJECT)
        return project_save(&runner->request, runner->result, path, runner->control, error);
    if (output == OUT_CONTACTS)
        return write_contacts(runner->result, path, error);
    if (output == OUT_BEAMS)
        return beams_write_csv(runner->result, path, error);
    if (output == OUT_DISPLACEMENTS)
        return simulation_write_displacements(runner->result, path, runner->control, error);
    if (output == OUT_FIELDS)
        return simulation_write_vtu(runner->result, path, runner->control, error);
    return output == OUT_HISTORY ? report_write_history(runner->result->jobs[0], path, error)
                                 : write_report(runner, path, error);
}

bool outputs_make(const Outputs *outputs, char *const *inputs, const JobOptions *options, Runner *runner,
                  GError **error) {
    if (!check_paths(outputs, inputs, options, error) || !runner_open(runner, inputs, options, error))
        return false;
    if (!runner->is_project && saves_in_place(outputs, inputs[0]))
        return options_refuse(
            error,
            "%s is an input and no project, so it is never overwritten; give the project another name.",
            inputs[0]);
    runner->needs_simulation = outputs->needs_simulation;
    if (!runner_run(runner, error))
        return false;
    Summary totals = build_result_totals(runner->result);
    bool has_columns = totals.columns + totals.posts > 0;
    if (outputs->paths[OUT_HISTORY] && runner->result->build.count > 1)
        console_say("Each part has a search of its own, and --history-out has that of the first.");
    if (outputs->choices.beam_lattice && has_columns)
        console_say("Columns have no beams, so they are written as triangles.");
    if (outputs->paths[OUT_BEAMS] && has_columns)
        console_say("Warning: columns are not beams, so --beams-out leaves them out.");
    for (Output output = 0; output < OUT_COUNT; output++)
        if (outputs->paths[output] &&
            !(control_proceed(runner->control, error) && write_output(outputs, output, runner, error)))
            return false;
    return true;
}
