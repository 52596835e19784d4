#include "chart/layout.h"
#include "chart/plots.h"
#include "support/files.h"

static void test_axis(void) {
    Axis axis = axis_covering(2113, 2890, 4, 0.01);
    g_assert_cmpfloat(axis.low, ==, 2000);
    g_assert_cmpfloat(axis.high, ==, 3000);
    g_assert_cmpfloat(axis.step, ==, 200);
    g_assert_cmpint(axis.decimals, ==, 0);
    g_assert_cmpint(axis_covering(99.8, 100.1, 6, 0.01).decimals, ==, 2);
    Axis flat = axis_covering(7, 7, 5, 1);
    g_assert_cmpfloat(flat.low, ==, 7);
    g_assert_cmpfloat(flat.high, ==, 8);
}

typedef struct {
    Pen pen;
    Xy first[INK_COUNT], last[INK_COUNT]; /* the ends of the last line drawn in each ink */
} Spy;

static void assert_in_bounds(Xy at) {
    g_assert_true(at.x >= 0 && at.x <= 400 && at.y >= 0 && at.y <= 150);
}

static void spy_line(Pen *pen, const Xy *points, size_t count, Ink ink, double width_px G_GNUC_UNUSED,
                     bool dashed G_GNUC_UNUSED) {
    for (size_t i = 0; i < count; i++)
        assert_in_bounds(points[i]);
    ((Spy *)pen)->first[ink] = points[0];
    ((Spy *)pen)->last[ink] = points[count - 1];
}

static void spy_circle(Pen *pen, Xy centre, double radius_px, Ink ink, bool filled) {
    spy_line(pen, &centre, 1, ink, radius_px, filled);
}

static void spy_text(Pen *pen, Xy at, const char *text, TextStyle lettering) {
    double width_px = pen->text_width_px(pen, text);
    assert_in_bounds((Xy){at.x - lettering.anchor * width_px, at.y});
    assert_in_bounds((Xy){at.x + (1 - lettering.anchor) * width_px, at.y});
}

static double spy_width_px(Pen *pen G_GNUC_UNUSED, const char *text) {
    return 7 * (double)g_utf8_strlen(text, -1);
}

static void test_history_layout(void) {
    static Generation generations[5000];
    for (size_t i = 0; i < G_N_ELEMENTS(generations); i++)
        generations[i] = (Generation){6000 - (double)i, 7000 - (double)i, 8000 - (double)i};
    const size_t counts[] = {1, 2, 5000};
    for (size_t i = 0; i < G_N_ELEMENTS(counts); i++) {
        g_autoptr(Chart) chart = plots_history((RunHistory){generations, counts[i], 900, .section_mm2 = 0.2},
                                               (RunHistory){generations, 1, .section_mm2 = 0.2}, counts[i]);
        Spy spy = {.pen = {spy_line, spy_circle, spy_text, spy_width_px}};
        chart_draw(chart, &spy.pen, 400, 150);
        g_assert_cmpfloat(spy.last[INK_ORANGE].y, <, spy.last[INK_PURPLE].y);
        g_assert_cmpfloat(spy.last[INK_PURPLE].y, <, spy.last[INK_BLUE].y);
        g_assert_cmpfloat(spy.last[INK_BLUE].y, <, spy.last[INK_GREEN].y);
        g_assert_cmpfloat(spy.first[INK_GREY].y, ==, spy.first[INK_BLUE].y);
        g_assert_cmpfloat(spy.last[INK_TEXT].x, ==, spy.last[INK_BLUE].x);
    }
}

static void test_text_stays_text(void) {
    g_autoptr(Chart) chart = plots_history((RunHistory){0}, (RunHistory){0}, 0);
    g_autofree char *svg = layout_svg("</text><b>&\x01\xff方.stl", &chart, 1);
    assert_contains(svg, ">&lt;/text&gt;&lt;b&gt;&amp;?\uFFFD方.stl</text>");
    g_autoptr(GMarkupParseContext) parser = g_markup_parse_context_new(&(GMarkupParser){0}, 0, NULL, NULL);
    g_assert_true(g_markup_parse_context_parse(parser, svg, -1, NULL));
    g_assert_true(g_markup_parse_context_end_parse(parser, NULL));
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/chart/axis", test_axis);
    g_test_add_func("/chart/history-layout", test_history_layout);
    g_test_add_func("/chart/text-stays-text", test_text_stays_text);
    return g_test_run();
}
