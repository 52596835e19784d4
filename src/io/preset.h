/* Settings by the name of a preset, or from a file. */
#pragma once

#include "io/json.h"
#include "model/settings.h"

typedef struct {
    const char *name;
    const char *label, *summary; /* in English; marked for translation */
    const char *changes;         /* to the defaults, as "key=value key=value" */
} Preset;

/* Those that are built in; the first is the defaults. */
const Preset *preset_list(size_t *count);

/* The preset whose values the settings have, whatever their method, effort and seed; or NULL. */
const Preset *preset_matching(const Settings *settings);

/* Every key with its value. The caller deletes it. */
cJSON *preset_json(const Settings *settings);

/* Writes every setting, as a file that preset_load takes. */
bool preset_save(const Settings *settings, const char *path, GError **error);

/* Takes a preset's name, or the path of a JSON object of keys and values; a report will do as well.
 * Keys left out get their defaults. On an error the settings stay as they were. */
bool preset_load(const char *name_or_path, Settings *settings, GError **error);

/* The same, for the contents of a file. */
bool preset_read_bytes(const char *path, GBytes *bytes, Settings *settings, GError **error);
