#include "summary.h"

#include "base/number.h"
#include "console.h"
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
static void print_risks(const Job *job, Vec3 shift) {
    static const char *const names[RISK_KIND_COUNT] = {
        [RISK_UNHELD] = "A body is not held down",   [RISK_WARP] = "The warp is over its limit, most of all",
        [RISK_TORN_BEAM] = "The worst beam tears",   [RISK_TORN_JOINT] = "The worst tip or foot pulls off",
        [RISK_RECOATER] = "The recoater may strike", [RISK_HOT_SPOT] = "The worst hot spot is"};
    const Simulation *simulation = job->simulation;
    for (size_t i = 0; i < simulation->risks.count;
         i += simulation->figures.risks[simulation->risks.items[i].kind]) {
        g_autofree char *place = number_point_text(vec_add(simulation->risks.items[i].at, shift));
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

static void print_figures(const BuildResult *result) {
    const Job *worst = result->jobs[build_result_worst(result)];
    Summary totals = build_result_totals(result);
    const Summary *summary = &totals;
    if (job_verified(worst) && summary->contacts == 0) {
        const char *none =
            result->build.count > 1 ? "the parts need no supports" : "the part needs no supports";
        printf("%s: %s.\n", answers_headline(worst),
               worst->verdict->waived_count ? "no supports, by your choice" : none);
        return;
    }
    bool has_columns = summary->columns + summary->posts > 0;
    printf("%s: %.1f mm3 of supports; %s %zu, feet on the part %zu, faults %zu.\n", answers_headline(worst),
           summary->volume_mm3, has_columns ? "columns" : "contacts", summary->contacts,
           summary->feet_on_part, build_result_count_faults(result));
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
}

static void print_parts(const BuildResult *result) {
    printf("%-17s%12s%10s%10s%9s  %s\n", "Result", "Volume, mm3", "Contacts", "At x, mm", "y, mm", "Part");
    for (size_t i = 0; i < result->build.count; i++) {
        const Job *job = result->jobs[i];
        Vec3 at = vec_add(box_centre(mesh_bounds(job->placed)), build_part_shift(&result->build.parts[i]));
        g_autofree char *name = console_printable(build_part_name(&result->build.parts[i]));
        printf("%-17s%12.1f%10zu%10.1f%9.1f  %s\n", answers_headline(job), job->summary.volume_mm3,
               job->summary.contacts, at.x, at.y, name);
    }
    putchar('\n');
}

/* On a plate, each is the worst among the parts, and names that part unless it is a yes. */
static void print_answers(const BuildResult *result) {
    for (Question question = 0; question < QUESTION_COUNT; question++) {
        size_t worst = build_result_worst_for(result, question);
        Answer answer = answer_to(question, result->jobs[worst]);
        g_autofree char *name = console_printable(build_part_name(&result->build.parts[worst]));
        bool is_named = result->build.count > 1 && answer.reply != REPLY_YES;
        printf("%-24s %s. %s%s%s\n", question_text(question), reply_text(answer.reply), is_named ? name : "",
               is_named ? ": " : "", answer.reason);
    }
}

void summary_print(const BuildResult *result) {
    if (result->build.count > 1)
        print_parts(result);
    print_figures(result);
    for (size_t i = 0; i < result->build.count; i++) {
        const Job *job = result->jobs[i];
        if (!simulation_has_figures(job->simulation) || build_result_original(result, i) < i)
            continue;
        g_autofree char *name = console_printable(build_part_name(&result->build.parts[i]));
        if (result->build.count > 1)
            printf("%s: ", name);
        print_simulation(job->simulation);
        print_risks(job, build_part_shift(&result->build.parts[i]));
    }
    print_answers(result);
}
