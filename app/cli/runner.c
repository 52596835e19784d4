#include "runner.h"

#include "base/error.h"
#include "base/number.h"
#include "io/contacts_csv.h"
#include "io/export/report.h"
#include "io/input.h"
#include "io/layered_model_json.h"
#include "io/project/project.h"
#include "model/material.h"
#include "pipeline/answers.h"
#include "pipeline/pipeline.h"

#include <string.h>

/* Warnings: what the user should know before building. */

enum {
    FAULTS_NAMED_OF_A_KIND = 5
};

static void warn_of_part(const Part *part) {
    g_autofree char *lead = console_has_subject() ? g_strdup("") : g_strconcat(part->name, ": ", NULL);
    for (char **note = part->notes; *note; note++)
        console_say("%s%s", lead, *note);
    for (char **warning = part->warnings; *warning; warning++)
        console_say("Warning: %s%s", lead, *warning);
    Unit likely;
    if (part_doubts_unit(part, &likely)) {
        g_autofree char *doubt = part_unit_doubt_text(part);
        console_say("Warning: %s%s Give --units %s, or --units mm if it is right.", lead, doubt,
                    unit_key(likely));
    }
}

static void say_waived(const Job *job) {
    const Verdict *verdict = job->verdict;
    if (verdict->waived_count == 0)
        return;
    g_autofree char *place = number_point_text(verdict->waived[0].at);
    const char *cause = "under paint";
    if (job->summary.left_out_contacts > 0)
        cause = verdict->blocked_mm2 > 0 ? "under paint or where they would be trapped"
                                         : "where they would be trapped";
    console_say(
        "Left without supports by your choice, %s: %.1f mm2 of overhang; places %zu, the first at %s.", cause,
        verdict->blocked_mm2 + verdict->left_out_mm2, verdict->waived_count, place);
}

static void say_trapped(const Job *job) {
    const Summary *summary = &job->summary;
    if (!job->access->any_trapped)
        return;
    g_autofree char *sealed = summary->sealed_contacts
                                  ? g_strdup_printf(" (%zu sealed in a cavity)", summary->sealed_contacts)
                                  : g_strdup("");
    g_autofree char *place = number_point_text(job->access->first_trapped);
    console_say(
        "Warning: a tool of %g mm cannot remove %.1f mm3 of the supports: contacts %zu%s, feet %zu, the "
        "first at %s. --orient looks for a pose without such%s.",
        job->settings.tool_diameter_mm, summary->trapped_mm3, summary->trapped_contacts, sealed,
        summary->trapped_feet, place,
        job->settings.cavity_supports ? ", and --set cavity_supports=false leaves them out" : "");
}

static const char *remedy_for_weak_trees(const Settings *settings) {
    if (settings->sturdiness)
        return "";
    return material_of(settings->material)->is_metal ? "--preset lpbf-sturdy makes them stronger; "
                                                     : "--set sturdiness=true makes them stronger; ";
}

/* Prints only a count. The estimates are rough, and most of the lightest trees exceed some limit, so the
 * figures are left to the report. */
static void say_strength(const Job *job) {
    size_t count = job->strength ? job->strength->weak_trees : 0;
    if (count)
        console_say("Warning: trees that may be too weak, by a rough estimate: %zu. %s--report lists them.",
                    count, remedy_for_weak_trees(&job->settings));
}

static void say_holding(const Holding *holding) {
    if (holding->overloads.count == 0)
        return;
    const Overload *worst = holding->overloads.items;
    g_autofree char *place = number_point_text(worst->at);
    console_say(
        "Warning: too little holds the part once it is %.0f mm high: an estimated %.0f MPa, over %g, at %s. "
        "--orient looks for a pose that holds.",
        worst->height_mm, ceil(worst->stress_mpa), holding->limit_mpa, place);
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

static void say_saved_fate(const Job *job) {
    if (job->saved_fate == SAVED_FAILED)
        console_say(
            "The saved supports do not verify under the changed settings, so new supports were made.");
    else if (!job->restored)
        console_say("The options ask for other supports than the saved ones, so new supports were made.");
    else if (job->saved_fate == SAVED_REMESHED)
        console_say("The saved supports were remade for the changed settings: they keep their layout, but "
                    "their tips, thickness or footings may differ.");
    else if (job->saved_fate == SAVED_KEPT)
        console_say("The saved supports verify under the changed settings, so they are kept as saved.");
}

static void warn_of_result(const Job *job) {
    if (job_lacks_raft(job))
        console_say("Warning: there is no raft, since it lies only under supports that stand on the plate, "
                    "clear of the part. A greater lift puts the part on supports and a raft.");
    say_trapped(job);
    if (job->summary.unreachable_contacts)
        console_say("Contacts left without a beam: %zu.", job->summary.unreachable_contacts);
    if (job->stopped_in != STAGE_DONE)
        console_say(
            "This result was saved from a search that was stopped early. Another --seed runs a whole one.");
    say_waived(job);
    say_strength(job);
    say_holding(job->holding);
    say_faults(job->verdict);
}

/* Opening the file and running the job. */

void runner_clear(Runner *runner) {
    if (runner->control)
        runner->control->on_progress = NULL;
    job_request_clear(&runner->request);
    orientation_free(runner->orientation);
    job_free(runner->job);
}

bool runner_check_outputs(const char *path, const JobOptions *options, char *const *outputs, int count,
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
    if (edits_stroke_count(target->edits) > 0 || edits_change_contacts(target->edits))
        return options_refuse(
            error, "--units cannot change the part of a project that has paint or contacts set by hand.");
    g_autoptr(Part) as_read = target->part;
    target->part = part_in_unit(as_read, unit);
    return true;
}

static bool read_request(Runner *runner, const char *path, const JobOptions *options, GError **error) {
    g_autoptr(Contacts) contacts = NULL;
    if (options->contacts && !(contacts = contacts_csv_read(options->contacts, error)))
        return false;
    if (layered_model_recognize(path)) {
        g_autofree char *name = g_filename_display_basename(path);
        return input_refuse(error, name,
                            "it is a layered model, which only espalier-cli slice and the window take");
    }
    g_autoptr(Project) project = project_open_file(path, runner->control, error);
    if (!project)
        return false;
    runner->request = job_request_copy(&project->request);
    runner->request.build.parts[0].given_contacts = g_steal_pointer(&contacts);
    runner->is_project = !project->is_bare_part;
    runner->has_saved_result = project->request.earlier != NULL;
    return job_options_apply(options, &runner->request.settings, error) &&
           take_units(runner->request.build.parts, options->units, error);
}

static bool orient(Runner *runner, GError **error) {
    runner->progress.activity = "Orienting";
    runner->orientation = orient_search(&runner->request, runner->control, error);
    runner->progress.activity = NULL;
    progress_line_clear(&runner->progress);
    if (!runner->orientation)
        return false;
    const Job *best = runner->orientation->job;
    g_auto(JobRequest) as_given = runner->request;
    runner->request =
        job_request_copy(&(JobRequest){BUILD_OF_ONE(.part = job_part(best), .edits = job_edits(best)),
                                       .settings = as_given.settings, .earlier = best});
    g_autofree char *outcome = report_orientation_text(runner->orientation);
    console_say("%s", outcome);
    return true;
}

bool runner_open(Runner *runner, const char *path, const JobOptions *options, GError **error) {
    runner->control = console_control();
    runner->is_strict = options->strict;
    progress_line_attach(&runner->progress, runner->control);
    bool opened = job_options_check(options, &runner->control->threads, error) &&
                  read_request(runner, path, options, error);
    progress_line_clear(&runner->progress);
    if (!opened)
        return false;
    warn_of_part(job_request_target(&runner->request).part);
    return !options->orient || orient(runner, error);
}

static bool refuse_simulation(const Runner *runner, const char *cause, GError **error) {
    g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT, "%s: %s",
                job_request_target(&runner->request).part->name, cause);
    return false;
}

bool runner_run(Runner *runner, GError **error) {
    g_assert(runner->control && !runner->job);
    const char *refusal = simulation_refusal(&runner->request.settings);
    if (runner->needs_simulation && refusal)
        return refuse_simulation(runner, refusal, error);
    runner->request.settings.simulate |= runner->needs_simulation;
    runner->job = pipeline_run(&runner->request, runner->control, error);
    progress_line_clear(&runner->progress);
    if (!runner->job)
        return false;
    if (runner->has_saved_result)
        say_saved_fate(runner->job);
    warn_of_result(runner->job);
    const char *failure = runner->job->simulation ? runner->job->simulation->failure : NULL;
    if (failure && runner->needs_simulation)
        return refuse_simulation(runner, failure, error);
    if (failure)
        console_say("Warning: %s", failure);
    return true;
}

Status runner_status(const Runner *runner) {
    return (runner->is_strict ? answers_are_clear(runner->job) : job_verified(runner->job))
               ? STATUS_DONE
               : STATUS_UNSUPPORTED;
}
