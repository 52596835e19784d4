#include "layers/toolpaths/marks.h"

static bool are_near(Vec2 a, Vec2 b, double distance_mm) {
    Vec2 between = vec2_sub(a, b);
    return vec2_dot(between, between) < squared(distance_mm);
}

/* An arc of half a turn or more is judged by its radius, since its ends may meet. */
static bool is_short(const Curve *curve, double shortest_mm) {
    if (fabs(curve->sweep) >= M_PI)
        return curve->ellipse.a < shortest_mm;
    return are_near(curve->from, curve->to, shortest_mm);
}

/* Makes the last of the curves end at the point if it is a line, and drops each line that this makes short.
 * An arc cannot be stretched, so it leaves a gap below the tolerance. Returns the new count. */
static size_t end_at(Curve *curves, size_t count, Vec2 point, double shortest_mm) {
    for (; count > 0 && curve_is_line(&curves[count - 1]); count--) {
        curves[count - 1].to = point;
        if (!is_short(&curves[count - 1], shortest_mm))
            break;
    }
    return count;
}

/* Writes what is left of a chain to `kept`, which may be the chain itself or lie before it, and returns its
 * count. */
static size_t merge_chain(const Curve *chain, size_t count, double shortest_mm, Curve *kept) {
    Vec2 pen = chain[0].from, end = chain[count - 1].to;
    size_t kept_count = 0;
    for (size_t k = 0; k < count; k++) {
        Curve curve = chain[k];
        if (curve_is_line(&curve) || is_short(&curve, shortest_mm))
            curve = curve_line(pen, curve.to);
        if (is_short(&curve, shortest_mm))
            continue;
        kept_count = end_at(kept, kept_count, curve.from, shortest_mm);
        kept[kept_count++] = curve;
        pen = curve.to;
    }
    return end_at(kept, kept_count, end, shortest_mm);
}

/* Whether a loop still encloses something, and runs the same way round. */
static bool keeps_area(const Loop *loop, const Curve *curves, size_t count, double shortest_mm) {
    double area_mm2 = 0;
    for (size_t k = 0; k < count; k++)
        area_mm2 += curve_area(&curves[k], curves[0].from);
    return (loop->area_mm2 < 0 ? -area_mm2 : area_mm2) > squared(shortest_mm) / 2;
}

void marks_drop_short(Drawing *drawing, size_t first_loop, bool are_closed, double shortest_mm) {
    if (first_loop == drawing->loops.count)
        return;
    size_t loop_count = first_loop, curve_count = drawing->loops.items[first_loop].first;
    for (size_t i = first_loop; i < drawing->loops.count; i++) {
        Loop loop = drawing->loops.items[i];
        Curve *kept = &drawing->curves.items[curve_count];
        size_t count = merge_chain(drawing_curves(drawing, i), loop.count, shortest_mm, kept);
        if (count == 0 || (are_closed && count < loop.count && !keeps_area(&loop, kept, count, shortest_mm)))
            continue;
        loop.first = (uint32_t)curve_count;
        loop.count = (uint32_t)count;
        drawing->loops.items[loop_count++] = loop;
        curve_count += count;
    }
    drawing->loops.count = loop_count;
    drawing->curves.count = curve_count;
}

void marks_drop_near_points(Vec2List *points, double shortest_mm) {
    Vec2 *items = points->items, end = items[points->count - 1];
    size_t count = 1;
    for (size_t i = 1; i + 1 < points->count; i++)
        if (!are_near(items[i], items[count - 1], shortest_mm))
            items[count++] = items[i];
    while (count > 1 && are_near(end, items[count - 1], shortest_mm))
        count--;
    items[count] = end;
    points->count = count + 1;
}
