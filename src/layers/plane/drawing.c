/* Building, measuring and nesting loops of curves, and closing open chains into loops. */
#include "layers/plane/drawing.h"

#include "base/ranking.h"
#include "layers/plane/nearest.h"

/* A point this close to a straight run lies on it. That is about the rounding of a mesh's coordinates. */
#define STRAIGHT_MM 1e-6

/* Finds the overlapping rectangles by a sweep along x. Returns a flat list of pairs. */
static Indices find_pairs(const Rect *rects, size_t count) {
    g_autofree Ranked *order = g_new(Ranked, count + 1);
    for (size_t i = 0; i < count; i++)
        order[i] = (Ranked){rects[i].low.x, (uint32_t)i};
    ranked_sort(order, count);
    g_autofree Rect *sorted = g_new(Rect, count + 1);
    for (size_t i = 0; i < count; i++)
        sorted[i] = rects[order[i].index];

    Indices pairs = {0};
    for (size_t i = 0; i < count; i++) {
        for (size_t j = i + 1; j < count && sorted[j].low.x <= sorted[i].high.x; j++) {
            if (greater(sorted[i].low.y, sorted[j].low.y) <= lesser(sorted[i].high.y, sorted[j].high.y)) {
                LIST_ADD(&pairs, order[i].index);
                LIST_ADD(&pairs, order[j].index);
            }
        }
    }
    return pairs;
}

Overlaps overlaps_find(const Rect *rects, size_t count) {
    Indices pairs = find_pairs(rects, count);
    Overlaps overlaps = {g_new0(uint32_t, count + 2), g_new(uint32_t, pairs.count + 1)};
    for (size_t i = 0; i < pairs.count; i++)
        overlaps.first[pairs.items[i] + 2]++;
    for (size_t i = 0; i < count; i++)
        overlaps.first[i + 2] += overlaps.first[i + 1];
    for (size_t i = 0; i < pairs.count; i++)
        overlaps.others[overlaps.first[pairs.items[i] + 1]++] = pairs.items[i ^ 1];
    g_free(pairs.items);
    return overlaps;
}

void overlaps_clear(Overlaps *overlaps) {
    g_free(overlaps->first);
    g_free(overlaps->others);
}

void drawing_clear(Drawing *drawing) {
    g_free(drawing->curves.items);
    g_free(drawing->loops.items);
    *drawing = (Drawing){0};
}

static uint32_t curves_in_loops(const Drawing *drawing) {
    if (drawing->loops.count == 0)
        return 0;
    const Loop *last = &drawing->loops.items[drawing->loops.count - 1];
    return last->first + last->count;
}

void drawing_end_loop_with_bounds(Drawing *drawing, uint32_t tag, Rect *each_curve) {
    Loop loop = {.first = curves_in_loops(drawing), .tag = tag, .bounds = RECT_EMPTY};
    loop.count = (uint32_t)drawing->curves.count - loop.first;
    for (size_t i = loop.first; i < drawing->curves.count; i++) {
        Rect bounds = curve_bounds(&drawing->curves.items[i]);
        if (each_curve)
            each_curve[i] = bounds;
        loop.bounds = rect_with(rect_with(loop.bounds, bounds.low), bounds.high);
        loop.area_mm2 += curve_area(&drawing->curves.items[i], drawing->curves.items[loop.first].from);
    }
    if (loop.count)
        LIST_ADD(&drawing->loops, loop);
}

void drawing_end_loop(Drawing *drawing, uint32_t tag) {
    drawing_end_loop_with_bounds(drawing, tag, NULL);
}

void drawing_add_ellipse(Drawing *drawing, Ellipse ellipse) {
    LIST_ADD(&drawing->curves, curve_arc(ellipse, 0, FULL_TURN));
    drawing_end_loop(drawing, 0);
}

static bool lies_between(Vec2 before, Vec2 point, Vec2 after) {
    Vec2 in = vec2_sub(point, before), out = vec2_sub(after, point);
    return vec2_dot(in, out) >= 0 && fabs(vec2_cross(in, out)) <= STRAIGHT_MM * vec2_distance(before, after);
}

void drawing_add_polyline(Drawing *drawing, const Vec2 *points, size_t count, bool is_closed) {
    size_t last = is_closed ? count : count - 1;
    for (size_t i = 1, corner = 0; count > 1 && i <= last; i++) {
        Vec2 point = points[i % count];
        if (i < last && lies_between(points[corner], point, points[(i + 1) % count]))
            continue;
        LIST_ADD(&drawing->curves, curve_line(points[corner], point));
        corner = i;
    }
    drawing_end_loop(drawing, 0);
}

void drawing_append(Drawing *drawing, const Drawing *more) {
    for (size_t i = 0; i < more->loops.count; i++) {
        Loop loop = more->loops.items[i];
        loop.first = (uint32_t)drawing->curves.count;
        for (size_t k = 0; k < loop.count; k++)
            LIST_ADD(&drawing->curves, drawing_curves(more, i)[k]);
        LIST_ADD(&drawing->loops, loop);
    }
}

void drawing_append_shifted(Drawing *drawing, const Drawing *more, Vec2 shift) {
    for (size_t i = 0; i < more->loops.count; i++) {
        for (size_t k = 0; k < more->loops.items[i].count; k++)
            LIST_ADD(&drawing->curves, curve_shifted(&drawing_curves(more, i)[k], shift));
        drawing_end_loop(drawing, more->loops.items[i].tag);
    }
}

void drawing_append_holes(Drawing *drawing, const Drawing *holes, Vec2 shift, uint32_t tag) {
    for (size_t i = 0; i < holes->loops.count; i++) {
        for (size_t k = holes->loops.items[i].count; k-- > 0;) {
            Curve reversed = curve_reversed(&drawing_curves(holes, i)[k]);
            LIST_ADD(&drawing->curves, curve_shifted(&reversed, shift));
        }
        drawing_end_loop(drawing, tag);
    }
}

Drawing drawing_region(const Drawing *drawing, size_t first_loop) {
    g_assert(first_loop < drawing->loops.count);
    size_t end = first_loop + 1;
    while (end < drawing->loops.count && drawing->loops.items[end].area_mm2 < 0)
        end++;
    return drawing_view(drawing, first_loop, end - first_loop);
}

const Ellipse *drawing_as_ellipse(const Drawing *drawing) {
    bool is_one_curve = drawing->loops.count == 1 && drawing->loops.items[0].count == 1;
    return is_one_curve && curve_is_whole(drawing_curves(drawing, 0)) ? &drawing_curves(drawing, 0)->ellipse
                                                                      : NULL;
}

double drawing_area_mm2(const Drawing *drawing) {
    double area = 0;
    for (size_t i = 0; i < drawing->loops.count; i++)
        area += drawing->loops.items[i].area_mm2;
    return area;
}

Rect drawing_bounds(const Drawing *drawing) {
    Rect bounds = RECT_EMPTY;
    for (size_t i = 0; i < drawing->loops.count; i++)
        bounds = rect_with(rect_with(bounds, drawing->loops.items[i].bounds.low),
                           drawing->loops.items[i].bounds.high);
    return bounds;
}

Overlaps drawing_overlaps(const Drawing *drawing) {
    g_autofree Rect *rects = g_new0(Rect, drawing->loops.count + 1);
    for (size_t i = 0; i < drawing->loops.count; i++)
        rects[i] = drawing->loops.items[i].bounds;
    return overlaps_find(rects, drawing->loops.count);
}

int drawing_loop_winding(const Drawing *drawing, size_t loop, Vec2 point) {
    int winding = 0;
    if (rect_holds(drawing->loops.items[loop].bounds, point))
        for (size_t k = 0; k < drawing->loops.items[loop].count; k++)
            winding += curve_winding(&drawing_curves(drawing, loop)[k], point);
    return winding;
}

int drawing_winding(const Drawing *drawing, Vec2 point) {
    int winding = 0;
    for (size_t i = 0; i < drawing->loops.count; i++)
        winding += drawing_loop_winding(drawing, i, point);
    return winding;
}

void drawing_flatten_loop(const Drawing *drawing, size_t loop, double tolerance_mm, Vec2List *points) {
    const Curve *curves = drawing_curves(drawing, loop);
    size_t count = drawing->loops.items[loop].count;
    points->count = 0;
    for (size_t k = 0; k < count; k++)
        curve_flatten(&curves[k], tolerance_mm, points);
    LIST_ADD(points, curves[count - 1].to);
}

/* Returns the smallest outline that encloses a hole, or the number of loops if none does. */
static size_t outline_round(const Drawing *drawing, const Indices *outlines, size_t hole) {
    const Loop *loops = drawing->loops.items;
    Vec2 point = curve_point(drawing_curves(drawing, hole), 0.5);
    size_t best = drawing->loops.count;
    for (size_t i = 0; i < outlines->count; i++) {
        uint32_t outline = outlines->items[i];
        bool is_smaller = best == drawing->loops.count || loops[outline].area_mm2 < loops[best].area_mm2;
        if (is_smaller && drawing_loop_winding(drawing, outline, point) > 0)
            best = outline;
    }
    return best;
}

void drawing_nest(Drawing *drawing) {
    size_t count = drawing->loops.count;
    Indices outlines = {0};
    for (size_t i = 0; i < count; i++)
        if (drawing->loops.items[i].area_mm2 >= 0)
            LIST_ADD(&outlines, (uint32_t)i);
    if (outlines.count < count) {
        g_autofree Ranked *order = g_new(Ranked, count);
        for (size_t i = 0; i < count; i++) {
            bool is_hole = drawing->loops.items[i].area_mm2 < 0;
            double key = is_hole ? (double)outline_round(drawing, &outlines, i) + 0.5 : (double)i;
            order[i] = (Ranked){key, (uint32_t)i};
        }
        ranked_sort(order, count);
        Drawing nested = {0};
        for (size_t i = 0; i < count && order[i].key < (double)count; i++) {
            Drawing loop = drawing_view(drawing, order[i].index, 1);
            drawing_append(&nested, &loop);
        }
        drawing_clear(drawing);
        *drawing = nested;
    }
    g_free(outlines.items);
}

/* Closing chains. */

/* Curves and gaps shorter than this come from rounding. */
#define SPECK_MM 1e-4

static bool is_speck(const Curve *curve) {
    return fabs(curve->sweep) < M_PI && vec2_distance(curve->from, curve->to) < SPECK_MM;
}

/* Adds a loop in which each curve ends exactly where the next starts, unless it has next to no area. */
static void add_loop(Drawing *closed, const CurveList *curves) {
    size_t first = closed->curves.count;
    for (size_t i = 0; i < curves->count; i++) {
        Curve curve = curves->items[i];
        Vec2 next = curves->items[(i + 1) % curves->count].from;
        bool has_gap = vec2_distance(curve.to, next) >= SPECK_MM;
        if (!has_gap)
            curve.to = next;
        LIST_ADD(&closed->curves, curve);
        if (has_gap)
            LIST_ADD(&closed->curves, curve_line(curve.to, next));
    }
    drawing_end_loop(closed, 0);
    if (closed->curves.count > first &&
        fabs(closed->loops.items[closed->loops.count - 1].area_mm2) < squared(SPECK_MM)) {
        closed->loops.count--;
        closed->curves.count = first;
    }
}

double drawing_close_chains(const Drawing *chains, Drawing *closed) {
    size_t count = chains->loops.count;
    g_autofree Vec2 *starts = g_new0(Vec2, count + 1);
    for (size_t i = 0; i < count; i++)
        starts[i] = drawing_curves(chains, i)->from;
    g_auto(Nearest) free_starts = nearest_make(starts, count);

    double widest_mm = 0;
    CurveList loop = {0};
    for (uint32_t first = 0; first < count; first++) {
        loop.count = 0;
        /* The first chain's start stays free until the loop comes back to it. */
        for (uint32_t chain = first; !nearest_is_taken(&free_starts, first);) {
            const Curve *curves = drawing_curves(chains, chain);
            size_t length = chains->loops.items[chain].count;
            for (size_t k = 0; k < length; k++)
                if (!is_speck(&curves[k]))
                    LIST_ADD(&loop, curves[k]);
            nearest_find(&free_starts, curves[length - 1].to, 1, &chain);
            nearest_take(&free_starts, chain);
            widest_mm = greater(widest_mm, vec2_distance(curves[length - 1].to, starts[chain]));
        }
        add_loop(closed, &loop);
    }
    g_free(loop.items);
    return widest_mm;
}
