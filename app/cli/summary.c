#include "summary.h"

#include "base/number.h"
#include "pipeline/answers.h"
#include "pipeline/cures.h"

#include <stdio.h>

static char *advice_of(Cure cure) {
    if (cure.kind != CURE_SETTINGS)
        return g_strdup("another pose, as --orient finds");
    g_auto(GStrv) changes = g_strsplit(cure.changes, " ", -1);
    g_autofree char *options = g_strjoinv(" --set ", changes);
    return g_strconcat("--set ", options, NULL);
}

/* Names the worst place of each kind of risk, and what may help. */
static void print_risks(const Job *job) {
    static const char *const names[RISK_KIND_COUNT] = {
        [RISK_UNHELD] = "A body is not held down",   [RISK_WARP] = "The warp is over its limit, most of all",
        [RISK_TORN_BEAM] = "The worst beam tears",   [RISK_TORN_JOINT] = "The worst tip or foot pulls off",
        [RISK_RECOATER] = "The recoater may strike", [RISK_HOT_SPOT] = "The worst hot spot is"};
    const Simulation *simulation = job->simulation;
    for (size_t i = 0; i < simulation->risks.count;
         i += simulation->figures.risks[simulation->risks.items[i].kind]) {
        g_autofree char *place = number_point_text(simulation->risks.items[i].at);
        g_autofree char *advice = advice_of(cure_for_risk(job, &simulation->risks.items[i]));
        printf("  %s at %s. Try %s.\n", names[simulation->risks.items[i].kind], place, advice);
    }
}

static void print_simulation(const Simulation *simulation) {
    const SimulatedFigures *figures = &simulation->figures;
    printf("Estimated by simulation, on %zu voxels of %g mm with a strain of %.5f:\n",
           simulation->voxels->list.count, simulation->voxels->size_mm, simulation->strain);
    printf("  The part warps by %.3f mm on the plate, and by %.3f mm after the cut.\n", figures->warp_mm,
           figures->cut_warp_mm);
    if (figures->warp_limit_mm > 0)
        printf("  The limit on the plate is %.3f mm.\n", figures->warp_limit_mm);
    if (simulation->beams.members.count > 0)
        printf("  The worst pull is %.2f times a beam's strength; beams that tear %zu, tips and feet %zu.\n",
               figures->worst_pull, figures->risks[RISK_TORN_BEAM], figures->risks[RISK_TORN_JOINT]);
    printf("  The top rises by up to %.4f mm a layer toward the recoater%s.\n", figures->recoater_rise_mm,
           figures->risks[RISK_RECOATER] ? ", which is over the limit" : "");
    printf("  The hottest place runs %.1f times as hot as solid metal would%s.\n", figures->overheating,
           figures->risks[RISK_HOT_SPOT] ? ", which is over the limit" : "");
}

static void print_figures(const Job *job) {
    const Summary *summary = &job->summary;
    if (job_verified(job) && job->supports->mesh->face_count == 0) {
        printf("%s: %s.\n", answers_headline(job),
               job->verdict->waived_count ? "no supports, by your choice" : "the part needs no supports");
        return;
    }
    bool has_columns = supports_count_columns(job->supports) > 0;
    printf("%s: %.1f mm3 of supports; %s %zu, feet on the part %zu, faults %zu.\n", answers_headline(job),
           summary->volume_mm3, has_columns ? "columns" : "contacts", summary->contacts,
           summary->feet_on_part, job->verdict->count);
    printf("They weigh %.2f g, and their material costs %.2f.\n", summary->mass_g, summary->cost);
    printf("They leave %.1f mm2 of marks on the part.\n", summary->marks_mm2);
    if (summary->self_supporting_mm2 > 0)
        printf("%.1f mm2 of the overhang supports itself.\n", summary->self_supporting_mm2);
    if (has_columns && summary->volume_mm3 < summary->block_volume_mm3)
        printf("They take %.0f%% less than a solid block.\n",
               100 * (1 - summary->volume_mm3 / summary->block_volume_mm3));
    if (summary->too_low_mm2 >= 0.5)
        printf("%.0f mm2 of the overhang is too low for the ratio; --report lists those columns.\n",
               summary->too_low_mm2);
    double gap = summary_gap_percent(summary);
    if (gap > 0)
        printf("The pruning came within %.1f%% of the best possible on this lattice.\n", gap);
    else if (gap == 0)
        puts("The pruning is the best possible on this lattice.");
}

static void print_answers(const Job *job) {
    for (Question question = 0; question < QUESTION_COUNT; question++) {
        Answer answer = answer_to(question, job);
        printf("%-24s %s. %s\n", question_text(question), reply_text(answer.reply), answer.reason);
    }
}

void summary_print(const Job *job) {
    print_figures(job);
    if (simulation_has_figures(job->simulation)) {
        print_simulation(job->simulation);
        print_risks(job);
    }
    print_answers(job);
}
