/* The page with the preset, the basic settings, and the other settings folded away by group. Settings that
 * have no effect are hidden. */
#pragma once

#include "gui/document.h"

#include <adwaita.h>

#define ESPALIER_TYPE_SETTINGS_PAGE (espalier_settings_page_get_type())
G_DECLARE_FINAL_TYPE(EspalierSettingsPage, espalier_settings_page, ESPALIER, SETTINGS_PAGE, GtkBox)

EspalierSettingsPage *espalier_settings_page_new(EspalierDocument *document);

/* A layered model has no supports, so only the settings for slicing are shown with one. */
void espalier_settings_page_set_for_model(EspalierSettingsPage *self, bool is_for_model);

/* The untranslated labels of the groups that are unfolded. Free the list with g_strfreev. */
char **espalier_settings_page_get_unfolded(EspalierSettingsPage *self);
void espalier_settings_page_set_unfolded(EspalierSettingsPage *self, const char *const *labels);

/* A row for one setting, for other pages to show too. */
GtkWidget *espalier_settings_page_new_row(EspalierDocument *document, const SettingInfo *info);
