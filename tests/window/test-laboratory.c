/* The plot, the timeline and the studies in the window. */
#include "gate.h"
#include "gui/laboratory/chart-view.h"
#include "io/export/report.h"
#include "picture.h"
#include "pipeline/job.h"

static const Series *plotted(Harness *harness, const char *name) {
    const Chart *chart = espalier_chart_view_get_chart(find(harness->window, "history_chart"));
    for (size_t i = 0; i < chart->series.count; i++)
        if (g_strcmp0(chart->series.items[i]->name, name) == 0)
            return chart->series.items[i];
    g_error("There is no series %s", name);
}

static double last_of(const Series *series) {
    g_assert_cmpuint(series->points.count, >, 0);
    return series->points.items[series->points.count - 1].y;
}

static void push(void *ancestor, const char *id) {
    GtkWidget *button = find(ancestor, id);
    g_assert_true(gtk_widget_is_sensitive(button) && gtk_widget_is_visible(button));
    g_signal_emit_by_name(button, "clicked");
}

static const Job *open_slab(Harness *harness, const char *lift_mm, double side_mm) {
    type_setting(harness, "lift", lift_mm);
    act(harness, "app.open", specimen_slab("slab.stl", side_mm));
    return await_result(harness);
}

static void test_plot_and_history(Harness *harness) {
    Summary first = open_slab(harness, "8", 6)->summary;
    /* No chart is made until the panel is shown. */
    g_assert_null(espalier_chart_view_get_chart(find(harness->window, "history_chart")));
    act(harness, "win.show-history", NULL);
    WAIT_UNTIL(gtk_widget_get_mapped(find(harness->window, "history_panel")));
    g_assert_cmpuint(plotted(harness, "Worst")->points.count, ==, first.generations);
    g_assert_cmpfloat_with_epsilon(last_of(plotted(harness, "Best")), first.lattice_length_mm, 1e-6);
    g_assert_cmpuint(plotted(harness, "Earlier run")->points.count, ==, 0);
    g_autofree char *gap =
        g_strdup_printf("within %.1f%% of the best possible on this lattice", summary_gap_percent(&first));
    assert_contains(text_of(harness, "detail"),
                    summary_gap_percent(&first) > 0 ? gap : "to the best possible");
    g_autofree char *space = g_strdup_printf("10%.0f", first.reduced_space.switch_node_log10);
    g_assert_cmpstr(text_of(harness, "reduced_switch"), ==, space);
    g_assert_true(report_write_history(await_result(harness), scratch_path("expected.csv"), NULL));
    g_assert_true(
        files_equal(export_as(harness, "history.csv", OUTPUT_HISTORY), scratch_path("expected.csv")));

    gate_hold_in(STAGE_EVOLVE);
    type_setting(harness, "lift", "10");
    WAIT_UNTIL(gate_is_holding() &&
               espalier_document_get_history(harness->document).lower_bound_mm > first.lower_bound_mm);
    g_assert_cmpint(status_of(harness).state, ==, STATE_RUNNING);
    g_assert_cmpfloat(last_of(plotted(harness, "Bound")), >, first.lower_bound_mm);
    g_assert_cmpfloat_with_epsilon(last_of(plotted(harness, "Earlier run")), first.lattice_length_mm, 1e-6);

    open_slab(harness, "8", 3);
    g_assert_cmpuint(plotted(harness, "Earlier run")->points.count, ==, 0);
}

static void test_replay(Harness *harness) {
    act(harness, "win.show-history", NULL);
    const Job *job = open_slab(harness, "8", 6);
    Picture result = picture_take(harness);
    GtkRange *timeline = find(harness->window, "timeline");
    gtk_range_set_value(timeline, 0);
    g_assert_cmpstr(text_of(harness, "moment"), ==, "Generation 0");
    g_assert_cmpuint(picture_take(harness).lattice, >, result.lattice);
    g_assert_true(espalier_document_get_result(harness->document) == job);

    size_t frames = espalier_document_get_replay(harness->document).count;
    gtk_range_set_value(timeline, (double)frames - 1);
    g_assert_cmpuint(espalier_document_get_replay(harness->document).generation, ==,
                     job->summary.generations);
    push(harness->window, "play");
    WAIT_UNTIL(g_str_equal(text_of(harness, "moment"), "Result"));
    g_assert_cmpuint(picture_take(harness).hash, ==, result.hash);

    /* A change after the pruning ends the replay, but keeps the timeline. */
    push(harness->window, "play");
    type_setting(harness, "bite", "0.2");
    job = await_result(harness);
    g_assert_true(espalier_document_get_scene(harness->document)->job == job);
    g_assert_cmpuint(espalier_document_get_replay(harness->document).count, ==, frames);
    push(harness->window, "play"); /* the window closes with this under way */
}

static void *study_page(Harness *harness, const char *name, const char *id) {
    act(harness, "win.laboratory", name);
    return find(dialog_of(harness->window), id);
}

static GtkWidget *await_outcome(void *page) {
    WAIT_UNTIL(gtk_widget_get_visible(find(page, "start")));
    return adw_bin_get_child(find(page, "outcome"));
}

static const char *cell_text(void *table, int column, int row) {
    return gtk_label_get_text(GTK_LABEL(gtk_grid_get_child_at(table, column, row)));
}

static void test_tune_cancel_and_apply(Harness *harness) {
    open_slab(harness, "3", 2);
    void *page = study_page(harness, "tuning", "tuning_page");
    push(page, "start");
    push(page, "cancel");
    g_assert_null(await_outcome(page));
    g_assert_cmpstr(gtk_label_get_text(find(page, "note")), ==, "");

    push(page, "start");
    void *table = find(await_outcome(page), "effects_table");
    push(page, "apply");
    int population = await_result(harness)->settings.population;
    g_assert_cmpint(espalier_document_get_settings(harness->document)->population, ==, population);
    g_autofree char *best = g_strdup_printf("%d (best)", population);
    assert_contains(cell_text(table, (int)g_bit_storage((gulong)population) - 2, 4), best);
    g_assert_false(gtk_widget_is_sensitive(find(page, "apply")));

    type_setting(harness, "lift", "0");
    assert_contains(gtk_label_get_text(find(page, "note")), "have changed");
    push(study_page(harness, "tuning", "tuning_page"), "start");
    await_outcome(page);
    assert_contains(gtk_label_get_text(find(page, "note")), "nothing to tune");
    open_slab(harness, "3", 3);
    g_assert_null(await_outcome(page));
    push(page, "start"); /* the window closes with this under way */
}

static void test_sweeps(Harness *harness) {
    g_autofree char *volume = g_strdup_printf("%.1f mm³", open_slab(harness, "3", 1)->summary.volume_mm3);
    void *page = study_page(harness, "sweeps", "sweeps_page");
    push(page, "start");
    void *table = find(await_outcome(page), "angle");
    g_assert_cmpstr(cell_text(table, 0, 3), ==, "45°");
    g_assert_cmpstr(cell_text(table, 1, 3), ==, volume);
}

static void test_trade(Harness *harness) {
    act(harness, "win.change-settings", "effort=quick reach=1.5 sturdiness=true");
    open_slab(harness, "8", 5);
    void *page = study_page(harness, "trade", "trade_page");
    push(page, "start");
    void *outcome = await_outcome(page), *chart = find(outcome, "trade_chart");
    const Series *designs = espalier_chart_view_get_chart(chart)->series.items[0];
    Xy stiffest = designs->points.items[designs->points.count - 1];
    WAIT_UNTIL(espalier_chart_view_locate(chart, stiffest).x > 0);
    Xy at = espalier_chart_view_locate(chart, stiffest);
    g_signal_emit_by_name(controller_of(chart, GTK_TYPE_GESTURE_CLICK), "released", 1, at.x + 3, at.y - 3);
    const Job *job = await_result(harness);
    g_assert_true(job->settings.anchoring);
    g_assert_cmpfloat(job->summary.volume_mm3, ==, stiffest.y);
    g_assert_cmpfloat(job->simulation->figures.warp_mm, ==, stiffest.x);

    assert_contains(gtk_label_get_text(find(study_page(harness, "trade", "trade_page"), "note")),
                    "Click a design");
    push(outcome, "apply_design");
    g_assert_cmpfloat(await_result(harness)->summary.volume_mm3, ==, designs->points.items[0].y);
}

int main(int argc, char **argv) {
    harness_init(&argc, &argv);
    harness_add("/laboratory/plot-and-history", test_plot_and_history);
    harness_add("/laboratory/replay", test_replay);
    harness_add("/laboratory/tune-cancel-and-apply", test_tune_cancel_and_apply);
    harness_add("/laboratory/sweeps", test_sweeps);
    harness_add("/laboratory/trade", test_trade);
    return g_test_run();
}
