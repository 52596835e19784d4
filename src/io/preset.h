/* Presets of settings, built in or stored as JSON files. */
#pragma once

#include "io/json.h"
#include "model/settings.h"

typedef struct {
    const char *name;
    const char *label, *summary; /* in English; marked for translation */
    const char *changes;         /* changes from the defaults, as "key=value key=value" */
} Preset;

/* The built-in presets. The first has the default settings. */
const Preset *preset_list(size_t *count);

/* The built-in preset that the settings equal, ignoring their method, effort and seed, or NULL. */
const Preset *preset_matching(const Settings *settings);

/* Returns a JSON object of every setting. The caller deletes it. */
cJSON *preset_json(const Settings *settings);

/* Writes every setting, as a file that preset_load takes. */
bool preset_save(const Settings *settings, const char *path, GError **error);

/* Takes a built-in preset's name, or the path of a JSON file that holds an object of settings or a report.
 * Settings that are left out get their defaults. On an error, `settings` is unchanged. */
bool preset_load(const char *name_or_path, Settings *settings, GError **error);

/* Like preset_load, for the contents of a file. */
bool preset_read_bytes(const char *path, GBytes *bytes, Settings *settings, GError **error);
