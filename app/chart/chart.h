/* The contents of a line chart. See layout.h for drawing one. */
#pragma once

#include "base/list.h"

#include <stdbool.h>

/* A colour by its role, so that it can follow the light or dark style. */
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
    TRACE_RINGS,       /* a ring round each point, and no line */
} Trace;

typedef struct {
    double x, y;
} Xy;

typedef struct {
    const char *name; /* its name in the legend; NULL to leave it out */
    Ink ink;
    Trace trace;
    LIST(Xy) points;
} Series;

typedef struct {
    double x;
    const char *text;
} Label;

typedef struct {
    const char *title, *x_title; /* x_title may be NULL */
    LIST(Series *) series;       /* later series are drawn on top */
    LIST(Label) categories;      /* if any, they replace the numbers along x */
    LIST(Label) headings;        /* written above groups of categories */
    bool x_is_whole;
    GStringChunk *strings;
} Chart;

Chart *chart_new(void);
void chart_free(Chart *chart);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Chart, chart_free)

/* The chart owns the series and the formatted text that these return. */
Series *chart_add_series(Chart *chart, const char *name, Ink ink, Trace trace);
const char *chart_print(Chart *chart, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* The ink's colour as 0xRRGGBB. */
unsigned ink_colour(Ink ink, bool on_dark);
