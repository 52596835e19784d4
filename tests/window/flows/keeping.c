/* Projects, recent files, the window's state, and unsaved work. */
#include "flows.h"
#include "gate.h"
#include "picture.h"
#include "support/one-part.h"

#include <glib/gstdio.h>

static void await_saved(Harness *harness) {
    WAIT_UNTIL(!status_of(harness).modified && !status_of(harness).saving);
}

static void await_part(Harness *harness, const char *name) {
    WAIT_UNTIL(g_str_equal(gtk_window_get_title(GTK_WINDOW(harness->window)), name));
    await_result(harness);
}

static bool is_turned(Harness *harness) {
    return box_size(mesh_bounds(await_result(harness)->placed)).z > 10;
}

static void test_project(Harness *harness) {
    const char *path = scratch_path("Gerät_1 & <co>.3mf");
    open_plain_slab(harness);
    fill_in(entry_of(harness, "angle"), "50");
    click_label(harness->window, "Paint");
    click_label(harness->window, "No supports here");
    click_at(find(harness->window, "view"), spot_of(harness, (Vec3){6, 6, 3}), GDK_BUTTON_PRIMARY);
    await_result(harness);
    click_label(find(harness->window, "switcher"), "Contacts");
    click_at(find(harness->window, "view"), spot_of(harness, free_place(harness)), GDK_BUTTON_PRIMARY);
    g_assert_true(edits_change_contacts(job_edits(await_result(harness))));
    labelled(harness->window, "• slab.stl");
    press_keys(harness->window, "ctrl+s");
    choose_file(harness, path);
    await_saved(harness);
    labelled(harness->window, "Gerät_1 & <co>.3mf");
    const char *before = export_as(harness, "before.stl", OUTPUT_BOTH);
    press_keys(harness->window, "Escape 0 z");
    Picture picture = picture_take(harness);

    harness_start_again(harness);
    click_label(harness->window, "Gerät_1 & <co>.3mf");
    await_part(harness, "Gerät_1 & <co>.3mf");
    const Job *job = await_result(harness);
    g_assert_null(job->lattice); /* so no search was run */
    g_assert_cmpfloat(job->settings.angle_deg, ==, 50);
    g_assert_cmpuint(job_edits(job)->stroke_count, ==, 1);
    g_assert_false(status_of(harness).modified);
    press_keys(harness->window, "0 z");
    g_assert_cmpuint(picture_take(harness).hash, ==, picture.hash);
    g_assert_true(files_equal(before, export_as(harness, "after.stl", OUTPUT_BOTH)));

    act(harness, "app.export", path);
    assert_contains(message_of(harness), "not replaced");
}

static void test_saving_in_mid_run(Harness *harness) {
    const char *path = scratch_path("early.3mf");
    open_plain_slab(harness);
    gate_hold_in(STAGE_EVOLVE);
    fill_in(entry_of(harness, "beam_diameter"), "0.6");
    WAIT_UNTIL(gate_is_holding());
    click(find(harness->window, "save_button"));
    choose_file(harness, path);
    WAIT_UNTIL(!status_of(harness).modified);
    g_autoptr(PartProject) early = part_project_open_file(path, &(Control){0}, NULL);
    g_assert_null(early->request.earlier);
    g_assert_cmpfloat(early->request.settings.beam_diameter_mm, ==, 0.6);

    press_keys(harness->window, "ctrl+period");
    await_saved(harness);
    g_autoptr(PartProject) late = part_project_open_file(path, &(Control){0}, NULL);
    g_assert_cmpfloat(late->request.earlier->summary.length_mm, ==, await_result(harness)->summary.length_mm);

    act(harness, "app.open", path);
    g_assert_cmpint(await_result(harness)->stopped_in, <, STAGE_DONE);
    click_label(harness->window, "Run Again");
    g_assert_cmpint(await_result(harness)->stopped_in, ==, STAGE_DONE);
}

static void test_question(Harness *harness) {
    const char *path = scratch_path("kept.3mf");
    const char *other = specimen_slab("other.stl", 5);
    open_plain_slab(harness);
    act(harness, "win.turn", "x");
    press_keys(harness->window, "ctrl+o");
    choose_file(harness, other);
    answer(harness, "Cancel");
    g_assert_true(is_turned(harness));

    /* Giving up on the save keeps the window open. */
    press_keys(harness->window, "ctrl+q");
    answer(harness, "Save");
    answer(harness, "Cancel");
    g_assert_true(status_of(harness).modified);

    press_keys(harness->window, "ctrl+q");
    answer(harness, "Save");
    choose_file(harness, path);
    WAIT_UNTIL(!harness->window);
    harness_start_again(harness);
    g_assert_cmpstr(banner_text(harness, "recovery_banner"), ==, "");
    click_label(harness->window, "kept.3mf");
    await_part(harness, "kept.3mf");
    g_assert_true(is_turned(harness));

    g_autoptr(GBytes) saved = file_bytes(path);
    fill_in(entry_of(harness, "angle"), "50");
    click(gtk_widget_get_last_child(find(harness->window, "open_button")));
    click_label(harness->window, "slab.stl");
    answer(harness, "Discard");
    await_part(harness, "slab.stl");
    g_autoptr(GBytes) now = file_bytes(path);
    g_assert_true(g_bytes_equal(saved, now));
}

static void test_failed_save_on_closing(Harness *harness) {
    const char *path = scratch_path("kept.3mf");
    g_autoptr(GFile) file = g_file_new_for_path(path);
    open_plain_slab(harness);
    espalier_document_save(harness->document, file);
    labelled(harness->window, "Saved kept.3mf");
    g_assert_no_errno(g_unlink(path));
    g_assert_no_errno(g_mkdir(path, 0700));
    act(harness, "win.turn", "x");
    press_keys(harness->window, "ctrl+w");
    answer(harness, "Save");
    WAIT_UNTIL(harness->failures == 1);
    assert_contains(message_of(harness), "kept.3mf");
    g_assert_true(is_turned(harness) && status_of(harness).modified);
}

static void test_work_set_aside_by_a_script(Harness *harness) {
    open_plain_slab(harness);
    act(harness, "win.turn", "x");
    act(harness, "app.open", specimen_slab("other.stl", 5));
    await_part(harness, "other.stl");
    assert_contains(banner_text(harness, "recovery_banner"), "slab.stl");
    click_label(harness->window, "Restore");
    await_part(harness, "slab.stl");
    g_assert_true(is_turned(harness) && status_of(harness).modified);
    g_assert_cmpstr(banner_text(harness, "recovery_banner"), ==, "");

    act(harness, "app.quit", NULL);
    harness_start_again(harness);
    click_label(harness->window, "Discard");
    harness_start_again(harness);
    g_assert_cmpstr(banner_text(harness, "recovery_banner"), ==, "");
}

static void test_window_state(Harness *harness) {
    gtk_window_set_default_size(GTK_WINDOW(harness->window), 800, 600);
    open_plain_slab(harness);
    press_keys(harness->window, "F9");
    click_label(harness->window, "Genetic algorithm");
    for (int page = 1; page <= 4; page++) {
        g_autofree char *keys = g_strdup_printf("alt+%d", page);
        press_keys(harness->window, keys);
        middle_of(harness->window);
        g_assert_cmpint(gtk_widget_get_allocated_width(harness->window), <=, 800);
        g_assert_cmpint(gtk_widget_get_allocated_height(harness->window), <=, 600);
    }
    press_keys(harness->window, "F8");

    harness_start_again(harness);
    int width = 0;
    int height = 0;
    gtk_window_get_default_size(GTK_WINDOW(harness->window), &width, &height);
    g_assert_cmpint(width, ==, 800);
    g_assert_cmpint(height, ==, 600);
    g_assert_true(gtk_widget_get_visible(find(harness->window, "history_panel")));
    g_assert_false(gtk_widget_get_visible(find(harness->window, "sidebar")));
    open_plain_slab(harness);
    press_keys(harness->window, "alt+1");
    labelled(harness->window, "Population");

    press_keys(harness->window, "ctrl+question");
    labelled(dialog_of(harness->window), "Save the project");
}

void add_keeping_flows(void) {
    harness_add("/keeping/project", test_project);
    harness_add("/keeping/mid-run", test_saving_in_mid_run);
    harness_add("/keeping/question", test_question);
    harness_add("/keeping/failed-save", test_failed_save_on_closing);
    harness_add("/keeping/set-aside", test_work_set_aside_by_a_script);
    harness_add("/keeping/window-state", test_window_state);
}
