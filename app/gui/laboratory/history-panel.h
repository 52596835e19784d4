/* The panel under the view: the GA's plot, the timeline of its pruning, and the size of its search space. */
#pragma once

#include "gui/document.h"

#include <adwaita.h>

#define ESPALIER_TYPE_HISTORY_PANEL (espalier_history_panel_get_type())
G_DECLARE_FINAL_TYPE(EspalierHistoryPanel, espalier_history_panel, ESPALIER, HISTORY_PANEL, GtkBox)

void espalier_history_panel_follow(EspalierHistoryPanel *self, EspalierDocument *document);
