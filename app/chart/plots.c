#include "chart/plots.h"

#include "model/settings.h"

#include <glib/gi18n.h>

/* A longer history is sampled evenly. */
#define MOST_HISTORY_POINTS 1000

static double volume_at_mm3(RunHistory history, size_t index, size_t member_offset) {
    if (index < history.count)
        return history.section_mm2 *
               *(const double *)((const char *)&history.generations[index] + member_offset);
    index -= history.count;
    return index < history.refinement.count ? history.refinement.mm3[index]
                                            : history.anchoring.mm3[index - history.refinement.count];
}

/* Adds the steps from `first` to before `end`, counted from 0. The member of Generation is at that offset. */
static void add_history(Series *series, RunHistory history, size_t first, size_t end, size_t member_offset) {
    size_t count = MIN(end - first, MOST_HISTORY_POINTS);
    for (size_t i = 0; i < count; i++) {
        size_t index = first + i * (end - first - 1) / MAX(count - 1, 1);
        LIST_ADD(&series->points, (Xy){(double)index + 1, volume_at_mm3(history, index, member_offset)});
    }
}

static void add_level_line(Series *series, double from_x, double to_x, double y) {
    LIST_ADD(&series->points, (Xy){from_x, y});
    LIST_ADD(&series->points, (Xy){to_x, y});
}

/* A later search's line starts where the one before has ended. */
static void add_rounds(Chart *chart, const char *name, Ink ink, RunHistory history, size_t first,
                       size_t count) {
    if (count > 0)
        add_history(chart_add_series(chart, name, ink, TRACE_LINE), history, first - (first > 0),
                    first + count, offsetof(Generation, best_mm));
}

Chart *plots_history(RunHistory history, RunHistory earlier, size_t marked) {
    const size_t best = offsetof(Generation, best_mm), bred = history.count;
    Chart *chart = chart_new();
    chart->title = _("Beams (mm³) by step");
    chart->x_is_whole = true;
    add_history(chart_add_series(chart, _("Earlier run"), INK_GREY, TRACE_LINE), earlier, 0,
                run_history_steps(earlier), best);
    if (history.lower_bound_mm > 0)
        add_level_line(chart_add_series(chart, _("Bound"), INK_GREEN, TRACE_DASHES), 1, (double)MAX(bred, 2),
                       history.lower_bound_mm * history.section_mm2);
    add_history(chart_add_series(chart, _("Worst"), INK_ORANGE, TRACE_LINE), history, 0, bred,
                offsetof(Generation, worst_mm));
    add_history(chart_add_series(chart, _("Mean"), INK_PURPLE, TRACE_LINE), history, 0, bred,
                offsetof(Generation, mean_mm));
    add_history(chart_add_series(chart, _("Best"), INK_BLUE, TRACE_LINE), history, 0, bred, best);
    add_rounds(chart, _("Refining"), INK_TEXT, history, bred, history.refinement.count);
    add_rounds(chart, _("Anchoring"), INK_RED, history, bred + history.refinement.count,
               history.anchoring.count);
    if (marked > 0 && marked <= run_history_steps(history)) {
        Series *ring = chart_add_series(chart, NULL, INK_TEXT, TRACE_RINGS);
        LIST_ADD(&ring->points, (Xy){(double)marked, volume_at_mm3(history, marked - 1, best)});
    }
    return chart;
}

Chart *plots_effects(const Tuning *tuning, Quantity quantity) {
    Chart *chart = chart_new();
    bool of_time = quantity == QUANTITY_TIME;
    chart->title = of_time ? _("Time, in percent of the mean") : _("Lattice length, in percent of the mean");
    Series *mean = chart_add_series(chart, NULL, INK_GREY, TRACE_DASHES);
    Series *best = chart_add_series(chart, _("Best level"), INK_GREEN, TRACE_RINGS);
    for (int k = 0; k < FACTORS; k++) {
        const Factor *factor = &tuning->factors[k];
        const Effects *effects = &tuning->effects[k];
        Series *series = chart_add_series(chart, NULL, of_time ? INK_ORANGE : INK_BLUE, TRACE_DOTTED_LINE);
        double middle = k * (MOST_LEVELS + 1) + (MOST_LEVELS - 1) / 2.0;
        LIST_ADD(&chart->headings, (Label){middle, _(factor->info->label)});
        for (int level = 0; level < factor->level_count; level++) {
            g_autofree char *name =
                g_strdelimit(setting_value_text(factor->info, factor->values[level]), "_", ' ');
            Xy point = {middle + level - (factor->level_count - 1) / 2.0,
                        100 * (of_time ? effects->time : effects->length)[level]};
            LIST_ADD(&series->points, point);
            LIST_ADD(&chart->categories, (Label){point.x, chart_print(chart, "%s", name)});
            if (level == effects->best_level)
                LIST_ADD(&best->points, point);
        }
    }
    add_level_line(mean, 0, FACTORS * (MOST_LEVELS + 1) - 2, 100);
    return chart;
}

Chart *plots_sweep(const Sweep *sweep) {
    Chart *chart = chart_new();
    chart->title = _("Support volume (mm³)");
    chart->x_title = chart_print(chart, "%s (%s)", _(sweep->info->label), sweep->info->unit);
    Series *volumes = chart_add_series(chart, NULL, INK_BLUE, TRACE_DOTTED_LINE);
    Series *faulty = chart_add_series(chart, _("Not verified"), INK_RED, TRACE_RINGS);
    for (const SweepPoint *point = sweep->points; point < sweep->points + SWEEP_POINTS; point++) {
        LIST_ADD(&volumes->points, (Xy){point->value, point->volume_mm3});
        if (!point->verified)
            LIST_ADD(&faulty->points, (Xy){point->value, point->volume_mm3});
    }
    return chart;
}

Chart *plots_trade(const Trade *trade) {
    Chart *chart = chart_new();
    chart->title = _("Support volume (mm³)");
    chart->x_title = _("Estimated warp (mm)");
    Series *designs = chart_add_series(chart, NULL, INK_BLUE, TRACE_DOTTED_LINE);
    Series *doubtful = chart_add_series(chart, _("In doubt"), INK_RED, TRACE_RINGS);
    for (const TradeDesign *design = trade->designs; design < trade->designs + trade->count; design++) {
        LIST_ADD(&designs->points, (Xy){design->warp_mm, design->volume_mm3});
        if (!design->is_clear)
            LIST_ADD(&doubtful->points, (Xy){design->warp_mm, design->volume_mm3});
    }
    return chart;
}
