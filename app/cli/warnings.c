#include "warnings.h"

#include "base/number.h"
#include "console.h"
#include "model/material.h"

enum {
    FAULTS_NAMED_OF_A_KIND = 5
};

static void warn_of_part(const Part *part, const char *lead) {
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

static void say_waived(const Job *job, Vec3 shift) {
    const Verdict *verdict = job->verdict;
    if (verdict->waived_count == 0)
        return;
    g_autofree char *place = number_point_text(vec_add(verdict->waived[0].at, shift));
    const char *cause = "under paint";
    if (job->summary.left_out_contacts > 0)
        cause = verdict->blocked_mm2 > 0 ? "under paint or where they would be trapped"
                                         : "where they would be trapped";
    console_say(
        "Left without supports by your choice, %s: %.1f mm2 of overhang; places %zu, the first at %s.", cause,
        verdict->blocked_mm2 + verdict->left_out_mm2, verdict->waived_count, place);
}

static void say_trapped(const Job *job, Vec3 shift) {
    const Summary *summary = &job->summary;
    if (!job->access->any_trapped)
        return;
    g_autofree char *sealed = summary->sealed_contacts
                                  ? g_strdup_printf(" (%zu sealed in a cavity)", summary->sealed_contacts)
                                  : g_strdup("");
    g_autofree char *place = number_point_text(vec_add(job->access->first_trapped, shift));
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

static void say_holding(const Holding *holding, Vec3 shift) {
    if (holding->overloads.count == 0)
        return;
    const Overload *worst = holding->overloads.items;
    g_autofree char *place = number_point_text(vec_add(worst->at, shift));
    console_say(
        "Warning: too little holds the part once it is %.0f mm high: an estimated %.0f MPa, over %g, at %s. "
        "--orient looks for a pose that holds.",
        worst->height_mm, ceil(worst->stress_mpa), holding->limit_mpa, place);
}

static void say_faults(const Verdict *verdict, Vec3 shift) {
    size_t seen[FAULT_KIND_COUNT] = {0}, unnamed = 0;
    for (size_t i = 0; i < verdict->count; i++) {
        if (seen[verdict->faults[i].kind]++ < FAULTS_NAMED_OF_A_KIND) {
            g_autofree char *description =
                fault_describe(&(Fault){verdict->faults[i].kind, vec_add(verdict->faults[i].at, shift)});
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

static void warn_of_supports(const Job *job, Vec3 shift) {
    if (job_lacks_raft(job))
        console_say("Warning: there is no raft, since it lies only under supports that stand on the plate, "
                    "clear of the part. A greater lift puts the part on supports and a raft.");
    say_trapped(job, shift);
    if (job->summary.unreachable_contacts)
        console_say("Contacts left without a beam: %zu.", job->summary.unreachable_contacts);
    if (job->stopped_in != STAGE_DONE)
        console_say(
            "This result was saved from a search that was stopped early. Another --seed runs a whole one.");
    say_waived(job, shift);
    say_strength(job);
    say_holding(job->holding, shift);
}

static void warn_of_part_once(const Build *build, size_t index) {
    for (size_t i = 0; i < index; i++)
        if (build->parts[i].part == build->parts[index].part)
            return;
    const BuildPart *part = &build->parts[index];
    g_autofree char *lead =
        build->count == 1 && console_subject()
            ? g_strdup("")
            : g_strconcat(build->count > 1 ? build_part_name(part) : part->part->name, ": ", NULL);
    warn_of_part(part->part, lead);
}

void warnings_of_parts(const Build *build) {
    for (size_t i = 0; i < build->count; i++)
        warn_of_part_once(build, i);
}

static bool has_fault(const Job *job, FaultKind kind) {
    for (size_t i = 0; i < job->verdict->count; i++)
        if (job->verdict->faults[i].kind == kind)
            return true;
    return false;
}

static void say_misplaced(const BuildResult *result, bool was_arranged) {
    g_autoptr(GString) names = g_string_new(NULL);
    for (size_t i = 0; i < result->build.count; i++)
        if (build_result_is_misplaced(result, i) &&
            (was_arranged || !has_fault(result->jobs[i], FAULT_TOO_TALL)))
            g_string_append_printf(names, "%s%s", names->len ? ", " : "",
                                   build_part_name(&result->build.parts[i]));
    if (names->len > 0 && was_arranged)
        console_say("There is no room in this build for: %s.", names->str);
    else if (names->len > 0)
        console_say("--arrange looks for a free place for: %s.", names->str);
}

void warnings_of_result(const BuildResult *result, bool had_saved_result, bool was_arranged) {
    const char *outer = console_subject();
    for (size_t i = 0; i < result->build.count; i++) {
        const BuildPart *part = &result->build.parts[i];
        const Job *job = result->jobs[i];
        g_autofree char *subject =
            g_strconcat(outer ? outer : "", outer ? ": " : "", build_part_name(part), NULL);
        bool is_copy = build_result_original(result, i) < i;
        console_set_subject(result->build.count > 1 ? subject : outer);
        if (had_saved_result && !is_copy)
            say_saved_fate(job);
        if (!is_copy)
            warn_of_supports(job, build_part_shift(part));
        if (!is_copy || job->verdict_alone)
            say_faults(job->verdict, build_part_shift(part));
        console_set_subject(outer);
    }
    say_misplaced(result, was_arranged);
}
