/* Lays a chart out from the top down: the title and the legend, then axes with round ticks in the room that
 * is left, then the series. */
#include "chart/layout.h"

#include "base/number.h"
#include "base/tolerances.h"

#include <math.h>

#define ROW_PX 20.0
#define GAP_PX 6.0
#define SAMPLE_PX 16.0
#define DOT_PX 3.0
#define RING_PX 6.0

Axis axis_covering(double low, double high, double most_steps, double least_step) {
    g_assert(least_step > 0);
    double rough = fmax((high - low) / fmax(most_steps, 1), least_step);
    double power = pow(10, floor(log10(rough) + EPSILON));
    static const double multiples[] = {1, 2, 5, 10};
    const double *multiple = multiples;
    while (*multiple < 10 && *multiple * power < rough * (1 - EPSILON))
        multiple++;
    double step = *multiple * power;
    Axis axis = {step * floor(low / step + EPSILON), step * ceil(high / step - EPSILON), step,
                 (int)fmax(0, -floor(log10(step) + EPSILON))};
    if (axis.high < axis.low + step / 2)
        axis.high = axis.low + step;
    return axis;
}

typedef struct {
    const Chart *chart;
    Pen *pen;
    Axis x, y;
    double left, right, top, bottom; /* the edges of the plotting area, in pixels */
} Plot;

static Xy placed(const Plot *plot, Xy point) {
    return (Xy){
        plot->left + (plot->right - plot->left) * (point.x - plot->x.low) / (plot->x.high - plot->x.low),
        plot->bottom + (plot->top - plot->bottom) * (point.y - plot->y.low) / (plot->y.high - plot->y.low)};
}

/* Returns false if the chart has no points. */
static bool choose_axes(Plot *plot) {
    const Chart *chart = plot->chart;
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
    plot->y = axis_covering(low.y, high.y, (plot->bottom - plot->top) / 28, 0.01);
    plot->x = chart->categories.count ? (Axis){.low = low.x - 0.5, .high = high.x + 0.5}
                                      : axis_covering(low.x, high.x, (plot->right - plot->left) / 64,
                                                      chart->x_is_whole ? 1 : 0.01);
    return true;
}

static int step_count(Axis axis) {
    return (int)lround((axis.high - axis.low) / axis.step);
}

static char *tick_text(Axis axis, int step) {
    return g_strdup_printf("%.*f", axis.decimals, axis.low + step * axis.step);
}

static void draw_y_axis(const Plot *plot) {
    for (int i = 0; i <= step_count(plot->y); i++) {
        double y = floor(placed(plot, (Xy){0, plot->y.low + i * plot->y.step}).y) + 0.5;
        g_autofree char *text = tick_text(plot->y, i);
        plot->pen->line(plot->pen, (Xy[]){{plot->left, y}, {plot->right, y}}, 2, INK_GRID, 1, false);
        plot->pen->text(plot->pen, (Xy){plot->left - GAP_PX, y}, text, (TextStyle){.anchor = 1});
    }
}

static void write_at_x(const Plot *plot, Label label, double y, TextStyle lettering) {
    plot->pen->text(plot->pen, (Xy){placed(plot, (Xy){label.x, 0}).x, y}, label.text, lettering);
}

static void draw_x_axis(const Plot *plot) {
    const Chart *chart = plot->chart;
    TextStyle centred = {.anchor = 0.5};
    for (size_t i = 0; i < chart->categories.count; i++)
        write_at_x(plot, chart->categories.items[i], plot->bottom + ROW_PX / 2,
                   (TextStyle){.anchor = 1, .slanted = true});
    for (size_t i = 0; i < chart->headings.count; i++)
        write_at_x(plot, chart->headings.items[i], plot->top - 0.7 * ROW_PX, centred);
    for (int i = 0; chart->categories.count == 0 && i <= step_count(plot->x); i++) {
        g_autofree char *text = tick_text(plot->x, i);
        write_at_x(plot, (Label){plot->x.low + i * plot->x.step, text}, plot->bottom + 0.6 * ROW_PX, centred);
    }
    if (chart->x_title)
        write_at_x(plot, (Label){(plot->x.low + plot->x.high) / 2, chart->x_title},
                   plot->bottom + 1.4 * ROW_PX, centred);
}

static void trace(Pen *pen, const Series *series, const Xy *points, size_t count) {
    bool rings = series->trace == TRACE_RINGS;
    if (!rings && count > 1)
        pen->line(pen, points, count, series->ink, 1.75, series->trace == TRACE_DASHES);
    for (size_t i = 0; (rings || series->trace == TRACE_DOTTED_LINE || count == 1) && i < count; i++)
        pen->circle(pen, points[i], rings ? RING_PX : DOT_PX, series->ink, !rings);
}

static void draw_series(const Plot *plot, const Series *series) {
    g_autofree Xy *points = g_new(Xy, series->points.count);
    for (size_t i = 0; i < series->points.count; i++)
        points[i] = placed(plot, series->points.items[i]);
    trace(plot->pen, series, points, series->points.count);
}

/* Draws the legend from the right of the title's row, and goes on to a new row when one is full. Returns the
 * y of the last row. */
static double draw_legend(const Chart *chart, Pen *pen, double width_px) {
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
        pen->text(pen, (Xy){x + SAMPLE_PX + GAP_PX, y}, series->name, (TextStyle){0});
    }
    return y;
}

ChartMap chart_draw(const Chart *chart, Pen *pen, double width_px, double height_px) {
    pen->text(pen, (Xy){0, ROW_PX / 2}, chart->title, (TextStyle){.bold = true});
    double below_px = chart->x_title ? 1.9 * ROW_PX : 1.1 * ROW_PX;
    for (size_t i = 0; i < chart->categories.count; i++)
        below_px =
            fmax(below_px, ROW_PX + M_SQRT1_2 * pen->text_width_px(pen, chart->categories.items[i].text));
    Plot plot = {.chart = chart,
                 .pen = pen,
                 .right = width_px - 3 * GAP_PX,
                 .top = draw_legend(chart, pen, width_px) + (chart->headings.count ? 2 : 1.1) * ROW_PX,
                 .bottom = height_px - below_px};
    if (plot.bottom <= plot.top || !choose_axes(&plot))
        return (ChartMap){0};
    g_autofree char *widest = tick_text(plot.y, step_count(plot.y));
    plot.left = fmax(pen->text_width_px(pen, widest) + 2 * GAP_PX, 2.5 * ROW_PX);
    draw_y_axis(&plot);
    draw_x_axis(&plot);
    for (size_t i = 0; i < chart->series.count; i++)
        draw_series(&plot, chart->series.items[i]);
    Xy origin = placed(&plot, (Xy){0, 0}), unit = placed(&plot, (Xy){1, 1});
    return (ChartMap){origin, {unit.x - origin.x, unit.y - origin.y}};
}

/* A pen that writes SVG. */

enum {
    WIDTH_PX = 960,
    CHART_HEIGHT_PX = 320,
    MARGIN_PX = 20,
    HEADING_PX = 50,
};

/* The viewer chooses the font, so the mean width of a letter is a generous guess. */
#define LETTER_WIDTH_EM 0.6

typedef struct {
    Pen pen;
    GString *text;
} SvgPen;

static GString *text_of(Pen *pen) {
    return ((SvgPen *)pen)->text;
}

static NumberText px(double value) {
    return number_text(round(value * 100) / 100);
}

static void line(Pen *pen, const Xy *points, size_t count, Ink ink, double width_px, bool dashed) {
    g_string_append_printf(
        text_of(pen), "<polyline fill=\"none\" stroke=\"#%06x\" stroke-width=\"%s\"%s points=\"",
        ink_colour(ink, false), px(width_px).text, dashed ? " stroke-dasharray=\"5 4\"" : "");
    for (size_t i = 0; i < count; i++)
        g_string_append_printf(text_of(pen), "%s%s,%s", i ? " " : "", px(points[i].x).text,
                               px(points[i].y).text);
    g_string_append(text_of(pen), "\"/>\n");
}

static void circle(Pen *pen, Xy centre, double radius_px, Ink ink, bool filled) {
    g_string_append_printf(text_of(pen), "<circle cx=\"%s\" cy=\"%s\" r=\"%s\" %s=\"#%06x\"/>\n",
                           px(centre.x).text, px(centre.y).text, px(radius_px).text,
                           filled ? "fill" : "fill=\"none\" stroke-width=\"1.75\" stroke",
                           ink_colour(ink, false));
}

/* XML cannot hold control characters, even escaped. */
static char *escaped(const char *text) {
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_autoptr(GString) printable = g_string_new("");
    for (const char *at = valid; *at; at = g_utf8_next_char(at))
        g_string_append_unichar(printable,
                                g_unichar_isprint(g_utf8_get_char(at)) ? g_utf8_get_char(at) : '?');
    return g_markup_escape_text(printable->str, -1);
}

static void letter(Pen *pen, Xy at, const char *text, TextStyle lettering) {
    static const char *const anchors[] = {"start", "middle", "end"};
    g_autofree char *content = escaped(text);
    g_string_append_printf(
        text_of(pen), "<text transform=\"translate(%s %s)%s\" y=\"4\" text-anchor=\"%s\"%s>%s</text>\n",
        px(at.x).text, px(at.y).text, lettering.slanted ? " rotate(-45)" : "",
        anchors[lround(2 * lettering.anchor)], lettering.bold ? " font-weight=\"bold\"" : "", content);
}

static double text_width_px(Pen *pen G_GNUC_UNUSED, const char *text) {
    return LETTER_WIDTH_EM * CHART_FONT_PX * (double)g_utf8_strlen(text, -1);
}

char *layout_svg(const char *heading, Chart *const *charts, size_t count) {
    SvgPen svg = {{line, circle, letter, text_width_px}, g_string_new("")};
    size_t height_px = HEADING_PX + count * (CHART_HEIGHT_PX + MARGIN_PX);
    g_string_printf(
        svg.text,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%zu\" viewBox=\"0 0 %d %zu\" "
        "font-family=\"sans-serif\" font-size=\"%d\" fill=\"#%06x\">\n"
        "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
        WIDTH_PX, height_px, WIDTH_PX, height_px, CHART_FONT_PX, ink_colour(INK_TEXT, false));
    letter(&svg.pen, (Xy){WIDTH_PX / 2.0, HEADING_PX / 2.0}, heading,
           (TextStyle){.anchor = 0.5, .bold = true});
    for (size_t i = 0; i < count; i++) {
        g_string_append_printf(svg.text, "<g transform=\"translate(%d %zu)\">\n", MARGIN_PX,
                               HEADING_PX + i * (CHART_HEIGHT_PX + MARGIN_PX));
        chart_draw(charts[i], &svg.pen, WIDTH_PX - 2 * MARGIN_PX, CHART_HEIGHT_PX);
        g_string_append(svg.text, "</g>\n");
    }
    g_string_append(svg.text, "</svg>\n");
    return g_string_free(svg.text, FALSE);
}
