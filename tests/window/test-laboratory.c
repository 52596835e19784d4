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
    const double section_mm2 = M_PI * 0.25 * 0.25;
    /* No chart is made until the panel is shown. */
    g_assert_null(espalier_chart_view_get_chart(find(harness->window, "history_chart")));
    act(harness, "win.show-history", NULL);
    WAIT_UNTIL(gtk_widget_get_mapped(find(harness->window, "history_panel")));
    g_assert_cmpuint(plotted(harness, "Worst")->points.count, ==, first.generations);
    g_assert_cmpfloat_with_epsilon(last_of(plotted(harness, "Best")), section_mm2 * first.lattice_length_mm,
                                   1e-6);
    double refined_mm3 = last_of(plotted(harness, "Refining"));
    g_assert_cmpfloat_with_epsilon(refined_mm3, section_mm2 * first.length_mm, 0.02 * refined_mm3);
    g_assert_cmpuint(plotted(harness, "Earlier run")->points.count, ==, 0);
    g_autofree char *gap =
        g_strdup_printf("within %.1f%% of the best possible on this lattice", summary_gap_percent(&first));
    g_assert_null(strstr(text_of(harness, "detail"), "best possible"));
    assert_contains(text_of(harness, "gap"), summary_gap_percent(&first) > 0 ? gap : "to the best possible");
    g_autofree char *space = g_strdup_printf("10%.0f", first.reduced_space.switch_node_log10);
    g_assert_cmpstr(text_of(harness, "reduced_switch"), ==, space);
    g_assert_true(report_write_history(await_result(harness), scratch_path("expected.csv"), NULL));
    g_assert_true(
        files_equal(export_as(harness, "history.csv", OUTPUT_HISTORY), scratch_path("expected.csv")));

    gate_hold_in(STAGE_EVOLVE);
    type_setting(harness, "lift", "14");
    WAIT_UNTIL(gate_is_holding() &&
               espalier_document_get_history(harness->document).lower_bound_mm > first.lower_bound_mm);
    g_assert_cmpint(status_of(harness).state, ==, STATE_RUNNING);
    g_assert_cmpfloat(last_of(plotted(harness, "Bound")), >, section_mm2 * first.lower_bound_mm);
    g_assert_cmpfloat(last_of(plotted(harness, "Earlier run")), ==, refined_mm3);

    open_slab(harness, "8", 3);
    g_assert_cmpuint(plotted(harness, "Earlier run")->points.count, ==, 0);
}

static void test_replay(Harness *harness) {
    act(harness, "win.show-history", NULL);
    const Job *job = open_slab(harness, "8", 6);
    Picture result = picture_take(harness);
    GtkRange *timeline = find(harness->window, "timeline");
    gtk_range_set_value(timeline, 0);
    g_assert_cmpuint(picture_take(harness).lattice, >, result.lattice);
    g_assert_true(espalier_document_get_result(harness->document) == job);
    const char *const moments[] = {"Whole lattice", "Pre-optimized", "Best paths", "Generation 1"};
    size_t lines_before = SIZE_MAX;
    for (size_t i = 0; i < G_N_ELEMENTS(moments); i++) {
        gtk_range_set_value(timeline, (double)i);
        g_assert_cmpstr(text_of(harness, "moment"), ==, moments[i]);
        size_t lines =
            g_bytes_get_size(espalier_document_get_scene(harness->document)->arrays[ARRAY_LATTICE]);
        g_assert_cmpuint(lines, <, lines_before);
        lines_before = lines;
    }

    size_t frames = espalier_document_get_replay(harness->document).count;
    gtk_range_set_value(timeline, (double)frames - 1);
    assert_contains(text_of(harness, "moment"), "Refining");
    g_assert_cmpuint(espalier_document_get_replay(harness->document).moment.plotted_step, ==,
                     run_history_steps(espalier_document_get_history(harness->document)));
    push(harness->window, "play");
    WAIT_UNTIL(g_str_equal(text_of(harness, "moment"), "Result"));
    g_assert_cmpuint(picture_take(harness).hash, ==, result.hash);

    /* A change after the pruning ends the replay, but keeps the timeline. */
    push(harness->window, "play");
    type_setting(harness, "bite", "0.2");
    job = await_result(harness);
    g_assert_true(espalier_document_get_scene(harness->document)->job == job);
    g_assert_cmpuint(espalier_document_get_replay(harness->document).count, ==, frames);

    act(harness, "win.change-settings", "anchoring=true");
    job = await_result(harness);
    gtk_range_set_value(timeline, (double)frames);
    g_assert_cmpstr(text_of(harness, "moment"), ==, "Anchoring 1");
    g_assert_cmpfloat(last_of(plotted(harness, "Anchoring")), >, last_of(plotted(harness, "Refining")));
    g_assert_cmpfloat_with_epsilon(last_of(plotted(harness, "Anchoring")) / job->summary.volume_mm3, 1.2,
                                   0.3);
    push(harness->window, "play"); /* the window closes with this under way */
}

static void test_a_drag_shows_drafts(Harness *harness) {
    open_slab(harness, "8", 6);
    espalier_document_begin_gesture(harness->document);
    gate_hold_in(STAGE_REFINE);
    type_setting(harness, "angle", "50");
    type_setting(harness, "angle", "55");
    WAIT_UNTIL(gate_is_holding());
    const Scene *draft = espalier_document_get_scene(harness->document);
    g_assert_cmpint(status_of(harness).state, ==, STATE_RUNNING);
    g_assert_cmpfloat(draft->job->settings.angle_deg, ==, 55);
    g_assert_cmpint(draft->job->settings.effort, ==, EFFORT_QUICK);
    size_t feet = 0;
    for (size_t i = 0; i < draft->supports->nodes.count; i++)
        feet += draft->supports->nodes.items[i].kind == NODE_PLATE_FOOT;
    g_assert_cmpuint(4 * feet, <, draft->job->contacts->count);

    type_setting(harness, "angle", "60");
    espalier_document_end_gesture(harness->document);
    const Job *job = await_result(harness);
    g_assert_true(espalier_document_get_scene(harness->document)->job == job);
    g_assert_cmpfloat(job->settings.angle_deg, ==, 60);
    g_assert_cmpint(job->settings.effort, ==, espalier_document_get_settings(harness->document)->effort);
    g_assert_true(job_verified(job));
}

static void test_outweighed_sliders_say_so(Harness *harness) {
    open_slab(harness, "3", 2);
    GtkWidget *note = find(find(harness->window, "population"), "outweighed");
    g_assert_true(gtk_widget_get_visible(note));
    g_assert_false(gtk_widget_get_visible(find(find(harness->window, "angle"), "outweighed")));
    act(harness, "win.change-settings", "refine=false");
    g_assert_false(gtk_widget_get_visible(note));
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

static void test_pinned_runs(Harness *harness) {
    const Job *job = open_slab(harness, "8", 6);
    g_autoptr(Supports) pinned = supports_ref(job->supports);
    g_autofree char *volume = g_strdup_printf("%.1f mm³", job->summary.volume_mm3);
    g_assert_cmpfloat(job_seconds(job), >, 0);
    act(harness, "win.pin-run", NULL);
    act(harness, "win.change-settings", "angle=55 simulate=true");
    g_autofree char *warp = g_strdup_printf("%.3f mm", await_result(harness)->simulation->figures.warp_mm);
    act(harness, "win.change-settings", "seed=2");
    act(harness, "win.undo", NULL);
    await_result(harness);

    void *page = study_page(harness, "runs", "runs_page"), *table = find(page, "runs_table");
    g_assert_cmpstr(cell_text(table, 2, 0), ==, "Now");
    g_assert_cmpstr(cell_text(table, 1, 1), ==, volume);
    g_assert_cmpstr(cell_text(table, 1, 2), ==, "Not simulated");
    g_assert_cmpstr(cell_text(table, 2, 2), ==, warp);
    g_assert_cmpstr(cell_text(table, 1, 6), ==, "45°");
    g_assert_cmpstr(cell_text(table, 2, 6), ==, "55°");
    g_assert_cmpstr(cell_text(table, 2, 7), ==, "On");
    push(page, "pin");

    g_signal_emit_by_name(gtk_grid_get_child_at(find(page, "runs_table"), 1, 8), "clicked");
    g_assert_true(await_result(harness)->supports == pinned);
    g_assert_cmpstr(cell_text(find(page, "runs_table"), 1, 0), ==, "Run 1, now");
    g_signal_emit_by_name(gtk_grid_get_child_at(find(page, "runs_table"), 2, 9), "clicked");
    g_assert_null(gtk_grid_get_child_at(find(page, "runs_table"), 2, 0));
    act(harness, "win.undo", NULL);
    g_assert_cmpfloat(await_result(harness)->settings.angle_deg, ==, 55);

    open_slab(harness, "8", 3);
    g_assert_cmpstr(cell_text(find(page, "runs_table"), 1, 0), ==, "Now");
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
    harness_add("/laboratory/drafts", test_a_drag_shows_drafts);
    harness_add("/laboratory/outweighed", test_outweighed_sliders_say_so);
    harness_add("/laboratory/pinned-runs", test_pinned_runs);
    harness_add("/laboratory/tune-cancel-and-apply", test_tune_cancel_and_apply);
    harness_add("/laboratory/sweeps", test_sweeps);
    harness_add("/laboratory/trade", test_trade);
    return g_test_run();
}
