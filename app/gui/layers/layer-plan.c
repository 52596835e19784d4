#include "gui/layers/layer-plan.h"

/* Cairo slows down on a long path that crosses itself, so lines are stroked in batches. */
#define LINES_PER_STROKE 32

typedef struct {
    cairo_t *cairo;
    const LayerPlan *plan;
    Framing framing;
    Rect visible;
    double pixel_mm;
    Vec2List points;
} Painter;

static void layer_plan_clear(LayerPlan *plan) {
    planned_layer_clear(&plan->planned);
    g_free(plan->jumps.items);
    slicer_unref(plan->slicer);
}

DEFINE_SHARED(LayerPlan, layer_plan, layer_plan_clear)

LayerPlan *layer_plan_new(Slicer *slicer, size_t index, GError **error) {
    g_autoptr(LayerPlan) plan = g_atomic_rc_box_new0(LayerPlan);
    plan->slicer = slicer_ref(slicer);
    if (!layers_plan_one(slicer, index, &plan->planned, error))
        return NULL;
    plan->jumps = toolpaths_jumps(&plan->planned.toolpaths);
    return g_steal_pointer(&plan);
}

static GdkRGBA rgba_of_hex(uint32_t rgb) {
    return (GdkRGBA){(float)(rgb >> 16) / 255, (float)(rgb >> 8 & 255) / 255, (float)(rgb & 255) / 255, 1};
}

GdkRGBA line_kind_colour(LineKind kind, bool is_dark) {
    static const uint32_t colours[LINE_KIND_COUNT][2] = {
        [PATH_CONTOUR] = {0xc01c28, 0xf66151}, [PATH_EXTRA_CONTOUR] = {0xe68600, 0xf8c445},
        [PATH_MIDDLE] = {0x9141ac, 0xdc8add},  [PATH_HATCHES] = {0x1c71d8, 0x62a0ea},
        [LINE_JUMPS] = {0x1b9e77, 0x57e389},
    };
    return rgba_of_hex(colours[kind][is_dark]);
}

static void trace_curves(Painter *painter, const Curve *curves, size_t count) {
    Vec2List *points = &painter->points;
    points->count = 0;
    for (size_t i = 0; i < count; i++)
        curve_flatten(&curves[i], painter->pixel_mm / 8, points);
    LIST_ADD(points, curves[count - 1].to);
    cairo_new_sub_path(painter->cairo);
    for (size_t i = 0; i < points->count; i++)
        cairo_line_to(painter->cairo, points->items[i].x, points->items[i].y);
}

static void fill_body(Painter *painter, Body body) {
    static const uint32_t colours[BODY_COUNT][2] = {{0xdeddda, 0x45454b}, {0xf9e2b8, 0x63502c}};
    const Drawing *outlines = &painter->plan->planned.layer.bodies[body];
    for (size_t i = 0; i < outlines->loops.count; i++)
        if (rects_overlap(outlines->loops.items[i].bounds, painter->visible))
            trace_curves(painter, drawing_curves(outlines, i), outlines->loops.items[i].count);
    GdkRGBA colour = rgba_of_hex(colours[body][painter->framing.is_dark]);
    gdk_cairo_set_source_rgba(painter->cairo, &colour);
    cairo_fill(painter->cairo);
}

/* Sets the colour and the width for one kind of line, and returns whether that kind is shown. Lines thinner
 * than a pixel are drawn faint, so that from afar they merge into a tint rather than a blot. */
static bool begin_lines(Painter *painter, LineKind kind, double width_mm, double least_pixels) {
    GdkRGBA colour = line_kind_colour(kind, painter->framing.is_dark);
    double pixels = clamped(width_mm / painter->pixel_mm, least_pixels, kind == LINE_JUMPS ? 1 : 2.5);
    colour.alpha = (float)lesser(pixels, 1);
    gdk_cairo_set_source_rgba(painter->cairo, &colour);
    cairo_set_line_width(painter->cairo, greater(pixels, 1) * painter->pixel_mm);
    return !(painter->framing.hidden_kinds >> kind & 1);
}

static void stroke_lines(Painter *painter, const Hatch *lines, size_t count, double shortest_mm) {
    for (size_t i = 0, traced = 0; i < count; i++) {
        Hatch line = lines[i];
        if (!rects_overlap(rect_with((Rect){line.from, line.from}, line.to), painter->visible) ||
            vec2_distance(line.from, line.to) < shortest_mm)
            continue;
        cairo_move_to(painter->cairo, line.from.x, line.from.y);
        cairo_line_to(painter->cairo, line.to.x, line.to.y);
        if (++traced % LINES_PER_STROKE == 0)
            cairo_stroke(painter->cairo);
    }
    cairo_stroke(painter->cairo);
}

static bool is_visible(const Painter *painter, const Curve *curves, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (rects_overlap(curve_bounds(&curves[i]), painter->visible))
            return true;
    return false;
}

static void stroke_paths(Painter *painter, PathKind kind) {
    const Toolpaths *toolpaths = &painter->plan->planned.toolpaths;
    for (size_t i = 0; i < toolpaths->paths.count; i++) {
        const Path *path = &toolpaths->paths.items[i];
        if (path->kind == kind && is_visible(painter, &toolpaths->curves.items[path->first], path->count)) {
            trace_curves(painter, &toolpaths->curves.items[path->first], path->count);
            cairo_stroke(painter->cairo);
        }
    }
}

static void paint(Painter *painter) {
    const LayerPlan *plan = painter->plan;
    const HatchList *hatches = &plan->planned.toolpaths.hatches;
    double width_mm = 0.4 * plan->slicer->settings.hatch_distance_mm;
    for (Body body = 0; body < BODY_COUNT; body++)
        fill_body(painter, body);
    if (begin_lines(painter, PATH_HATCHES, width_mm, 0.02))
        stroke_lines(painter, hatches->items, hatches->count, 0);
    if (begin_lines(painter, LINE_JUMPS, 2 * width_mm, 0.6))
        stroke_lines(painter, plan->jumps.items, plan->jumps.count, 6 * painter->pixel_mm);
    cairo_set_line_cap(painter->cairo, CAIRO_LINE_CAP_ROUND);
    if (begin_lines(painter, PATH_EXTRA_CONTOUR, width_mm, 0.1))
        stroke_paths(painter, PATH_EXTRA_CONTOUR);
    if (begin_lines(painter, PATH_CONTOUR, width_mm, 0.6))
        stroke_paths(painter, PATH_CONTOUR);
    if (begin_lines(painter, PATH_MIDDLE, width_mm, 1))
        stroke_paths(painter, PATH_MIDDLE);
}

GdkTexture *layer_plan_paint(const LayerPlan *plan, Framing framing) {
    g_assert(framing.width > 0 && framing.height > 0 && framing.pixels_per_mm > 0);
    int width = framing.width * framing.scale_factor, height = framing.height * framing.scale_factor;
    size_t stride = (size_t)cairo_format_stride_for_width(CAIRO_FORMAT_ARGB32, width);
    unsigned char *pixels = g_malloc0_n((size_t)height, stride);
    cairo_surface_t *surface =
        cairo_image_surface_create_for_data(pixels, CAIRO_FORMAT_ARGB32, width, height, (int)stride);
    Painter painter = {cairo_create(surface), plan, framing, .pixel_mm = 1 / framing.pixels_per_mm};
    painter.visible = rect_round(
        framing.centre, vec2_scale((Vec2){framing.width + 4, framing.height + 4}, painter.pixel_mm / 2));
    double scale = framing.pixels_per_mm * framing.scale_factor;
    cairo_translate(painter.cairo, width / 2.0, height / 2.0);
    cairo_scale(painter.cairo, scale, -scale);
    cairo_translate(painter.cairo, -framing.centre.x, -framing.centre.y);
    cairo_set_line_join(painter.cairo, CAIRO_LINE_JOIN_BEVEL);
    paint(&painter);
    g_free(painter.points.items);
    cairo_destroy(painter.cairo);
    cairo_surface_destroy(surface);
    g_autoptr(GBytes) bytes = g_bytes_new_take(pixels, (size_t)height * stride);
    return gdk_memory_texture_new(width, height, GDK_MEMORY_DEFAULT, bytes, stride);
}
