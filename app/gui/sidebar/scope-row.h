/* The switch that makes the settings those of the selected part alone. It shows only where parts can differ.
 */
#pragma once

#include "gui/document.h"

#include <adwaita.h>

GtkWidget *espalier_scope_row_new(EspalierDocument *document);
