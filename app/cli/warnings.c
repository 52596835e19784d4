#include "warnings.h"

#include "base/number.h"
#include "console.h"
#include "model/material.h"

enum {
    FAULTS_NAMED_OF_A_KIND = 5
};

void warn_of_part(const Part *part) {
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

static void say_blocked(const Verdict *verdict) {
    if (verdict->waived_count == 0)
        return;
    g_autofree char *place = number_point_text(verdict->waived[0].at);
    console_say("Left without supports by your choice, under paint: %.1f mm2 of overhang; places %zu, the "
                "first at %s.",
                verdict->blocked_mm2, verdict->waived_count, place);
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

void warn_of_result(const Job *job) {
    if (job->summary.sealed_contacts)
        console_say("Warning: contacts sealed in a cavity, whose supports cannot be removed: %zu. "
                    "--set cavity_supports=false leaves them out.",
                    job->summary.sealed_contacts);
    if (job->summary.unreachable_contacts)
        console_say("Contacts left without a beam: %zu.", job->summary.unreachable_contacts);
    if (job->stopped_in != STAGE_DONE)
        console_say(
            "This result was saved from a search that was stopped early. Another --seed runs a whole one.");
    say_blocked(job->verdict);
    say_strength(job);
    say_faults(job->verdict);
}
