/* The figures of the whole build. A row shows as many as there is room for. A click on it opens a table of
 * them all, beside those of the previous run. */
#pragma once

#include "gui/document.h"

#include <adwaita.h>

#define ESPALIER_TYPE_FIGURES (espalier_figures_get_type())
G_DECLARE_FINAL_TYPE(EspalierFigures, espalier_figures, ESPALIER, FIGURES, AdwBin)

void espalier_figures_follow(EspalierFigures *self, EspalierDocument *document);
