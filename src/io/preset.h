/* Settings by the name of a preset, or from a file. */
#pragma once

#include "settings/settings.h"

/* Takes `lpbf`, or the path of a JSON object of keys and values; a report will do as well.
 * Keys left out get their defaults. On an error the settings stay as they were. */
bool preset_load(const char *name_or_path, Settings *settings, GError **error);
