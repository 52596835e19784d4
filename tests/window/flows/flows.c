#include "flows.h"

#define RETRY_MS 250

const Job *open_plain_slab(Harness *harness) {
    type_setting(harness, "reach", "2");
    act(harness, "app.open", specimen_slab("slab.stl", 12));
    await_result(harness);
    press_keys(harness->window, "2");
    return await_result(harness);
}

Vec3 free_place(Harness *harness) {
    const Contacts *contacts = await_result(harness)->contacts;
    Vec3 best = {0};
    double widest_mm = 0;
    for (int x = 2; x <= 10; x++)
        for (int y = 2; y <= 10; y++) {
            double nearest_mm = INFINITY;
            for (size_t i = 0; i < contacts->count; i++)
                nearest_mm = lesser(nearest_mm, vec_distance(contacts->items[i].at, (Vec3){x, y, 3}));
            best = nearest_mm > widest_mm ? (Vec3){x, y, 3} : best;
            widest_mm = greater(widest_mm, nearest_mm);
        }
    return best;
}

void click_label(void *ancestor, const char *text) {
    click(labelled(ancestor, text));
}

void *entry_of(Harness *harness, const char *row) {
    return find(find(harness->window, row), "entry");
}

void choose_file(Harness *harness, const char *path) {
    g_autoptr(GtkWidget) dialog = g_object_ref(dialog_of(harness->window));
    bool opens = gtk_file_chooser_get_action(GTK_FILE_CHOOSER(dialog)) == GTK_FILE_CHOOSER_ACTION_OPEN;
    press_keys(dialog, opens ? "ctrl+l" : "ctrl+a");
    /* The path is pasted, since typing would race with the chooser's completion. */
    gdk_clipboard_set_text(gtk_widget_get_clipboard(dialog), path);
    press_keys(dialog, "ctrl+v");
    GtkEditable *entry = GTK_EDITABLE(gtk_root_get_focus(GTK_ROOT(dialog)));
    WAIT_UNTIL(g_str_equal(gtk_editable_get_text(entry), path));
    /* GTK's chooser ignores the key until it has looked at the folder, and gives no sign of that. Once it
     * takes the key it checks the file in the background, so it may close during any later wait. */
    while (gtk_widget_get_mapped(dialog) && press_keys_unless_closed(dialog, "Return"))
        let_time_pass(RETRY_MS);
}

void answer(Harness *harness, const char *text) {
    g_autoptr(GtkWidget) dialog = g_object_ref(dialog_of(harness->window));
    click_label(dialog, text);
    WAIT_UNTIL(!gtk_widget_get_mapped(dialog));
}
