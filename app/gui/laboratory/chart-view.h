/* Draws a chart, in the colours of the current style. */
#pragma once

#include "chart/chart.h"

#include <adwaita.h>

#define ESPALIER_TYPE_CHART_VIEW (espalier_chart_view_get_type())
G_DECLARE_FINAL_TYPE(EspalierChartView, espalier_chart_view, ESPALIER, CHART_VIEW, GtkDrawingArea)

/* The view takes over the chart. */
void espalier_chart_view_set_chart(EspalierChartView *self, Chart *chart);
const Chart *espalier_chart_view_get_chart(EspalierChartView *self);

/* Where in the widget a point of the chart was last drawn. */
Xy espalier_chart_view_locate(EspalierChartView *self, Xy point);
