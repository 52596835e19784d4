/* The settings page: undo, reset, folding and presets. */
#include "flows.h"
#include "gui/document/wording.h"
#include "io/preset.h"
#include "support/files.h"

static const Settings *settings_of(Harness *harness) {
    return espalier_document_get_settings(harness->document);
}

static void test_undo_and_reset(Harness *harness) {
    g_autoptr(Job) first = job_copy(open_plain_slab(harness));
    g_assert_false(status_of(harness).can_undo);
    GtkWidget *slider = find(find(harness->window, "angle"), "slider");
    Spot middle = middle_of(slider);
    drag(slider, middle, (Spot){middle.x * 1.5, middle.y}, GDK_BUTTON_PRIMARY);
    double dragged_deg = await_result(harness)->settings.angle_deg;
    g_assert_cmpfloat(dragged_deg, >, 52);

    /* The whole drag is one step, and the result before it comes back without a run. */
    press_keys(harness->window, "ctrl+z");
    g_assert_true(await_result(harness)->supports == first->supports);
    g_assert_false(status_of(harness).can_undo || status_of(harness).modified);
    click(find(harness->window, "redo_button"));
    g_assert_cmpfloat(await_result(harness)->settings.angle_deg, ==, dragged_deg);

    fill_in(entry_of(harness, "beam_diameter"), "0,8");
    click(find(find(harness->window, "angle"), "reset"));
    g_assert_cmpfloat(settings_of(harness)->angle_deg, ==, 45);
    g_assert_cmpfloat(settings_of(harness)->beam_diameter_mm, ==, 0.8);
    click(find(harness->window, "undo_button"));
    click(find(harness->window, "undo_button"));
    g_assert_cmpstr(gtk_editable_get_text(entry_of(harness, "beam_diameter")), ==, "0.5");
    g_assert_cmpfloat(settings_of(harness)->angle_deg, ==, dragged_deg);

    click_label(harness->window, "From the plate only");
    g_assert_true(await_result(harness)->settings.plate_only);
    g_assert_false(status_of(harness).can_redo);
    click(find(find(harness->window, "plate_only"), "reset"));
    g_assert_false(await_result(harness)->settings.plate_only);
}

static void test_folding_and_hiding(Harness *harness) {
    open_plain_slab(harness);
    GtkWidget *population = find(harness->window, "population");
    g_assert_false(gtk_widget_get_mapped(population));
    click_label(harness->window, "Genetic algorithm");
    fill_in(find(population, "entry"), "2.5");
    g_assert_cmpstr(message_of(harness), ==,
                    "Population cannot be “2.5”: it must be a whole number from 2 to 1000.");
    fill_in(find(population, "entry"), "4");
    g_assert_cmpint(await_result(harness)->settings.population, ==, 4);
    labelled(harness->window, "1 changed");

    g_assert_false(gtk_widget_get_visible(find(harness->window, "ratio")));
    click(find(harness->window, "method"));
    click_label(harness->window, "Column");
    WAIT_UNTIL(settings_of(harness)->method == METHOD_COLUMN);
    g_assert_true(gtk_widget_get_visible(find(harness->window, "ratio")));
    g_assert_false(gtk_widget_get_visible(population));
}

static void choose_from_presets(Harness *harness, const char *item) {
    GtkMenuButton *button = find(harness->window, "preset_button");
    click(button);
    click_label(gtk_menu_button_get_popover(button), item);
}

static void test_presets(Harness *harness) {
    open_plain_slab(harness);
    size_t count = 0;
    const Preset *last = &preset_list(&count)[count - 1];
    Settings built_in = settings_defaults();
    g_assert_true(preset_load(last->name, &built_in, NULL));
    choose_from_presets(harness, last->label);
    g_assert_true(settings_equal(settings_of(harness), &built_in));
    g_assert_cmpstr(text_of(harness, "preset_name"), ==, last->label);

    fill_in(entry_of(harness, "angle"), "33");
    assert_contains(text_of(harness, "preset_name"), ", changed");
    choose_from_presets(harness, "Save as a Preset…");
    type_text(dialog_of(harness->window), "My_<b>own");
    answer(harness, "Save");
    g_assert_cmpstr(text_of(harness, "preset_name"), ==, "My_<b>own");
    g_autofree char *path =
        g_build_filename(g_get_user_config_dir(), "espalier/presets/My_<b>own.json", NULL);
    Settings saved = settings_defaults();
    g_assert_true(preset_load(path, &saved, NULL) && settings_equal(&saved, settings_of(harness)));

    /* A reset goes back to the preset, not to the default. */
    fill_in(entry_of(harness, "angle"), "60");
    click(find(find(harness->window, "angle"), "reset"));
    g_assert_cmpfloat(settings_of(harness)->angle_deg, ==, 33);
    act(harness, "win.reset-settings", NULL);
    choose_from_presets(harness, "My_<b>own");
    g_assert_true(settings_equal(&saved, settings_of(harness)));
    choose_from_presets(harness, "Delete This Preset…");
    answer(harness, "Delete");
    g_assert_false(g_file_test(path, G_FILE_TEST_EXISTS));

    choose_from_presets(harness, "Load a Preset File…");
    choose_file(harness, scratch_file("steep.json", "{\"angle\": 61, \"reach\": 2}", -1));
    g_assert_cmpfloat(await_result(harness)->settings.angle_deg, ==, 61);
}

static void test_keys_become_labels(void) {
    g_autofree char *message =
        wording_with_labels("cell_size.stl in gap_a is large. Raise cell_size or beam_diameter.");
    g_assert_cmpstr(message, ==, "cell_size.stl in gap_a is large. Raise “Cell size” or “Beam diameter”.");
}

static bool has_text(GtkWidget *widget) {
    bool found = GTK_IS_LABEL(widget) && *gtk_label_get_text(GTK_LABEL(widget));
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !found;
         child = gtk_widget_get_next_sibling(child))
        found = !GTK_IS_POPOVER(child) && has_text(child);
    return found;
}

static bool has_name(void *widget) {
    return has_text(widget) || gtk_test_accessible_has_property(widget, GTK_ACCESSIBLE_PROPERTY_LABEL) ||
           gtk_test_accessible_has_relation(widget, GTK_ACCESSIBLE_RELATION_LABELLED_BY);
}

/* Returns how many controls it has checked. It skips GTK's compound widgets, which name their own parts. */
static unsigned assert_controls_have_names(GtkWidget *widget) {
    bool is_button = GTK_IS_BUTTON(widget) || GTK_IS_MENU_BUTTON(widget) || GTK_IS_CHECK_BUTTON(widget);
    if (is_button || GTK_IS_SCALE(widget) || GTK_IS_ENTRY(widget) || GTK_IS_SWITCH(widget)) {
        if (!has_name(widget))
            g_error("A %s in a %s has no accessible name", G_OBJECT_TYPE_NAME(widget),
                    G_OBJECT_TYPE_NAME(gtk_widget_get_parent(widget)));
        return 1;
    }
    unsigned count = 0;
    if (GTK_IS_POPOVER(widget) || GTK_IS_SPIN_BUTTON(widget) || GTK_IS_DROP_DOWN(widget) ||
        ADW_IS_SPLIT_BUTTON(widget))
        return 0;
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        count += gtk_widget_get_visible(child) ? assert_controls_have_names(child) : 0;
    return count;
}

static void test_accessible_names(Harness *harness) {
    open_plain_slab(harness);
    g_assert_cmpuint(assert_controls_have_names(harness->window), >, 100);
}

static void set_value(Harness *harness, const char *key, double value) {
    espalier_document_set_value(harness->document, settings_find(key), value);
}

static void test_report_is_up_to_date(Harness *harness) {
    open_plain_slab(harness);
    size_t count;
    const SettingInfo *table = settings_table(&count);
    for (const SettingInfo *info = table; info < table + count; info++)
        if (info->first_stage == STAGE_DONE)
            set_value(harness, info->key,
                      info->default_value == info->maximum ? info->minimum : info->maximum);
    Settings reported = settings_defaults(), wanted = settings_resolved(settings_of(harness));
    g_assert_true(preset_load(export_as(harness, "report.json", OUTPUT_REPORT), &reported, NULL));
    g_assert_true(settings_equal(&reported, &wanted));
}

static void test_missing_raft_is_named(Harness *harness) {
    open_plain_slab(harness);
    set_value(harness, "raft", true);
    await_result(harness);
    g_assert_null(g_strrstr(text_of(harness, "detail"), "raft"));
    set_value(harness, "lift", 0);
    await_result(harness);
    assert_contains(text_of(harness, "detail"), "there is no raft");
}

static void keep_remark(GString *remarks, const char *remark) {
    g_string_append(remarks, remark);
}

static void test_saved_supports(Harness *harness) {
    open_plain_slab(harness);
    g_autoptr(GFile) file = g_file_new_for_path(scratch_path("kept.3mf"));
    espalier_document_save(harness->document, file);
    espalier_document_open(harness->document, file);
    WAIT_UNTIL(status_of(harness).state == STATE_DONE && await_result(harness)->restored);
    g_autoptr(Job) saved = job_copy(await_result(harness));
    g_autoptr(GString) remarks = g_string_new(NULL);
    g_signal_connect_swapped(harness->document, "remarked", G_CALLBACK(keep_remark), remarks);
    set_value(harness, "layer_height", 0.06);
    g_assert_true(await_result(harness)->supports == saved->supports);
    assert_contains(remarks->str, "they are kept");
    set_value(harness, "seed", 9);
    g_assert_false(await_result(harness)->restored);
    assert_contains(remarks->str, "New supports replace the saved ones");
    g_signal_handlers_disconnect_by_data(harness->document, remarks);
}

void add_settings_flows(void) {
    harness_add("/settings/report-is-up-to-date", test_report_is_up_to_date);
    harness_add("/settings/missing-raft-is-named", test_missing_raft_is_named);
    harness_add("/settings/saved-supports", test_saved_supports);
    g_test_add_func("/settings/labels", test_keys_become_labels);
    harness_add("/settings/accessible-names", test_accessible_names);
    harness_add("/settings/undo-and-reset", test_undo_and_reset);
    harness_add("/settings/folding", test_folding_and_hiding);
    harness_add("/settings/presets", test_presets);
}
