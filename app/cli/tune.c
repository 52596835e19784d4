/* `espalier-cli tune` finds the genetic algorithm's best settings, sweeps the beam diameter and the angle, or
 * shows the trade of volume against warp. */
#include "chart/layout.h"
#include "chart/plots.h"
#include "commands.h"
#include "io/export/studies.h"
#include "io/output.h"
#include "model/settings.h"
#include "pipeline/sweep.h"
#include "pipeline/tuning.h"
#include "runner.h"

#include <stdio.h>

/* The tables for standard output. Free each with g_free. */

static char *tuning_table(const Tuning *tuning) {
    GString *text =
        g_string_new("Main effects, as shares of the mean of all experiments; * marks the best level.\n\n");
    g_string_append_printf(text, "%-23s%-14s%9s%9s\n", "Factor", "Level", "Length", "Time");
    for (int k = 0; k < FACTORS; k++) {
        const Factor *factor = &tuning->factors[k];
        const Effects *effects = &tuning->effects[k];
        for (int level = 0; level < factor->level_count; level++) {
            g_autofree char *name = setting_value_text(factor->info, factor->values[level]);
            g_string_append_printf(text, "%-23s%-14s%8.2f%%%8.0f%%%s\n", level ? "" : factor->info->key, name,
                                   100 * effects->length[level], 100 * effects->time[level],
                                   level == effects->best_level ? " *" : "");
        }
    }
    g_string_append_printf(text,
                           "\nAs given:     %.1f mm in %.3f s\nBest levels:  %.1f mm in %.3f s\n"
                           "Lower bound:  %.1f mm\nAll runs took %.1f s of CPU time.\n",
                           tuning->before.length_mm, tuning->before.time_s, tuning->after.length_mm,
                           tuning->after.time_s, tuning->lower_bound_mm, tuning->cpu_time_s);
    if (tuning->after.length_mm > tuning->before.length_mm)
        g_string_append(text, "Together, the best levels did worse than the settings as given.\n");
    return g_string_free(text, FALSE);
}

static char *sweeps_table(const Sweeps *sweeps) {
    GString *text = g_string_new("");
    for (const Sweep *sweep = sweeps->sweeps; sweep < sweeps->sweeps + SWEEPS; sweep++) {
        g_string_append_printf(text, "%s%13s  Volume (mm3)  Contacts  Verified\n", text->len ? "\n" : "",
                               sweep->info->key);
        for (const SweepPoint *point = sweep->points; point < sweep->points + SWEEP_POINTS; point++)
            g_string_append_printf(text, "%13g%14.1f%10zu  %s\n", point->value, point->volume_mm3,
                                   point->contacts, point->verified ? "yes" : "no");
    }
    return g_string_free(text, FALSE);
}

static char *trade_table(const Trade *trade) {
    GString *text =
        g_string_new("Volume (mm3)  Warp (mm)  Worst pull  Torn beams  Result             --set\n");
    for (const TradeDesign *design = trade->designs; design < trade->designs + trade->count; design++) {
        g_string_append_printf(text, "%12.1f%11.3f%12.2f%12zu  %-19s", design->volume_mm3, design->warp_mm,
                               design->worst_pull, design->torn_beams, design->headline);
        if (design->anchoring)
            g_string_append_printf(text, "anchoring=true max_warp=%g\n", design->max_warp_mm);
        else
            g_string_append(text, "anchoring=false\n");
    }
    g_string_append(text, "\nWarp and pull are a simulation's estimates. A max_warp of 0 is automatic.\n");
    return g_string_free(text, FALSE);
}

/* The command. */

enum {
    OUT_CSV,
    OUT_SVG,
    OUT_PRESET,
    OUT_REPORT,
    OUT_COUNT,
};

typedef struct {
    char *paths[OUT_COUNT]; /* NULL where not given */
    char *texts[OUT_COUNT]; /* the contents of the outputs */
    char *table;
    gboolean sweeps, trades;
    const char *input;
    JobOptions options;
    Runner runner;
    JobRequest request;
} Study;

static void study_clear(Study *study) {
    for (int i = 0; i < OUT_COUNT; i++) {
        g_free(study->paths[i]);
        g_free(study->texts[i]);
    }
    g_free(study->table);
    job_options_clear(&study->options);
    runner_clear(&study->runner);
    job_request_clear(&study->request);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Study, study_clear)

static bool parse(Study *study, int argc, char **argv, GError **error) {
    char **paths = study->paths;
    const GOptionEntry entries[] = {
        SWITCH_OPTION("sweeps", &study->sweeps, "Instead, sweep volume against beam diameter and angle"),
        SWITCH_OPTION("trade", &study->trades, "Instead, list designs from the lightest to the stiffest"),
        TEXT_OPTION("csv", &paths[OUT_CSV], "Write the table", "CSV"),
        TEXT_OPTION("plot", &paths[OUT_SVG], "Write its plot", "SVG"),
        TEXT_OPTION("report", &paths[OUT_REPORT], "Write every figure and setting", "JSON"),
        TEXT_OPTION("preset-out", &paths[OUT_PRESET], "Write the settings with the best levels", "JSON"),
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GOptionContext) context = options_new(
        "FILE", "Finds the genetic algorithm's best settings for a part, in 32 experiments of 5 runs.",
        entries);
    job_options_add(&study->options, context);
    if (!options_parse(context, argc, argv, &study->input, error))
        return false;
    if (study->sweeps && study->trades)
        return options_refuse(error, "--sweeps and --trade are two studies. Ask for one at a time.");
    if ((study->sweeps || study->trades) && paths[OUT_PRESET])
        return options_refuse(error, "%s chooses no levels, so --preset-out has nothing to write.",
                              study->sweeps ? "--sweeps" : "--trade");
    return runner_check_outputs(ONE_FILE(study->input), &study->options, paths, OUT_COUNT, error);
}

static bool tune(Study *study, GError **error) {
    g_autofree Tuning *tuning = tuning_run(&study->request, study->runner.control, error);
    if (!tuning)
        return false;
    g_autoptr(Chart) length = plots_effects(tuning, QUANTITY_LENGTH);
    g_autoptr(Chart) time = plots_effects(tuning, QUANTITY_TIME);
    study->table = tuning_table(tuning);
    study->texts[OUT_CSV] = studies_tuning_csv(tuning);
    study->texts[OUT_SVG] =
        layout_svg(job_request_target(&study->request).part->name, (Chart *[]){length, time}, 2);
    study->texts[OUT_PRESET] = studies_tuning_preset(tuning);
    study->texts[OUT_REPORT] = studies_tuning_json(tuning, job_request_target(&study->request).part->name);
    return true;
}

static bool sweep(Study *study, GError **error) {
    g_autofree Sweeps *sweeps = sweeps_run(&study->request, study->runner.control, error);
    if (!sweeps)
        return false;
    g_autoptr(Chart) by_diameter = plots_sweep(&sweeps->sweeps[0]);
    g_autoptr(Chart) by_angle = plots_sweep(&sweeps->sweeps[1]);
    study->table = sweeps_table(sweeps);
    study->texts[OUT_CSV] = studies_sweeps_csv(sweeps);
    study->texts[OUT_SVG] =
        layout_svg(job_request_target(&study->request).part->name, (Chart *[]){by_diameter, by_angle}, 2);
    study->texts[OUT_REPORT] = studies_sweeps_json(sweeps, job_request_target(&study->request).part->name);
    return true;
}

static bool show_trade(Study *study, GError **error) {
    g_autofree Trade *trade = trade_run(&study->request, study->runner.control, error);
    if (!trade)
        return false;
    const char *name = job_request_target(&study->request).part->name;
    g_autoptr(Chart) chart = plots_trade(trade);
    study->table = trade_table(trade);
    study->texts[OUT_CSV] = studies_trade_csv(trade);
    study->texts[OUT_SVG] = layout_svg(name, &chart, 1);
    study->texts[OUT_REPORT] = studies_trade_json(trade, name);
    return true;
}

Status command_tune(int argc, char **argv) {
    g_auto(Study) study = {0};
    g_autoptr(GError) error = NULL;
    if (!parse(&study, argc, argv, &error) ||
        !runner_open_part(&study.runner, study.input, &study.options, &study.request, &error))
        return console_fail(error);

    study.runner.progress.activity = study.sweeps || study.trades ? "Sweeping" : "Tuning";
    bool done = study.trades ? show_trade(&study, &error) : (study.sweeps ? sweep : tune)(&study, &error);
    progress_line_clear(&study.runner.progress);
    if (!done)
        return console_fail(error);

    /* Print the table first, so that a failed write does not lose minutes of work. */
    if (!options_name_stdout(study.paths, OUT_CSV, OUT_COUNT))
        fputs(study.table, stdout);
    for (int output = OUT_CSV; output < OUT_COUNT; output++)
        if (study.paths[output] && !output_write_text(study.paths[output], study.texts[output], &error))
            return console_fail(error);
    return STATUS_DONE;
}
