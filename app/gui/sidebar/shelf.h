/* The presets on offer: those built in, then the user's, which are JSON files in the configuration folder. */
#pragma once

#include "model/settings.h"

typedef struct {
    char *id; /* what preset_load takes: a name, or the path of the user's file */
    char *label;
    bool is_built_in;
    Settings settings;
    bool is_sound; /* its file could be loaded */
} ShelvedPreset;

/* Of ShelvedPresets. A file that cannot be loaded is listed too, so that choosing it tells why. */
GPtrArray *shelf_list(void);

/* The path for a preset of this name, or NULL if no file can have it. Free it with g_free. */
char *shelf_path(const char *name);

bool shelf_save(const Settings *settings, const char *path, GError **error);
