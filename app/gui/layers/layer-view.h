/* Shows the layers of the document's result or layered model one at a time, with the build time and the
 * controls for exporting them. It does no work while it is hidden. */
#pragma once

#include "gui/document.h"

#include <gtk/gtk.h>

#define ESPALIER_TYPE_LAYER_VIEW (espalier_layer_view_get_type())
G_DECLARE_FINAL_TYPE(EspalierLayerView, espalier_layer_view, ESPALIER, LAYER_VIEW, GtkBox)

EspalierLayerView *espalier_layer_view_new(EspalierDocument *document);

/* The chosen layer, counted from 0. While the view is hidden, this may lie above the present build. */
size_t espalier_layer_view_get_index(EspalierLayerView *self);

void espalier_layer_view_fit(EspalierLayerView *self);
