#include "gui/window/memory.h"

#include "gui/document/files.h"
#include "gui/names.h"
#include "gui/widgets/menus.h"
#include "io/preset.h"

#include <string.h>

#define MOST_LEVELS_UP 4 /* folders above the program in which to look for its schema */
#define MOST_RECENT_FILES 8
#define MOST_ON_START_PAGE 4

/* The window's actions whose state is kept, each under its own name. */
static const char *const kept_actions[] = {"show-history", "show-sidebar", "format"};

static GSettingsSchema *schema_under(GFile *root, const char *relative) {
    g_autoptr(GFile) folder = g_file_resolve_relative_path(root, relative);
    g_autoptr(GSettingsSchemaSource) source =
        g_settings_schema_source_new_from_directory(g_file_peek_path(folder), NULL, FALSE, NULL);
    return source ? g_settings_schema_source_lookup(source, APPLICATION_ID, FALSE) : NULL;
}

/* Prefers the schema in the program's own build folder or prefix, since the system's may be older. */
static GSettingsSchema *find_schema(void) {
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    GSettingsSchema *schema = NULL;
    for (int level = 1; program && !schema && level <= MOST_LEVELS_UP; level++) {
        g_autofree char *below = program;
        program = g_path_get_dirname(below);
        g_autoptr(GFile) root = g_file_new_for_path(program);
        schema = schema_under(root, "resources/schema");
        if (!schema)
            schema = schema_under(root, "share/glib-2.0/schemas");
    }
    GSettingsSchemaSource *system = g_settings_schema_source_get_default();
    return schema || !system ? schema : g_settings_schema_source_lookup(system, APPLICATION_ID, TRUE);
}

GSettings *memory_new(void) {
    g_autoptr(GSettingsSchema) schema = find_schema();
    return schema ? g_settings_new_full(schema, NULL, NULL) : NULL;
}

void memory_recall_window(GSettings *memory, GtkApplicationWindow *window, EspalierSettingsPage *page) {
    if (!memory)
        return;
    gtk_window_set_default_size(GTK_WINDOW(window), g_settings_get_int(memory, "width"),
                                g_settings_get_int(memory, "height"));
    if (g_settings_get_boolean(memory, "maximized"))
        gtk_window_maximize(GTK_WINDOW(window));
    for (size_t i = 0; i < G_N_ELEMENTS(kept_actions); i++) {
        g_autoptr(GVariant) state = g_settings_get_value(memory, kept_actions[i]);
        g_action_group_change_action_state(G_ACTION_GROUP(window), kept_actions[i], state);
    }
    g_auto(GStrv) unfolded = g_settings_get_strv(memory, "unfolded-groups");
    espalier_settings_page_set_unfolded(page, (const char *const *)unfolded);
}

void memory_store_window(GSettings *memory, GtkApplicationWindow *window, EspalierSettingsPage *page) {
    if (!memory)
        return;
    int width = 0;
    int height = 0;
    gtk_window_get_default_size(GTK_WINDOW(window), &width, &height);
    g_settings_set_int(memory, "width", width);
    g_settings_set_int(memory, "height", height);
    g_settings_set_boolean(memory, "maximized", gtk_window_is_maximized(GTK_WINDOW(window)));
    for (size_t i = 0; i < G_N_ELEMENTS(kept_actions); i++) {
        g_autoptr(GVariant) state = g_action_group_get_action_state(G_ACTION_GROUP(window), kept_actions[i]);
        g_settings_set_value(memory, kept_actions[i], state);
    }
    g_auto(GStrv) unfolded = espalier_settings_page_get_unfolded(page);
    g_settings_set_strv(memory, "unfolded-groups", (const char *const *)unfolded);
}

static void keep_preset(GSettings *memory, const char *name_or_path) {
    if (g_utf8_validate(name_or_path, -1, NULL))
        g_settings_set_string(memory, "preset", name_or_path);
}

void memory_follow_preset(GSettings *memory, EspalierDocument *document) {
    g_autofree char *kept = memory ? g_settings_get_string(memory, "preset") : NULL;
    Settings settings = settings_defaults();
    if (!kept || !preset_load(kept, &settings, NULL))
        preset_load(FIRST_PRESET, &settings, NULL);
    espalier_document_set_settings(document, &settings);
    if (memory)
        g_signal_connect_object(document, "preset-loaded", G_CALLBACK(keep_preset), memory,
                                G_CONNECT_SWAPPED);
}

/* The desktop's privacy settings can switch the file history off. */
static bool may_remember(GSettings *memory) {
    gboolean enabled = FALSE;
    g_object_get(gtk_settings_get_default(), "gtk-recent-files-enabled", &enabled, NULL);
    return enabled && memory;
}

static char *folder_text(GFile *file) {
    g_autofree char *path = g_path_get_dirname(g_file_peek_path(file));
    g_autoptr(GFile) home = g_file_new_for_path(g_get_home_dir());
    bool is_at_home = g_file_has_prefix(file, home);
    g_autofree char *shown =
        g_filename_display_name(is_at_home ? path + strlen(g_file_peek_path(home)) : path);
    return g_strconcat(is_at_home ? "~" : "", shown, NULL);
}

static GtkWidget *new_row(GFile *file) {
    g_autofree char *name = files_display_name(file);
    g_autofree char *uri = g_file_get_uri(file);
    g_autofree char *folder = folder_text(file);
    g_autofree char *title = g_markup_escape_text(name, -1);
    g_autofree char *subtitle = g_markup_escape_text(folder, -1);
    GtkWidget *row = g_object_new(ADW_TYPE_ACTION_ROW, "title", title, "subtitle", subtitle, "title-lines", 1,
                                  "subtitle-lines", 1, "activatable", TRUE, NULL);
    gtk_actionable_set_action_target(GTK_ACTIONABLE(row), "s", uri);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(row), "win.open-recent");
    adw_action_row_add_suffix(ADW_ACTION_ROW(row), gtk_image_new_from_icon_name("go-next-symbolic"));
    return row;
}

/* The recent files that still exist, newest first. */
static GPtrArray *recent_files(GSettings *memory) {
    GPtrArray *files = g_ptr_array_new_with_free_func(g_object_unref);
    g_auto(GStrv) uris = may_remember(memory) ? g_settings_get_strv(memory, "recent-files") : NULL;
    for (char **uri = uris; uri && *uri; uri++) {
        g_autoptr(GFile) file = g_file_new_for_uri(*uri);
        if (g_file_is_native(file) && g_file_query_exists(file, NULL))
            g_ptr_array_add(files, g_steal_pointer(&file));
    }
    return files;
}

void memory_add_recent(GSettings *memory, GFile *file) {
    if (!may_remember(memory) || !g_file_is_native(file))
        return;
    g_autofree char *newest = g_file_get_uri(file);
    g_auto(GStrv) before = g_settings_get_strv(memory, "recent-files");
    const char *uris[MOST_RECENT_FILES + 1] = {newest};
    size_t count = 1;
    for (char **uri = before; *uri && count < MOST_RECENT_FILES; uri++)
        if (!g_str_equal(*uri, newest))
            uris[count++] = *uri;
    g_settings_set_strv(memory, "recent-files", uris);
}

void memory_fill_recent_menu(GSettings *memory, GMenu *menu) {
    g_autoptr(GPtrArray) files = recent_files(memory);
    g_menu_remove_all(menu);
    for (guint i = 0; i < files->len; i++) {
        g_autofree char *name = files_display_name(files->pdata[i]);
        g_autofree char *uri = g_file_get_uri(files->pdata[i]);
        menu_append_plain(menu, name, "win.open-recent", uri);
    }
}

void memory_fill_recent_list(GSettings *memory, GtkListBox *list) {
    g_autoptr(GPtrArray) files = recent_files(memory);
    for (guint i = 0; i < MIN(files->len, MOST_ON_START_PAGE); i++)
        gtk_list_box_append(list, new_row(files->pdata[i]));
}
