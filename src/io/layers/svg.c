/* Draws one layer as SVG, at full size and with true arcs. The coordinates are the build's; a transform flips
 * y for display. */
#include "io/layers/writers.h"
#include "io/text.h"

#define SVG_MARGIN_MM 1.0

static const char *const body_names[BODY_COUNT] = {"part", "supports"};
static const char *const body_colours[BODY_COUNT] = {"#deddda", "#f9e2b8"};
static const char *const kind_names[PATH_KIND_COUNT] = {"contours", "extra-contours", "middle-lines",
                                                        "hatches"};
static const char *const kind_colours[PATH_KIND_COUNT] = {"#c01c28", "#ff7800", "#813d9c", "#1c71d8"};

static void add_point(GString *text, char before, Vec2 point) {
    text_add_decimal(text, before, point.x);
    text_add_decimal(text, ',', point.y);
}

/* Writes pieces of at most a quarter turn. SVG derives an arc's centre from its ends, which is imprecise near
 * a half turn. */
static void add_arc(GString *text, const Curve *arc) {
    int pieces = (int)ceil(fabs(arc->sweep) / (M_PI / 2));
    for (int i = 1; i <= pieces; i++) {
        add_point(text, 'A', (Vec2){arc->ellipse.a, arc->ellipse.b});
        text_add_decimal(text, ' ', atan2(arc->ellipse.axis.y, arc->ellipse.axis.x) / radians(1));
        g_string_append(text, arc->sweep > 0 ? " 0 1" : " 0 0");
        add_point(text, ' ', curve_point(arc, (double)i / pieces));
    }
}

static void add_curves(GString *text, const Curve *curves, size_t count, bool is_closed) {
    add_point(text, 'M', curves[0].from);
    for (size_t k = 0; k < count; k++) {
        if (curve_is_line(&curves[k]))
            add_point(text, 'L', curves[k].to);
        else
            add_arc(text, &curves[k]);
    }
    if (is_closed)
        g_string_append_c(text, 'Z');
}

/* Splits the lines over many paths, since XML parsers limit the length of an attribute. */
static void add_lines(GString *text, const Hatch *lines, size_t count) {
    for (size_t k = 0; k < count; k++) {
        if (k % 1000 == 0)
            g_string_append(text, "<path d=\"");
        add_point(text, 'M', lines[k].from);
        add_point(text, 'L', lines[k].to);
        if (k % 1000 == 999 || k + 1 == count)
            g_string_append(text, "\"/>\n");
    }
}

static void add_outlines(GString *text, const Drawing *drawing, Body body) {
    if (drawing->loops.count == 0)
        return;
    g_string_append_printf(text, "<path id=\"%s\" fill=\"%s\" d=\"", body_names[body], body_colours[body]);
    for (size_t i = 0; i < drawing->loops.count; i++) {
        add_curves(text, drawing_curves(drawing, i), drawing->loops.items[i].count, true);
        g_string_append_c(text, '\n');
    }
    g_string_append(text, "\"/>\n");
}

/* On a plate, the paths of each part are a group with its name as the title. */
static void add_paths(GString *text, const Slicer *slicer, const Toolpaths *toolpaths, Body body,
                      PathKind kind) {
    const Path *first_in_group = NULL;
    g_string_append_printf(text, "<g id=\"%s-%s\" stroke=\"%s\">\n", body_names[body], kind_names[kind],
                           kind_colours[kind]);
    for (size_t i = 0; i < toolpaths->paths.count; i++) {
        const Path *path = &toolpaths->paths.items[i];
        if (path->body != body || path->kind != kind)
            continue;
        if (slicer->parts.count > 0 && (!first_in_group || first_in_group->part != path->part)) {
            text_add_xml(text, first_in_group ? "</g>\n<g>\n<title>" : "<g>\n<title>",
                         slicer->parts.items[path->part].name);
            g_string_append(text, "</title>\n");
            first_in_group = path;
        }
        if (kind == PATH_HATCHES) {
            add_lines(text, &toolpaths->hatches.items[path->first], path->count);
        } else {
            g_string_append(text, "<path d=\"");
            add_curves(text, &toolpaths->curves.items[path->first], path->count, kind != PATH_MIDDLE);
            g_string_append(text, "\"/>\n");
        }
    }
    g_string_append(text, first_in_group ? "</g>\n</g>\n" : "</g>\n");
}

static void add_head(GString *text, const Slicer *slicer, const Slice *layer) {
    Box frame = box_grown(slicer->bounds, SVG_MARGIN_MM);
    Vec3 size = box_size(frame);
    g_string_append(
        text, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" width=");
    text_add_decimal(text, '"', size.x);
    g_string_append(text, "mm\" height=");
    text_add_decimal(text, '"', size.y);
    g_string_append(text, "mm\" viewBox=");
    text_add_decimal(text, '"', frame.low.x);
    text_add_decimal(text, ' ', -frame.high.y);
    text_add_decimal(text, ' ', size.x);
    text_add_decimal(text, ' ', size.y);
    text_add_xml(text, "\">\n<title>", slicer->name);
    g_string_append_printf(text, ", layer %zu of %zu</title>\n", layer->index + 1, slicer->layer_count);
    g_string_append(text, "<g transform=\"scale(1,-1)\" fill=\"none\" stroke-width=\"0.03\" "
                          "stroke-linecap=\"round\" stroke-linejoin=\"round\">\n");
}

bool svg_write_layer(FILE *stream, const LayerRequest *request) {
    g_auto(PlannedLayer) planned = {0};
    if (!layers_plan_one(request->slicer, request->svg_index, &planned, request->error))
        return false;
    *request->tally = planned.toolpaths.tally;

    g_autoptr(GString) text = g_string_new(NULL);
    add_head(text, request->slicer, &planned.layer);
    for (Body body = 0; body < BODY_COUNT; body++)
        add_outlines(text, &planned.layer.bodies[body], body);
    HatchList jumps = toolpaths_jumps(&planned.toolpaths);
    g_string_append(text, "<g id=\"jumps\" stroke=\"#26a269\" stroke-width=\"0.015\">\n");
    add_lines(text, jumps.items, jumps.count);
    g_string_append(text, "</g>\n");
    g_free(jumps.items);
    for (Body body = 0; body < BODY_COUNT; body++)
        for (PathKind kind = PATH_KIND_COUNT; kind-- > 0;)
            add_paths(text, request->slicer, &planned.toolpaths, body, kind);
    g_string_append(text, "</g>\n</svg>\n");
    return output_put(stream, text);
}
