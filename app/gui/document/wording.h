/* The engine's words for settings, units and parts, as the window shows them. Free each string with g_free.
 */
#pragma once

#include "model/part.h"
#include "model/settings.h"

/* gettext, but for "", which gettext answers with the catalogue's header. Not to be freed. */
const char *translated(const char *text);

/* "One point" for "one_point". */
char *wording_choice(const char *choice);

/* "Inches". Not to be freed. */
const char *wording_unit(Unit unit);

/* The part's warnings, then what was repaired; "" if there is nothing to say. */
char *wording_remarks(const Part *part, const char *separator);

/* Why a number cannot be what was typed. */
char *wording_refusal(const SettingInfo *info, const char *typed);

/* A message of the engine with each key that is no plain word, such as cell_size, replaced by its label. */
char *wording_with_labels(const char *message);
