/* The presets on offer: those built in, then the user's, which are JSON files in the configuration folder. */
#pragma once

#include "model/settings.h"

typedef struct {
    char *id; /* what preset_load takes: a name, or the path of the user's file */
    char *label;
    bool is_built_in;
    Settings settings;
    bool is_readable; /* false if its file could not be loaded */
} StoredPreset;

/* An array of StoredPreset. A file that cannot be loaded is listed too, so that choosing it tells why. */
GPtrArray *preset_store_list(void);

/* The path for a preset of this name, or NULL if no file can have it. Free it with g_free. */
char *preset_store_path(const char *name);

bool preset_store_save(const Settings *settings, const char *path, GError **error);
