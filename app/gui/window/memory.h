/* What the window remembers from one start to the next, in GSettings: its size, its panels, the preset, the
 * export format and the recent files. Each function accepts NULL for the memory, and then remembers nothing.
 */
#pragma once

#include "gui/sidebar/settings-page.h"

#include <adwaita.h>

/* NULL if the schema cannot be found. */
GSettings *memory_new(void);

void memory_recall_window(GSettings *memory, GtkApplicationWindow *window, EspalierSettingsPage *page);
void memory_store_window(GSettings *memory, GtkApplicationWindow *window, EspalierSettingsPage *page);

/* The preset of a new user's window. */
#define FIRST_PRESET "lpbf-anchored"

/* Gives the document the preset that was last chosen, and keeps each that is chosen from now on. */
void memory_follow_preset(GSettings *memory, EspalierDocument *document);

void memory_add_recent(GSettings *memory, GFile *file);

/* These offer the recent files that still exist, through the action win.open-recent. */
void memory_fill_recent_menu(GSettings *memory, GMenu *menu);
void memory_fill_recent_list(GSettings *memory, GtkListBox *list);
