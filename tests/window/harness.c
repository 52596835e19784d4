#include "harness.h"

#include "gui/sidebar/slider-scale.h"
#include "gui/view/view.h"
#include "gui/widgets/banner.h"
#include "gui/window/memory.h"
#include "real/desktop.h"

#include <errno.h>
#include <stdio.h>

typedef struct {
    void (*run)(Harness *);
} Test;

static void count(unsigned *counter) {
    ++*counter;
}

static void open_window(Harness *self) {
    GApplication *application = g_application_get_default();
    self->document = g_object_ref(espalier_application_get_document(ESPALIER_APPLICATION(application)));
    g_set_weak_pointer(&self->window,
                       GTK_WIDGET(gtk_application_get_active_window(GTK_APPLICATION(application))));
    g_signal_connect_swapped(self->document, "exported", G_CALLBACK(count), &self->exports);
    g_signal_connect_swapped(self->document, "failed", G_CALLBACK(count), &self->failures);
}

/* Hangs if anything keeps the window or its document alive. */
static void close_window(Harness *self) {
    if (self->window)
        gtk_window_destroy(GTK_WINDOW(self->window));
    WAIT_UNTIL(!self->window);
    g_object_add_weak_pointer(G_OBJECT(self->document), (void **)&self->document);
    g_object_unref(self->document);
    WAIT_UNTIL(!self->document);
}

void harness_start_again(Harness *self) {
    close_window(self);
    open_window(self);
}

/* Clears what the window remembers, so that no test affects the next. The plot is switched off to leave
 * room for the view in the small window, and the preset is one that runs fast. */
static void forget_earlier_tests(void) {
    g_autoptr(GSettings) memory = memory_new();
    g_autoptr(GSettingsSchema) schema = NULL;
    g_object_get(memory, "settings-schema", &schema, NULL);
    g_auto(GStrv) keys = g_settings_schema_list_keys(schema);
    for (char **key = keys; *key; key++)
        g_settings_reset(memory, *key);
    g_settings_set_string(memory, "preset", "lpbf");
    g_settings_set_int(memory, "width", 900);
    g_settings_set_int(memory, "height", 560);
    g_settings_set_boolean(memory, "show-history", FALSE);

    g_autofree char *path = g_build_filename(g_get_user_state_dir(), "espalier", "recovery", NULL);
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
    for (const char *name; folder && (name = g_dir_read_name(folder));) {
        g_autofree char *leftover = g_build_filename(path, name, NULL);
        g_assert_no_errno(remove(leftover));
    }
}

static void run_in_new_window(const void *data) {
    const Test *test = data;
    Harness self = {0};
    /* On a busy machine, a drag may pause after its press for long enough to count as a long press, which
     * puts a slider into its fine mode. */
    g_object_set(gtk_settings_get_default(), "gtk-enable-animations", FALSE, "gtk-long-press-time", 600000U,
                 NULL);
    forget_earlier_tests();
    open_window(&self);
    test->run(&self);
    close_window(&self);
}

void harness_init(int *argc, char ***argv) {
    test_init(argc, argv);
    desktop_start();
    GApplication *application = G_APPLICATION(espalier_application_new());
    g_application_set_flags(application, G_APPLICATION_NON_UNIQUE | G_APPLICATION_HANDLES_OPEN);
    g_application_set_default(application);
    g_assert_true(g_application_register(application, NULL, NULL));
}

void harness_add(const char *path, void (*test)(Harness *)) {
    g_test_add_data_func_full(path, g_memdup2(&(Test){test}, sizeof(Test)), run_in_new_window, g_free);
}

void *find(void *ancestor, const char *id) {
    g_autoptr(GQueue) unseen = g_queue_new();
    for (GtkWidget *widget = ancestor; widget; widget = g_queue_pop_head(unseen)) {
        if (g_strcmp0(gtk_buildable_get_buildable_id(GTK_BUILDABLE(widget)), id) == 0 ||
            g_str_equal(gtk_widget_get_name(widget), id))
            return widget;
        for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
             child = gtk_widget_get_next_sibling(child))
            g_queue_push_tail(unseen, child);
    }
    g_error("There is no widget %s", id);
}

void *controller_of(void *widget, GType type) {
    g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(widget);
    for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);
        if (G_OBJECT_TYPE(controller) == type)
            return controller; /* the widget keeps it */
    }
    g_error("There is no %s", g_type_name(type));
}

Spot spot_of(Harness *self, Vec3 at) {
    Spot spot = middle_of(find(self->window, "view"));
    g_assert_true(espalier_view_locate(find(self->window, "view"), at, &spot.x, &spot.y));
    return spot;
}

const char *text_of(Harness *self, const char *label_id) {
    return gtk_label_get_text(find(self->window, label_id));
}

const char *banner_text(Harness *self, const char *banner_id) {
    return espalier_banner_get_message(find(self->window, banner_id));
}

const char *message_of(Harness *self) {
    return banner_text(self, "banner");
}

void act(Harness *self, const char *action, const char *parameter) {
    g_assert_true(gtk_widget_activate_action(self->window, action, parameter ? "s" : NULL, parameter));
}

void type_setting(Harness *self, const char *key, const char *text) {
    GtkEditable *entry = find(find(self->window, key), "entry");
    gtk_editable_set_text(entry, text);
    g_signal_emit_by_name(entry, "activate");
}

void slide_setting(Harness *self, const char *key, double value) {
    gtk_range_set_value(find(find(self->window, key), "slider"),
                        slider_scale_position(settings_find(key), value));
}

Status status_of(Harness *self) {
    return espalier_document_get_status(self->document);
}

const Job *await_result(Harness *self) {
    WAIT_UNTIL(status_of(self).state != STATE_READING && status_of(self).state != STATE_RUNNING);
    g_assert_cmpint(status_of(self).state, ==, STATE_DONE);
    return espalier_document_get_result(self->document);
}

const char *export_as(Harness *self, const char *name, Output output) {
    const char *path = scratch_path(name);
    g_autoptr(GFile) file = g_file_new_for_path(path);
    unsigned exports = self->exports;
    unsigned failures = self->failures;
    espalier_document_export(self->document, file, (Target){.output = output});
    WAIT_UNTIL(self->exports > exports || self->failures > failures);
    g_assert_cmpuint(self->failures, ==, failures);
    return path;
}
