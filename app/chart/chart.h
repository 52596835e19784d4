/* What a line chart shows. One layout draws it with any pen: into SVG, or onto the window. */
#pragma once

#include "base/list.h"

#include <stdbool.h>

typedef enum {
    INK_TEXT,
    INK_GRID,
    INK_GREY,
    INK_BLUE,
    INK_PURPLE,
    INK_ORANGE,
    INK_GREEN,
    INK_RED,
    INK_COUNT,
} Ink;

typedef enum {
    TRACE_LINE,
    TRACE_DASHES,
    TRACE_DOTTED_LINE, /* a line with a dot at each point */
    TRACE_RINGS,       /* round each point, and no line */
} Trace;

typedef struct {
    double x, y;
} Xy;

typedef struct {
    const char *name; /* in the key; NULL to leave it out */
    Ink ink;
    Trace trace;
    LIST(Xy) points;
} Series;

typedef struct {
    double x;
    const char *text;
} Label;

typedef struct {
    const char *title, *x_title; /* the latter may be NULL */
    LIST(Series *) series;       /* later ones lie on top */
    LIST(Label) categories;      /* if any, they replace the numbers along x */
    LIST(Label) headings;        /* over groups of categories */
    bool x_is_whole;
    GStringChunk *strings;
} Chart;

Chart *chart_new(void);
void chart_free(Chart *chart);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Chart, chart_free)

/* The chart owns what these return. */
Series *chart_add_series(Chart *chart, const char *name, Ink ink, Trace trace);
const char *chart_print(Chart *chart, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* As 0xRRGGBB. */
unsigned ink_colour(Ink ink, bool on_dark);
