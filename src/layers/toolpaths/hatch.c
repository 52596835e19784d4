/* A scanline fill. The hatch lines, called rows, are cut into spans by the region's exact curves. Spans are
 * chained from row to row into patches that can each be scanned in one zigzag, and the patches are visited
 * nearest first.
 *
 * Here "height" is the coordinate across the rows, within the layer. */
#include "layers/toolpaths/hatch.h"

#include "base/error.h"
#include "base/ranking.h"
#include "layers/toolpaths/tour.h"

#define NO_SPAN UINT32_MAX

enum {
    MAX_CROSSINGS = 8000000
};

typedef struct {
    double low, high; /* along the row */
    int32_t row;
    uint32_t above; /* the next span of its patch */
    bool is_continued;
} Span;

typedef LIST(Span) SpanList;

typedef struct {
    Vec2 direction;
    double distance_mm;
    /* The key is the position along the row; the index counts rows from `first_row`. */
    LIST(Ranked) crossings;
    int32_t first_row, row_count;
} Rows;

static double row_height(const Rows *rows, int32_t row) {
    return (rows->first_row + row + 0.5) * rows->distance_mm;
}

/* The first row at or above a height. A corner that lies on a row is counted once, since both its curves use
 * this rule. */
static int32_t row_from(const Rows *rows, double height) {
    return (int32_t)ceil(height / rows->distance_mm - 0.5) - rows->first_row;
}

static void cross_line(Rows *rows, Vec2 from, Vec2 to) {
    int32_t past = row_from(rows, greater(from.y, to.y));
    for (int32_t row = row_from(rows, lesser(from.y, to.y)); row < past; row++) {
        double share = clamped((row_height(rows, row) - from.y) / (to.y - from.y), 0, 1);
        LIST_ADD(&rows->crossings, (Ranked){from.x + share * (to.x - from.x), (uint32_t)row});
    }
}

/* With the phase t measured from its highest point, an ellipse is centre + top cos t + (side, 0) sin t. The
 * arc is split at each half turn, into pieces that only rise or only fall. */
static void cross_arc(Rows *rows, const Curve *arc, Vec2 from, Vec2 to) {
    const Ellipse *ellipse = &arc->ellipse;
    Vec2 centre = vec2_along(ellipse->centre, rows->direction),
         axis = vec2_along(ellipse->axis, rows->direction);
    Vec2 major = vec2_scale(axis, ellipse->a), minor = vec2_scale(vec2_left(axis), ellipse->b);
    double reach = vec2_length((Vec2){major.y, minor.y}), side = -ellipse->a * ellipse->b / reach;
    Vec2 top = {(major.x * major.y + minor.x * minor.y) / reach, reach};
    double start = arc->start + lesser(arc->sweep, 0) - atan2(minor.y, major.y),
           end = start + fabs(arc->sweep);
    double height = arc->sweep > 0 ? from.y : to.y, end_height = arc->sweep > 0 ? to.y : from.y;
    for (int half = (int)floor(start / M_PI);; half++) {
        bool is_last = (half + 1) * M_PI >= end;
        double sign = half % 2 ? -1 : 1, next = is_last ? end_height : centre.y - sign * reach;
        int32_t past = row_from(rows, greater(height, next));
        for (int32_t row = row_from(rows, lesser(height, next)); row < past; row++) {
            double cosine = clamped((row_height(rows, row) - centre.y) / reach, -1, 1);
            double along = centre.x + top.x * cosine + sign * side * sqrt(1 - squared(cosine));
            LIST_ADD(&rows->crossings, (Ranked){along, (uint32_t)row});
        }
        if (is_last)
            return;
        height = next;
    }
}

static void cross_region(Rows *rows, const Drawing *region) {
    Rect bounds = drawing_bounds(region);
    double middle = vec2_along(vec2_mix(bounds.low, bounds.high, 0.5), rows->direction).y;
    double reach = vec2_distance(bounds.low, bounds.high) / 2 + rows->distance_mm;
    rows->first_row = row_from(rows, middle - reach);
    rows->row_count = row_from(rows, middle + reach);
    for (size_t loop = 0; loop < region->loops.count; loop++) {
        const Curve *curves = drawing_curves(region, loop);
        size_t count = region->loops.items[loop].count;
        for (size_t k = 0; k < count && rows->crossings.count <= MAX_CROSSINGS; k++) {
            Vec2 from = vec2_along(curves[k].from, rows->direction);
            Vec2 to = vec2_along(curves[(k + 1) % count].from, rows->direction);
            if (curve_is_line(&curves[k]))
                cross_line(rows, from, to);
            else
                cross_arc(rows, &curves[k], from, to);
        }
    }
}

/* Pairs the crossings into spans, which are sorted by row and then along the row. */
static SpanList find_spans(const Rows *rows, double shortest_mm) {
    g_autofree uint32_t *first = g_new0(uint32_t, rows->row_count + 2);
    g_autofree Ranked *sorted = g_new0(Ranked, rows->crossings.count + 1);
    for (size_t i = 0; i < rows->crossings.count; i++)
        first[rows->crossings.items[i].index + 2]++;
    for (int32_t row = 0; row < rows->row_count; row++)
        first[row + 2] += first[row + 1];
    for (size_t i = 0; i < rows->crossings.count; i++)
        sorted[first[rows->crossings.items[i].index + 1]++] = rows->crossings.items[i];

    SpanList spans = {0};
    for (int32_t row = 0; row < rows->row_count; row++) {
        ranked_sort(sorted + first[row], first[row + 1] - first[row]);
        for (uint32_t i = first[row]; i + 1 < first[row + 1]; i += 2)
            if (sorted[i + 1].key - sorted[i].key >= shortest_mm)
                LIST_ADD(&spans, (Span){sorted[i].key, sorted[i + 1].key, row, NO_SPAN, false});
    }
    return spans;
}

/* Links each span to the first free span beside it in the next row. */
static void chain_spans(SpanList *spans, double distance_mm) {
    for (size_t i = 0, next = 0; i < spans->count; i++) {
        Span *span = &spans->items[i], *items = spans->items;
        while (next < spans->count &&
               (items[next].row <= span->row ||
                (items[next].row == span->row + 1 && items[next].high < span->low - distance_mm)))
            next++;
        if (next < spans->count && items[next].row == span->row + 1 &&
            items[next].low <= span->high + distance_mm) {
            items[next].is_continued = true;
            span->above = (uint32_t)next++;
        }
    }
}

/* Odd rows are scanned backward. */
static Hatch hatch_of(const Rows *rows, const Span *span) {
    double height = row_height(rows, span->row);
    Vec2 low = vec2_turned((Vec2){span->low, height}, rows->direction);
    Vec2 high = vec2_turned((Vec2){span->high, height}, rows->direction);
    return span->row % 2 ? (Hatch){high, low} : (Hatch){low, high};
}

static void add_patch(const Rows *rows, const Span *spans, uint32_t first, bool is_reversed,
                      HatchList *hatches) {
    size_t low = hatches->count;
    for (uint32_t span = first; span != NO_SPAN; span = spans[span].above)
        LIST_ADD(hatches, hatch_of(rows, &spans[span]));
    if (is_reversed)
        hatch_reverse(hatches->items + low, hatches->count - low);
}

static void add_patches(const Rows *rows, const SpanList *spans, HatchList *hatches) {
    Indices patches = {0};
    Vec2List ends = {0};
    for (uint32_t first = 0; first < spans->count; first++) {
        const Span *last = &spans->items[first];
        if (last->is_continued)
            continue;
        LIST_ADD(&patches, first);
        LIST_ADD(&ends, hatch_of(rows, last).from);
        while (last->above != NO_SPAN)
            last = &spans->items[last->above];
        LIST_ADD(&ends, hatch_of(rows, last).to);
    }
    g_autofree uint32_t *order = g_new0(uint32_t, patches.count + 1);
    if (patches.count > 1)
        tour_nearest(ends.items, patches.count, ends.items[0], order);
    for (size_t i = 0; i < patches.count; i++)
        add_patch(rows, spans->items, patches.items[order[i] / 2], order[i] % 2, hatches);
    g_free(patches.items);
    g_free(ends.items);
}

void hatch_reverse(Hatch *hatches, size_t count) {
    for (size_t i = 0; i < (count + 1) / 2; i++) {
        Hatch first = hatches[i], last = hatches[count - 1 - i];
        hatches[i] = (Hatch){last.to, last.from};
        hatches[count - 1 - i] = (Hatch){first.to, first.from};
    }
}

bool hatch_region(const Drawing *region, Vec2 direction, double distance_mm, double shortest_mm,
                  HatchList *hatches, GError **error) {
    g_assert(distance_mm > 0);
    if (region->loops.count == 0)
        return true;
    Rows rows = {.direction = direction, .distance_mm = distance_mm};
    cross_region(&rows, region);
    bool fits = rows.crossings.count <= MAX_CROSSINGS;
    SpanList spans = fits ? find_spans(&rows, shortest_mm) : (SpanList){0};
    g_free(rows.crossings.items);
    chain_spans(&spans, distance_mm);
    add_patches(&rows, &spans, hatches);
    g_free(spans.items);
    if (!fits)
        g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT,
                    "A region would take more than %d hatches. Raise the setting hatch_distance.",
                    MAX_CROSSINGS / 2);
    return fits;
}
