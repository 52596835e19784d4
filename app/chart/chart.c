#include "chart/chart.h"

Chart *chart_new(void) {
    Chart *chart = g_new0(Chart, 1);
    chart->strings = g_string_chunk_new(256);
    return chart;
}

void chart_free(Chart *chart) {
    if (!chart)
        return;
    for (size_t i = 0; i < chart->series.count; i++) {
        g_free(chart->series.items[i]->points.items);
        g_free(chart->series.items[i]);
    }
    g_free(chart->series.items);
    g_free(chart->categories.items);
    g_free(chart->headings.items);
    g_string_chunk_free(chart->strings);
    g_free(chart);
}

Series *chart_add_series(Chart *chart, const char *name, Ink ink, Trace trace) {
    Series *series = g_memdup2(&(Series){.name = name, .ink = ink, .trace = trace}, sizeof(Series));
    LIST_ADD(&chart->series, series);
    return series;
}

const char *chart_print(Chart *chart, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return g_string_chunk_insert(chart->strings, text);
}

unsigned ink_colour(Ink ink, bool on_dark) {
    static const unsigned colours[INK_COUNT][2] = {
        [INK_TEXT] = {0x3d3846, 0xdeddda},   [INK_GRID] = {0xe6e5e3, 0x3a3a3a},
        [INK_GREY] = {0xb0afac, 0x77767b},   [INK_BLUE] = {0x1c71d8, 0x62a0ea},
        [INK_PURPLE] = {0x9141ac, 0xdc8add}, [INK_ORANGE] = {0xe66100, 0xffa348},
        [INK_GREEN] = {0x26a269, 0x57e389},  [INK_RED] = {0xc01c28, 0xf66151},
    };
    return colours[ink][on_dark];
}
