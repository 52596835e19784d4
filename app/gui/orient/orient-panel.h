/* The search for the best orientation: its weights, its button, and the candidates, which a click applies. */
#pragma once

#include "gui/document.h"

#include <adwaita.h>

#define ESPALIER_TYPE_ORIENT_PANEL (espalier_orient_panel_get_type())
G_DECLARE_FINAL_TYPE(EspalierOrientPanel, espalier_orient_panel, ESPALIER, ORIENT_PANEL, GtkBox)

GtkWidget *espalier_orient_panel_new(EspalierDocument *document);
