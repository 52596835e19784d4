/* A pen that writes SVG. */
#include "chart/svg.h"

#include "base/number.h"
#include "chart/layout.h"

#include <math.h>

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

static void letter(Pen *pen, Xy at, const char *text, Lettering lettering) {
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

char *charts_svg(const char *heading, Chart *const *charts, size_t count) {
    SvgPen svg = {{line, circle, letter, text_width_px}, g_string_new("")};
    size_t height_px = HEADING_PX + count * (CHART_HEIGHT_PX + MARGIN_PX);
    g_string_printf(
        svg.text,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%zu\" viewBox=\"0 0 %d %zu\" "
        "font-family=\"sans-serif\" font-size=\"%d\" fill=\"#%06x\">\n"
        "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
        WIDTH_PX, height_px, WIDTH_PX, height_px, CHART_FONT_PX, ink_colour(INK_TEXT, false));
    letter(&svg.pen, (Xy){WIDTH_PX / 2.0, HEADING_PX / 2.0}, heading,
           (Lettering){.anchor = 0.5, .bold = true});
    for (size_t i = 0; i < count; i++) {
        g_string_append_printf(svg.text, "<g transform=\"translate(%d %zu)\">\n", MARGIN_PX,
                               HEADING_PX + i * (CHART_HEIGHT_PX + MARGIN_PX));
        chart_draw(charts[i], &svg.pen, WIDTH_PX - 2 * MARGIN_PX, CHART_HEIGHT_PX);
        g_string_append(svg.text, "</g>\n");
    }
    g_string_append(svg.text, "</svg>\n");
    return g_string_free(svg.text, FALSE);
}
