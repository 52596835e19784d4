/* Swatches. */
#pragma once

#include "render/palette.h"

#include <gtk/gtk.h>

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
