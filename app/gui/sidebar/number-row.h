/* A row for a number, with a slider, an entry, a unit and a reset button. One drag of the slider is one step
 * to undo. */
#pragma once

#include "gui/document.h"

#include <adwaita.h>

#define ESPALIER_TYPE_NUMBER_ROW (espalier_number_row_get_type())
G_DECLARE_FINAL_TYPE(EspalierNumberRow, espalier_number_row, ESPALIER, NUMBER_ROW, AdwPreferencesRow)

/* A row that follows and changes a setting of the document. */
GtkWidget *espalier_number_row_new(EspalierDocument *document, const SettingInfo *info);

typedef void (*NumberChosen)(const SettingInfo *info, double value, void *data);

/* A row for a number that is not a setting, but is described like one. It starts at the default, and calls
 * `chosen` when the user changes it. */
EspalierNumberRow *espalier_number_row_new_custom(EspalierDocument *document, const SettingInfo *info,
                                                  NumberChosen chosen, void *data);
void espalier_number_row_show(EspalierNumberRow *self, double value, double default_value);

/* The small arrow that resets a value, which other kinds of row use too. It keeps its room while there is
 * nothing to reset. */
GtkWidget *number_row_reset_button_new(const char *label);
void number_row_reset_button_update(GtkWidget *button, bool differs, const char *default_text);
