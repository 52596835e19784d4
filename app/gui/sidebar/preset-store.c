#include "gui/sidebar/preset-store.h"

#include "io/preset.h"

#include <glib/gi18n.h>
#include <string.h>

#define PRESET_SUFFIX ".json"
#define LONGEST_NAME_BYTES 200

static char *folder_path(void) {
    return g_build_filename(g_get_user_config_dir(), "espalier", "presets", NULL);
}

static void preset_free(void *data) {
    StoredPreset *preset = data;
    g_free(preset->id);
    g_free(preset->label);
    g_free(preset);
}

static void add(GPtrArray *presets, const char *id, const char *label, bool is_built_in) {
    StoredPreset preset = {.id = g_strdup(id), .label = g_strdup(label), .is_built_in = is_built_in};
    preset.is_readable = preset_load(id, &preset.settings, NULL);
    g_ptr_array_add(presets, g_memdup2(&preset, sizeof preset));
}

static int by_label(const void *a, const void *b) {
    return g_utf8_collate((*(StoredPreset *const *)a)->label, (*(StoredPreset *const *)b)->label);
}

GPtrArray *preset_store_list(void) {
    GPtrArray *presets = g_ptr_array_new_with_free_func(preset_free);
    size_t count = 0;
    const Preset *built_in = preset_list(&count);
    for (size_t i = 0; i < count; i++)
        add(presets, built_in[i].name, _(built_in[i].label), true);

    GPtrArray *saved = g_ptr_array_new_with_free_func(preset_free);
    g_autofree char *path = folder_path();
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
    for (const char *name; folder && (name = g_dir_read_name(folder));) {
        g_autofree char *file = g_build_filename(path, name, NULL);
        if (!g_str_has_suffix(name, PRESET_SUFFIX) || !g_utf8_validate(file, -1, NULL))
            continue;
        g_autofree char *label = g_strndup(name, strlen(name) - strlen(PRESET_SUFFIX));
        add(saved, file, label, false);
    }
    g_ptr_array_sort(saved, by_label);
    g_ptr_array_extend_and_steal(presets, saved);
    return presets;
}

char *preset_store_path(const char *name) {
    g_autofree char *trimmed = g_strstrip(g_strdup(name));
    if (!*trimmed || *trimmed == '.' || strchr(trimmed, '/') || strlen(trimmed) > LONGEST_NAME_BYTES)
        return NULL;
    g_autofree char *folder = folder_path();
    return g_strconcat(folder, "/", trimmed, PRESET_SUFFIX, NULL);
}

bool preset_store_save(const Settings *settings, const char *path, GError **error) {
    g_autofree char *folder = folder_path();
    g_mkdir_with_parents(folder, 0700); /* if this fails, preset_save reports the cause */
    return preset_save(settings, path, error);
}
