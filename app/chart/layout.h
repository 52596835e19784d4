/* Draws a chart with any pen: the window's own, or the one here that writes SVG. */
#pragma once

#include "chart/chart.h"

/* Ticks lie at the multiples of `step` from `low` to `high`. */
typedef struct {
    double low, high, step;
    int decimals; /* enough to tell the ticks apart */
} Axis;

/* An axis that covers the range, which may be a single value, in at most about `most_steps` steps. A step is
 * 1, 2 or 5 times a power of ten, and no less than `least_step`. */
Axis axis_covering(double low, double high, double most_steps, double least_step);

#define CHART_FONT_PX 12

typedef struct {
    double anchor; /* 0 if the text starts at its point, 0.5 if it is centred, 1 if it ends there */
    bool bold;
    bool slanted; /* rising at 45 degrees */
} TextStyle;

/* A pen works in pixels, with y downward. Text is centred vertically on its point. */
typedef struct Pen {
    void (*line)(struct Pen *pen, const Xy *points, size_t count, Ink ink, double width_px, bool dashed);
    void (*circle)(struct Pen *pen, Xy centre, double radius_px, Ink ink, bool filled);
    void (*text)(struct Pen *pen, Xy at, const char *text, TextStyle lettering);
    double (*text_width_px)(struct Pen *pen, const char *text);
} Pen;

/* Where a chart's values lie among the pixels. It is all 0 if there was no room or no point to draw. */
typedef struct {
    Xy origin_px, px_per_unit;
} ChartMap;

static inline Xy chart_map_to_px(ChartMap map, Xy point) {
    return (Xy){map.origin_px.x + map.px_per_unit.x * point.x, map.origin_px.y + map.px_per_unit.y * point.y};
}

ChartMap chart_draw(const Chart *chart, Pen *pen, double width_px, double height_px);

/* An SVG document with the charts one above the other, under a heading that may hold any text. Free it with
 * g_free. */
char *layout_svg(const char *heading, Chart *const *charts, size_t count);
