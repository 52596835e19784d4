/* Files and values, good and bad, as they reach the window. */
#include "harness.h"
#include "io/preset.h"

#include <unistd.h>

static const Job *open_slab(Harness *harness) {
    const char *slab = specimen_slab("slab.stl", 8);
    act(harness, "app.open", slab);
    return await_result(harness);
}

static void assert_refused(Harness *harness, const char *action, const char *path, const char *cause) {
    const Job *before = espalier_document_get_result(harness->document);
    unsigned failures = harness->failures;
    act(harness, action, path);
    WAIT_UNTIL(harness->failures > failures);
    g_autofree char *name = g_path_get_basename(path);
    assert_contains(message_of(harness), name);
    assert_contains(message_of(harness), cause);
    g_assert_true(espalier_document_get_result(harness->document) == before);
}

static void test_bad_files(Harness *harness) {
    const char *missing = scratch_path("<b>missing & gone.stl");
    assert_refused(harness, "app.open", missing, "no such file");
    g_assert_cmpstr(gtk_stack_get_visible_child_name(find(harness->window, "pages")), ==, "start");

    open_slab(harness);
    g_assert_cmpstr(message_of(harness), ==, "");
    const char *whole = export_as(harness, "whole.stl", OUTPUT_PART);
    g_autoptr(GBytes) bytes = file_bytes(whole);
    const char *cut = scratch_file("cut.stl", g_bytes_get_data(bytes, NULL), 400);
    const char *blank = scratch_file("blank.stl", "", 0);
    const char *letter = scratch_file("letter.stl", "Dear reader,\n", -1);
    assert_refused(harness, "app.open", missing, "no such file");
    assert_refused(harness, "app.open", cut, "cut off");
    assert_refused(harness, "app.open", blank, "empty");
    assert_refused(harness, "app.open", letter, "not an STL");
    assert_refused(harness, "app.open", specimen_slab("vast.stl", 8e7), "the limit is");
    g_assert_cmpstr(gtk_window_get_title(GTK_WINDOW(harness->window)), ==, "slab.stl");
    g_assert_cmpstr(text_of(harness, "verdict"), ==, "Verified");
}

static void test_bad_values(Harness *harness) {
    const Job *job = open_slab(harness);
    const char *const refused[] = {"95", "-3", "steep", "", "nan"};
    for (size_t i = 0; i < G_N_ELEMENTS(refused); i++) {
        type_setting(harness, "angle", refused[i]);
        g_assert_cmpuint(harness->failures, ==, i + 1);
        assert_contains(message_of(harness), "Overhang angle");
        assert_contains(message_of(harness), "20 to 70");
        g_assert_cmpstr(gtk_editable_get_text(find(find(harness->window, "angle"), "entry")), ==, "45");
        g_assert_true(espalier_document_get_result(harness->document) == job);
    }
    type_setting(harness, "angle", "50,25");
    g_assert_cmpstr(message_of(harness), ==, "");
    g_assert_cmpfloat(await_result(harness)->settings.angle_deg, ==, 50.25);
}

static void test_job_beyond_the_limits(Harness *harness) {
    open_slab(harness);
    type_setting(harness, "reach", "0.1");
    type_setting(harness, "beam_diameter", "0.1");
    act(harness, "app.open", specimen_slab("wide.stl", 900));
    act(harness, "app.export", scratch_path("stale.stl"));
    WAIT_UNTIL(harness->failures == 2);
    assert_contains(message_of(harness), "Nothing was exported");
    assert_contains(text_of(harness, "detail"), "the limit is");
    g_assert_cmpstr(text_of(harness, "verdict"), ==, "No result");
    g_assert_null(espalier_document_get_result(harness->document));
    g_assert_false(g_file_test(scratch_path("stale.stl"), G_FILE_TEST_EXISTS));
    g_assert_true(job_verified(open_slab(harness)));
}

static void test_every_kind_of_control(Harness *harness) {
    const Settings *settings = espalier_document_get_settings(harness->document);
    GtkWidget *cell_size = find(harness->window, "cell_size");
    slide_setting(harness, "reach", 1);
    g_assert_cmpstr(gtk_editable_get_text(find(cell_size, "entry")), ==, "2.5");
    g_assert_cmpfloat(settings->cell_size_mm, ==, 0);
    slide_setting(harness, "cell_size", 3.3);
    g_assert_cmpfloat(settings->cell_size_mm, ==, 3.3);
    g_assert_false(gtk_check_button_get_active(find(cell_size, "automatic")));
    gtk_check_button_set_active(find(cell_size, "automatic"), TRUE);
    g_assert_cmpfloat(settings->cell_size_mm, ==, 0);

    g_signal_emit_by_name(find(find(harness->window, "seed"), "slider"), "move-slider",
                          GTK_SCROLL_STEP_RIGHT);
    g_assert_cmpint(settings->seed, ==, settings_defaults().seed + 1);
    adw_combo_row_set_selected(find(harness->window, "effort"), EFFORT_QUICK);
    adw_action_row_activate(find(harness->window, "plate_only"));
    const Job *job = open_slab(harness);
    g_assert_cmpint(job->settings.effort, ==, EFFORT_QUICK);
    g_assert_true(job->settings.plate_only);

    act(harness, "win.reset-settings", NULL);
    Settings defaults = settings_defaults();
    g_assert_true(preset_load("lpbf-anchored", &defaults, NULL));
    g_assert_cmpint(settings_first_change(&await_result(harness)->settings, &defaults), ==, STAGE_DONE);
    g_assert_cmpuint(adw_combo_row_get_selected(find(harness->window, "effort")), ==, defaults.effort);
}

static void test_exports_apart(Harness *harness) {
    const Job *job = open_slab(harness);
    const char *part = export_as(harness, "<i>part & co.stl", OUTPUT_PART);
    const char *supports = export_as(harness, "supports.stl", OUTPUT_SUPPORTS);
    const char *report = export_as(harness, "report.json", OUTPUT_REPORT);
    g_assert_cmpuint(stl_triangle_count(part), ==, BOX_TRIANGLES);
    g_assert_cmpfloat(stl_bounds(part).low.z, ==, job->settings.lift_mm);
    g_assert_cmpuint(stl_triangle_count(supports), ==, job->supports->mesh->face_count);
    g_autofree char *json = file_text(report);
    assert_contains(json, "\"volume_mm3\"");
}

static void test_bad_exports(Harness *harness) {
    const char *nowhere = scratch_path("no-folder/out.stl");
    act(harness, "app.export", nowhere);
    assert_contains(message_of(harness), "no part is open");

    open_slab(harness);
    const char *input = scratch_path("slab.stl");
    const char *link = scratch_path("link.stl");
    g_assert_cmpint(symlink(input, link), ==, 0);
    g_autoptr(GBytes) before = file_bytes(input);
    assert_refused(harness, "app.export", input, "not replaced");
    assert_refused(harness, "app.export", link, "not replaced");
    assert_refused(harness, "app.export", nowhere, "folder does not exist");
    g_autoptr(GBytes) after = file_bytes(input);
    g_assert_true(g_bytes_equal(before, after));
    g_assert_cmpuint(harness->exports, ==, 0);
}

static void test_drop(Harness *harness) {
    const char *path = specimen_slab("Gerät <方块> & 1.stl", 8);
    g_autoptr(GFile) file = g_file_new_for_path(path);
    g_auto(GValue) files = G_VALUE_INIT;
    g_value_take_boxed(g_value_init(&files, GDK_TYPE_FILE_LIST), gdk_file_list_new_from_array(&file, 1));
    gboolean taken = FALSE;
    g_signal_emit_by_name(controller_of(harness->window, GTK_TYPE_DROP_TARGET), "drop", &files, 0.0, 0.0,
                          &taken);
    g_assert_true(taken);
    g_assert_true(job_verified(await_result(harness)));
    g_assert_cmpstr(gtk_window_get_title(GTK_WINDOW(harness->window)), ==, "Gerät <方块> & 1.stl");
}

static void test_requests_keep_their_order(Harness *harness) {
    const char *slab = specimen_slab("slab.stl", 8);
    const char *cavity = specimen_cavity("cavity.stl");
    const char *slab_out = scratch_path("slab-out.stl");
    act(harness, "app.open", cavity);
    act(harness, "app.open", slab);
    act(harness, "app.export", slab_out);
    act(harness, "app.open", cavity);
    const char *cavity_out = export_as(harness, "cavity-out.stl", OUTPUT_BOTH);
    WAIT_UNTIL(harness->exports == 2);
    g_assert_cmpfloat(stl_bounds(slab_out).high.z, ==, 3 + 2);
    g_assert_cmpfloat(stl_bounds(cavity_out).high.z, ==, 3 + 10);
}

int main(int argc, char **argv) {
    harness_init(&argc, &argv);
    harness_add("/input/bad-files", test_bad_files);
    harness_add("/input/bad-values", test_bad_values);
    harness_add("/input/limits", test_job_beyond_the_limits);
    harness_add("/input/controls", test_every_kind_of_control);
    harness_add("/input/exports-apart", test_exports_apart);
    harness_add("/input/bad-exports", test_bad_exports);
    harness_add("/input/drop", test_drop);
    harness_add("/input/order", test_requests_keep_their_order);
    return g_test_run();
}
