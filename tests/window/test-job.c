/* The main job in the window: open, watch, adjust, stop, resume, export, close. */
#include "gate.h"
#include "gui/window/memory.h"
#include "picture.h"

static void assert_summary_shows(Harness *harness, const Job *job) {
    g_autofree char *volume = g_strdup_printf("%.1f mm³", job->summary.volume_mm3);
    g_autofree char *contacts = g_strdup_printf("%zu", job->summary.contacts);
    g_assert_true(job_verified(job));
    g_assert_cmpstr(text_of(harness, "verdict"), ==, job->strength->weak_trees ? "May not hold" : "Verified");
    g_assert_cmpstr(text_of(harness, "volume"), ==, volume);
    g_assert_cmpstr(text_of(harness, "contacts"), ==, contacts);
}

static void assert_no_result(Harness *harness) {
    g_assert_null(espalier_document_get_result(harness->document));
    g_assert_cmpstr(text_of(harness, "verdict"), !=, "Verified");
    g_assert_cmpstr(text_of(harness, "volume"), ==, "–");
}

static void run_sample(Harness *harness, GdkGLAPI api) {
    picture_choose_api(harness, api);
    type_setting(harness, "reach", "1.5");
    g_signal_emit_by_name(find(harness->window, "sample_bracket"), "activate");
    g_autoptr(Job) first = job_copy(await_result(harness));
    assert_summary_shows(harness, first);
    g_assert_cmpstr(gtk_window_get_title(GTK_WINDOW(harness->window)), ==, "bracket.stl");
    Picture thin = picture_take(harness);
    g_assert_cmpint(gdk_gl_context_get_api(gtk_gl_area_get_context(find(harness->window, "viewport"))), ==,
                    api);
    g_assert_cmpuint(thin.part, >, 10000);
    g_assert_cmpuint(thin.overhang, >, 1500);
    g_assert_cmpuint(thin.support, >, 1500);
    g_assert_cmpuint(thin.contact, >, 50);
    g_assert_cmpuint(thin.lattice + thin.trapped + thin.fault, ==, 0);

    /* The stop comes before the main loop has started the run, so it cannot come too late. */
    slide_setting(harness, "beam_diameter", 1);
    assert_no_result(harness);
    act(harness, "win.stop", NULL);
    g_autoptr(Job) stopped = job_copy(await_result(harness));
    g_assert_cmpint(stopped->stopped_in, <, STAGE_DONE);
    g_assert_true(stopped->placed == first->placed);
    assert_summary_shows(harness, stopped);
    assert_contains(text_of(harness, "detail"), "Stopped");

    act(harness, "win.run-again", NULL);
    assert_no_result(harness);
    const char *path = export_as(harness, "OUT.STL", OUTPUT_BOTH);
    const Job *resumed = await_result(harness);
    g_assert_cmpint(resumed->stopped_in, ==, STAGE_DONE);
    g_assert_true(resumed->placed == stopped->placed);
    g_assert_cmpfloat(resumed->settings.beam_diameter_mm, ==, 1);
    g_assert_cmpfloat(resumed->summary.volume_mm3, <, stopped->summary.volume_mm3);
    assert_summary_shows(harness, resumed);
    g_assert_cmpuint(stl_triangle_count(path), ==,
                     resumed->placed->face_count + resumed->supports->mesh->face_count);
    g_assert_cmpfloat(stl_bounds(path).low.z, ==, 0);
    g_assert_cmpuint(picture_take(harness).support, >, thin.support * 5 / 4);
}

static void test_sample_on_desktop_gl(Harness *harness) {
    run_sample(harness, GDK_GL_API_GL);
}

static void test_sample_on_gles(Harness *harness) {
    run_sample(harness, GDK_GL_API_GLES);
}

static bool shows_preview_of(Harness *harness, Stage stage) {
    const Scene *scene = espalier_document_get_scene(harness->document);
    return status_of(harness).stage == stage && scene && scene->arrays[ARRAY_SUPPORTS];
}

static void open_and_hold_in(Harness *harness, Stage stage) {
    gate_hold_in(stage);
    type_setting(harness, "lift", "10");
    act(harness, "app.open", specimen_slab("slab.stl", 8));
    WAIT_UNTIL(gate_is_holding() && shows_preview_of(harness, stage));
}

static void test_stop_in_each_search(Harness *harness) {
    const Stage searches[] = {STAGE_CONTACTS, STAGE_EVOLVE, STAGE_REFINE};
    for (size_t i = 0; i < G_N_ELEMENTS(searches); i++) {
        open_and_hold_in(harness, searches[i]);
        Picture searching = picture_take(harness);
        g_assert_cmpuint(searching.support, >, 2000);
        if (searches[i] == STAGE_EVOLVE)
            g_assert_cmpuint(searching.lattice, >, 200);
        else
            g_assert_cmpuint(searching.lattice, ==, 0);
        assert_no_result(harness);

        act(harness, "win.stop", NULL);
        const Job *job = await_result(harness);
        g_assert_cmpint(job->stopped_in, ==, searches[i]);
        assert_summary_shows(harness, job);
        g_assert_cmpuint(picture_take(harness).lattice, ==, 0);
    }
}

static void test_change_in_mid_search(Harness *harness) {
    open_and_hold_in(harness, STAGE_EVOLVE);
    g_autoptr(Job) searching = job_copy(espalier_document_get_scene(harness->document)->job);
    slide_setting(harness, "population", 4);
    slide_setting(harness, "stall_limit", 2);
    const char *changed = export_as(harness, "changed.stl", OUTPUT_BOTH);
    g_autoptr(Job) job = job_copy(await_result(harness));
    g_assert_cmpint(job->settings.stall_limit, ==, 2);
    g_assert_true(job->lattice == searching->lattice);

    /* A fresh run, paced for the eye, gives the same bytes as the one pieced together. */
    g_object_set(gtk_settings_get_default(), "gtk-enable-animations", TRUE, NULL);
    act(harness, "win.run-again", NULL);
    const char *fresh = export_as(harness, "fresh.stl", OUTPUT_BOTH);
    g_assert_true(await_result(harness)->lattice != job->lattice);
    g_assert_true(files_equal(changed, fresh));
}

static void test_close_in_mid_search(Harness *harness) {
    open_and_hold_in(harness, STAGE_EVOLVE);
    const char *path = scratch_path("unfinished.stl");
    act(harness, "app.export", path);
    g_assert_true(status_of(harness).export_waits);
    gtk_window_close(GTK_WINDOW(harness->window));
    WAIT_UNTIL(!harness->window);
    g_assert_cmpint(status_of(harness).state, !=, STATE_RUNNING);
    g_assert_cmpuint(harness->failures, ==, 0);
    g_assert_false(g_file_test(path, G_FILE_TEST_EXISTS));
}

static void test_which_runs_are_paced(Harness *harness) {
    act(harness, "app.open", specimen_slab("slab.stl", 4));
    await_result(harness);
    g_assert_false(status_of(harness).paced);
    g_object_set(gtk_settings_get_default(), "gtk-enable-animations", TRUE, NULL);
    act(harness, "win.run-again", NULL);
    g_assert_true(status_of(harness).paced);
    slide_setting(harness, "angle", 40);
    g_assert_false(status_of(harness).paced);
    act(harness, "app.open", specimen_slab("other.stl", 4));
    await_result(harness);
    g_assert_true(status_of(harness).paced);
}

static void test_trapped_supports(Harness *harness) {
    const char *cavity = specimen_cavity("cavity.stl");
    type_setting(harness, "lift", "0");
    act(harness, "app.open", cavity);
    g_autofree char *count =
        g_strdup_printf("%zu contacts are trapped", await_result(harness)->summary.contacts);
    assert_contains(text_of(harness, "trapped"), count);
    g_assert_true(gtk_widget_is_visible(find(harness->window, "trapped")));
    Picture trapped = picture_take(harness);
    g_assert_cmpuint(trapped.trapped, >, 2000);
    g_assert_cmpuint(trapped.support + trapped.fault, ==, 0);

    act(harness, "win.leave-out-sealed", NULL);
    GtkWidget *toggle = adw_action_row_get_activatable_widget(find(harness->window, "cavity_supports"));
    g_assert_false(gtk_switch_get_active(GTK_SWITCH(toggle)));
    g_assert_true(job_verified(await_result(harness)));
    assert_contains(text_of(harness, "blocked"), "left unheld by your choice");
    g_assert_cmpuint(picture_take(harness).trapped, ==, 0);

    act(harness, "win.change-settings", "cavity_supports=true plate_only=true");
    g_assert_false(job_verified(await_result(harness)));
    g_assert_cmpstr(text_of(harness, "verdict"), ==, "Not verified");
    g_autofree char *fault = fault_describe(await_result(harness)->verdict->faults);
    assert_contains(text_of(harness, "faults"), fault);
    assert_contains(text_of(harness, "unreachable"), "unreachable");
    Picture faulty = picture_take(harness);
    g_assert_cmpuint(faulty.trapped, ==, 0);
    g_assert_cmpuint(faulty.fault, >, 20);

    const char *path = export_as(harness, "faulty.stl", OUTPUT_BOTH);
    assert_contains(message_of(harness), "faulty.stl, but it is not verified");
    g_assert_cmpuint(stl_triangle_count(path), ==, BOX_TRIANGLES + BOX_TRIANGLES);
}

static bool has_style(Harness *harness, const char *id, const char *style) {
    return gtk_widget_has_css_class(find(harness->window, id), style);
}

static void test_answers_and_cure(Harness *harness) {
    act(harness, "win.change-settings", "effort=quick material=resin lift=60");
    act(harness, "app.open", specimen_slab("slab.stl", 2));
    g_assert_true(job_verified(await_result(harness)));
    g_assert_cmpstr(text_of(harness, "verdict"), ==, "May not hold");
    g_assert_true(has_style(harness, "supports_hold", "error"));
    g_assert_false(has_style(harness, "overhangs_held", "success") ||
                   has_style(harness, "overhangs_held", "error"));

    gtk_expander_set_expanded(find(find(harness->window, "findings"), "expander"), TRUE);
    g_signal_emit_by_name(find(harness->window, "cure"), "clicked");
    g_assert_true(await_result(harness)->settings.sturdiness);
    g_assert_cmpstr(text_of(harness, "verdict"), ==, "Verified");
    g_assert_true(has_style(harness, "overhangs_held", "success") &&
                  has_style(harness, "supports_hold", "success"));
    g_assert_true(has_style(harness, "supports_come_off", "success"));

    act(harness, "win.change-settings", "lift=5 reach=none");
    assert_contains(message_of(harness), "reach");
    g_assert_cmpfloat(espalier_document_get_settings(harness->document)->lift_mm, ==, 60);
}

static void test_first_preset(Harness *harness) {
    g_autoptr(GSettings) memory = memory_new();
    g_settings_reset(memory, "preset");
    harness_start_again(harness);
    g_assert_cmpstr(text_of(harness, "preset_name"), ==, "Metal, anchored");
    g_assert_true(espalier_document_load_preset(harness->document, "sla"));
    harness_start_again(harness);
    g_assert_cmpstr(text_of(harness, "preset_name"), ==, "Resin");
    g_settings_set_string(memory, "preset", scratch_path("gone.json"));
    harness_start_again(harness);
    g_assert_true(espalier_document_get_settings(harness->document)->anchoring);
}

int main(int argc, char **argv) {
    harness_init(&argc, &argv);
    harness_add("/job/sample/gl", test_sample_on_desktop_gl);
    harness_add("/job/sample/gles", test_sample_on_gles);
    harness_add("/job/mid-search/stop", test_stop_in_each_search);
    harness_add("/job/mid-search/change", test_change_in_mid_search);
    harness_add("/job/mid-search/close", test_close_in_mid_search);
    harness_add("/job/pacing", test_which_runs_are_paced);
    harness_add("/job/trapped", test_trapped_supports);
    harness_add("/job/answers-and-cure", test_answers_and_cure);
    harness_add("/job/first-preset", test_first_preset);
    return g_test_run();
}
