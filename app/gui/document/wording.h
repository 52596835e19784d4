/* The engine's words for settings, units and parts, as the window shows them. Free each `char *` with
 * g_free. */
#pragma once

#include "model/part.h"
#include "model/settings.h"

/* Like gettext, but leaves "" alone, for which gettext returns the catalogue's header. */
const char *translated(const char *text);

/* The label of a setting's choice: "One point" for "one_point". */
char *wording_choice(const char *choice);

/* The note beside a setting that refinement outweighs; otherwise "". */
const char *wording_outweighed(const Settings *settings, const SettingInfo *info);

/* The name of a unit, such as "Inches". */
const char *wording_unit(Unit unit);

/* The part's warnings, then what was repaired; "" if there is nothing to say. */
char *wording_remarks(const Part *part, const char *separator);

/* The message for a typed value that the setting does not accept. */
char *wording_refusal(const SettingInfo *info, const char *typed);

/* Replaces each setting's key in an engine message, such as cell_size, by the setting's label. Keys
 * without an underscore stay, since they cannot be told from ordinary words. */
char *wording_with_labels(const char *message);
