/* Draws a chart with any pen: the window's own, or the one here that writes SVG. */
#pragma once

#include "chart/chart.h"

#define CHART_FONT_PX 12

typedef struct {
    double anchor; /* 0 if the text starts at its point, 0.5 if it is centred, 1 if it ends there */
    bool bold;
    bool slanted; /* rising at 45 degrees */
} Lettering;

/* A pen works in pixels, with y downward. Text is centred vertically on its point. */
typedef struct Pen {
    void (*line)(struct Pen *pen, const Xy *points, size_t count, Ink ink, double width_px, bool dashed);
    void (*circle)(struct Pen *pen, Xy centre, double radius_px, Ink ink, bool filled);
    void (*text)(struct Pen *pen, Xy at, const char *text, Lettering lettering);
    double (*text_width_px)(struct Pen *pen, const char *text);
} Pen;

void chart_draw(const Chart *chart, Pen *pen, double width_px, double height_px);
