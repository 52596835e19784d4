/* The legend, which names the colours and marks that the viewport shows, and the swatches that it is made of.
 */
#pragma once

#include "gui/view/viewport.h"

typedef enum {
    SWATCH_DISC,
    SWATCH_STRIPED,
    SWATCH_LINE,
    SWATCH_DIAMOND,
    SWATCH_TRIANGLE,
    SWATCH_CROSS,
    SWATCH_COLUMNS,
    SWATCH_RAMP,
} SwatchShape;

/* A small sample of one of the viewport's colours or marks. It follows the light or dark style. */
typedef struct {
    SwatchShape shape;
    size_t offset; /* the offset in a Palette of its colour, or of the first of its colours */
} Swatch;

#define SWATCH(shape, member)                                                                                \
    { (shape), offsetof(Palette, member) }

/* The swatch must outlive the widget. */
GtkWidget *swatch_new(const Swatch *swatch);

#define ESPALIER_TYPE_LEGEND (espalier_legend_get_type())
G_DECLARE_FINAL_TYPE(EspalierLegend, espalier_legend, ESPALIER, LEGEND, GtkBox)

void espalier_legend_follow(EspalierLegend *self, EspalierViewport *viewport);
