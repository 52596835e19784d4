/* Shows a layer, which the user can pan and zoom. Pictures are painted in a task; until a new one is
 * ready, the old one is moved and scaled in its place. */
#pragma once

#include "gui/layers/layer-plan.h"

#include <gtk/gtk.h>

#define ESPALIER_TYPE_LAYER_CANVAS (espalier_layer_canvas_get_type())
G_DECLARE_FINAL_TYPE(EspalierLayerCanvas, espalier_layer_canvas, ESPALIER, LAYER_CANVAS, GtkWidget)

/* NULL empties the canvas. The zoom is kept unless the build's size in plan changes much. */
void espalier_layer_canvas_show(EspalierLayerCanvas *self, LayerPlan *plan);
void espalier_layer_canvas_fit(EspalierLayerCanvas *self);

/* Adds a check button for each kind of line, which shows or hides that kind on the canvas. */
void espalier_layer_canvas_fill_legend(EspalierLayerCanvas *self, GtkFlowBox *legend);

/* The picture, once it is up to date; until then NULL. */
GdkTexture *espalier_layer_canvas_get_picture(EspalierLayerCanvas *self);
