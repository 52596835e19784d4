/* The legend, which names the colours and marks that the viewport shows, and the swatches that it is made of.
 */
#pragma once

#include "gui/view/viewport.h"

#define ESPALIER_TYPE_LEGEND (espalier_legend_get_type())
G_DECLARE_FINAL_TYPE(EspalierLegend, espalier_legend, ESPALIER, LEGEND, GtkBox)

void espalier_legend_follow(EspalierLegend *self, EspalierViewport *viewport);
