#include "chart/layout.h"

#include "chart/axis.h"

#include <math.h>

#define ROW_PX 20.0
#define GAP_PX 6.0
#define SAMPLE_PX 16.0
#define DOT_PX 3.0
#define RING_PX 6.0

typedef struct {
    const Chart *chart;
    Pen *pen;
    Axis x, y;
    double left, right, top, bottom; /* the edges of the plotting area, in pixels */
} Sheet;

static Xy placed(const Sheet *sheet, Xy point) {
    return (Xy){sheet->left +
                    (sheet->right - sheet->left) * (point.x - sheet->x.low) / (sheet->x.high - sheet->x.low),
                sheet->bottom +
                    (sheet->top - sheet->bottom) * (point.y - sheet->y.low) / (sheet->y.high - sheet->y.low)};
}

/* Returns false if the chart has no points. */
static bool choose_axes(Sheet *sheet) {
    const Chart *chart = sheet->chart;
    Xy low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY};
    for (size_t i = 0; i < chart->series.count; i++) {
        for (size_t k = 0; k < chart->series.items[i]->points.count; k++) {
            Xy point = chart->series.items[i]->points.items[k];
            low = (Xy){fmin(low.x, point.x), fmin(low.y, point.y)};
            high = (Xy){fmax(high.x, point.x), fmax(high.y, point.y)};
        }
    }
    if (low.x > high.x)
        return false;
    sheet->y = axis_covering(low.y, high.y, (sheet->bottom - sheet->top) / 28, 0.01);
    sheet->x = chart->categories.count ? (Axis){.low = low.x - 0.5, .high = high.x + 0.5}
                                       : axis_covering(low.x, high.x, (sheet->right - sheet->left) / 64,
                                                       chart->x_is_whole ? 1 : 0.01);
    return true;
}

static int step_count(Axis axis) {
    return (int)lround((axis.high - axis.low) / axis.step);
}

static char *tick_text(Axis axis, int step) {
    return g_strdup_printf("%.*f", axis.decimals, axis.low + step * axis.step);
}

static void draw_y_axis(const Sheet *sheet) {
    for (int i = 0; i <= step_count(sheet->y); i++) {
        double y = floor(placed(sheet, (Xy){0, sheet->y.low + i * sheet->y.step}).y) + 0.5;
        g_autofree char *text = tick_text(sheet->y, i);
        sheet->pen->line(sheet->pen, (Xy[]){{sheet->left, y}, {sheet->right, y}}, 2, INK_GRID, 1, false);
        sheet->pen->text(sheet->pen, (Xy){sheet->left - GAP_PX, y}, text, (Lettering){.anchor = 1});
    }
}

static void write_at_x(const Sheet *sheet, Label label, double y, Lettering lettering) {
    sheet->pen->text(sheet->pen, (Xy){placed(sheet, (Xy){label.x, 0}).x, y}, label.text, lettering);
}

static void draw_x_axis(const Sheet *sheet) {
    const Chart *chart = sheet->chart;
    Lettering centred = {.anchor = 0.5};
    for (size_t i = 0; i < chart->categories.count; i++)
        write_at_x(sheet, chart->categories.items[i], sheet->bottom + ROW_PX / 2,
                   (Lettering){.anchor = 1, .slanted = true});
    for (size_t i = 0; i < chart->headings.count; i++)
        write_at_x(sheet, chart->headings.items[i], sheet->top - 0.7 * ROW_PX, centred);
    for (int i = 0; chart->categories.count == 0 && i <= step_count(sheet->x); i++) {
        g_autofree char *text = tick_text(sheet->x, i);
        write_at_x(sheet, (Label){sheet->x.low + i * sheet->x.step, text}, sheet->bottom + 0.6 * ROW_PX,
                   centred);
    }
    if (chart->x_title)
        write_at_x(sheet, (Label){(sheet->x.low + sheet->x.high) / 2, chart->x_title},
                   sheet->bottom + 1.4 * ROW_PX, centred);
}

static void trace(Pen *pen, const Series *series, const Xy *points, size_t count) {
    bool rings = series->trace == TRACE_RINGS;
    if (!rings && count > 1)
        pen->line(pen, points, count, series->ink, 1.75, series->trace == TRACE_DASHES);
    for (size_t i = 0; (rings || series->trace == TRACE_DOTTED_LINE || count == 1) && i < count; i++)
        pen->circle(pen, points[i], rings ? RING_PX : DOT_PX, series->ink, !rings);
}

static void draw_series(const Sheet *sheet, const Series *series) {
    g_autofree Xy *points = g_new(Xy, series->points.count);
    for (size_t i = 0; i < series->points.count; i++)
        points[i] = placed(sheet, series->points.items[i]);
    trace(sheet->pen, series, points, series->points.count);
}

/* Draws the legend from the right of the title's row, and goes on to a new row when one is full. Returns the
 * y of the last row. */
static double draw_key(const Chart *chart, Pen *pen, double width_px) {
    double x = width_px, y = ROW_PX / 2, taken_px = 1.15 * pen->text_width_px(pen, chart->title);
    for (size_t i = 0; i < chart->series.count; i++) {
        const Series *series = chart->series.items[i];
        if (!series->name || series->points.count == 0)
            continue;
        double entry_px = SAMPLE_PX + pen->text_width_px(pen, series->name) + 3 * GAP_PX;
        if (x - entry_px < taken_px) {
            x = width_px;
            y += ROW_PX;
            taken_px = 0;
        }
        x -= entry_px;
        if (series->trace == TRACE_RINGS)
            trace(pen, series, &(Xy){x + SAMPLE_PX / 2, y}, 1);
        else
            trace(pen, series, (Xy[]){{x, y}, {x + SAMPLE_PX, y}}, 2);
        pen->text(pen, (Xy){x + SAMPLE_PX + GAP_PX, y}, series->name, (Lettering){0});
    }
    return y;
}

void chart_draw(const Chart *chart, Pen *pen, double width_px, double height_px) {
    pen->text(pen, (Xy){0, ROW_PX / 2}, chart->title, (Lettering){.bold = true});
    double below_px = chart->x_title ? 1.9 * ROW_PX : 1.1 * ROW_PX;
    for (size_t i = 0; i < chart->categories.count; i++)
        below_px =
            fmax(below_px, ROW_PX + M_SQRT1_2 * pen->text_width_px(pen, chart->categories.items[i].text));
    Sheet sheet = {.chart = chart,
                   .pen = pen,
                   .right = width_px - 3 * GAP_PX,
                   .top = draw_key(chart, pen, width_px) + (chart->headings.count ? 2 : 1.1) * ROW_PX,
                   .bottom = height_px - below_px};
    if (sheet.bottom <= sheet.top || !choose_axes(&sheet))
        return;
    g_autofree char *widest = tick_text(sheet.y, step_count(sheet.y));
    sheet.left = fmax(pen->text_width_px(pen, widest) + 2 * GAP_PX, 2.5 * ROW_PX);
    draw_y_axis(&sheet);
    draw_x_axis(&sheet);
    for (size_t i = 0; i < chart->series.count; i++)
        draw_series(&sheet, chart->series.items[i]);
}
