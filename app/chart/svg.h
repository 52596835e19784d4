#pragma once

#include "chart/chart.h"

/* An SVG document with the charts one above the other, under a heading that may hold any text. Free it with
 * g_free. */
char *charts_svg(const char *heading, Chart *const *charts, size_t count);
