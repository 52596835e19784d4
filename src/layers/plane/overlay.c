/* The overlay cuts each curve where others cross it, keeps the pieces that have material on their left only,
 * and joins those into loops again.
 *
 * The offset of an ellipse is fitted with circular arcs, which are halved until they are close enough. Other
 * regions are offset by GEOS. */
#include "layers/plane/overlay.h"

#include "base/random.h"
#include "layers/plane/polygons.h"

/* Each loop is shifted at random by up to this much, so that no two curves coincide. */
#define JITTER_MM 2e-7

/* A wider gap between the pieces means that the exact overlay has failed. */
#define MAX_GAP_MM 1e-3

typedef struct {
    Drawing loops; /* jittered */
    Rect *bounds;  /* the bounds of each curve */
    Overlaps overlaps;
    Shares cuts;
    Drawing pieces; /* open chains */
} Overlay;

static void overlay_clear(Overlay *overlay) {
    drawing_clear(&overlay->loops);
    g_free(overlay->bounds);
    overlaps_clear(&overlay->overlaps);
    g_free(overlay->cuts.items);
    drawing_clear(&overlay->pieces);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Overlay, overlay_clear)

static Overlay overlay_make(const Drawing *loops) {
    Overlay overlay = {.bounds = g_new(Rect, loops->curves.count + 1)};
    Random random = {0};
    for (size_t i = 0; i < loops->loops.count; i++) {
        Vec2 shift = {.x = JITTER_MM * random_signed(&random)};
        shift.y = JITTER_MM * random_signed(&random);
        for (size_t k = 0; k < loops->loops.items[i].count; k++)
            LIST_ADD(&overlay.loops.curves, curve_shifted(&drawing_curves(loops, i)[k], shift));
        drawing_end_loop_with_bounds(&overlay.loops, 0, overlay.bounds);
    }
    overlay.overlaps = drawing_overlaps(&overlay.loops);
    return overlay;
}

/* Fills `cuts` with the shares at which other loops may cross a curve, in ascending order and ending with
 * 1. */
static void find_cuts(Overlay *overlay, size_t loop, size_t curve) {
    const Curve *curves = overlay->loops.curves.items;
    Shares *cuts = &overlay->cuts;
    cuts->count = 0;
    for (size_t i = overlay->overlaps.first[loop]; i < overlay->overlaps.first[loop + 1]; i++) {
        const Loop *other = &overlay->loops.loops.items[overlay->overlaps.others[i]];
        if (!rects_overlap(overlay->bounds[curve], other->bounds))
            continue;
        for (size_t k = other->first; k < other->first + other->count; k++)
            if (rects_overlap(overlay->bounds[curve], overlay->bounds[k]))
                curve_add_crossings(&curves[curve], &curves[k], cuts);
    }
    for (size_t i = 1; i < cuts->count; i++) {
        double share = cuts->items[i];
        size_t slot = i;
        for (; slot > 0 && cuts->items[slot - 1] > share; slot--)
            cuts->items[slot] = cuts->items[slot - 1];
        cuts->items[slot] = share;
    }
    LIST_ADD(cuts, 1.0);
}

static bool is_boundary(const Overlay *overlay, size_t loop, Vec2 point) {
    int on_the_left = overlay->loops.loops.items[loop].area_mm2 > 0;
    for (size_t i = overlay->overlaps.first[loop]; i < overlay->overlaps.first[loop + 1]; i++)
        on_the_left += drawing_loop_winding(&overlay->loops, overlay->overlaps.others[i], point);
    return on_the_left == 1;
}

/* Adds the pieces of a curve that lie on the boundary. Returns whether that is the whole curve. */
static bool keep_pieces(Overlay *overlay, size_t loop, size_t index) {
    const Curve *curve = &overlay->loops.curves.items[index];
    find_cuts(overlay, loop, index);
    double kept_from = 0, from = 0;
    for (size_t i = 0; i < overlay->cuts.count; i++) {
        double to = overlay->cuts.items[i];
        /* Test a point off the piece's middle, since symmetrical curves may touch there. */
        if (to > from && !is_boundary(overlay, loop, curve_point(curve, from + 0.4375 * (to - from)))) {
            if (kept_from < from)
                LIST_ADD(&overlay->pieces.curves, curve_piece(curve, kept_from, from));
            drawing_end_loop(&overlay->pieces, 0);
            kept_from = to;
        }
        from = to;
    }
    if (kept_from < 1)
        LIST_ADD(&overlay->pieces.curves, curve_piece(curve, kept_from, 1));
    return kept_from == 0;
}

/* Adds the pieces of a loop that lie on the boundary. If that is the whole loop, adds none and returns
 * true. */
static bool cut_loop(Overlay *overlay, size_t index) {
    const Loop *loop = &overlay->loops.loops.items[index];
    if (overlay->overlaps.first[index] == overlay->overlaps.first[index + 1])
        return loop->area_mm2 > 0;
    bool is_whole = true;
    for (size_t k = loop->first; k < loop->first + loop->count; k++)
        is_whole &= keep_pieces(overlay, index, k);
    if (is_whole)
        overlay->pieces.curves.count -= loop->count;
    drawing_end_loop(&overlay->pieces, 0);
    return is_whole;
}

bool overlay_loops(const Drawing *loops, double tolerance_mm, Drawing *result, GError **error) {
    g_assert(tolerance_mm > 0);
    g_auto(Overlay) overlay = overlay_make(loops);
    size_t curves_before = result->curves.count, loops_before = result->loops.count;
    for (size_t i = 0; i < loops->loops.count; i++) {
        Drawing loop = drawing_view(loops, i, 1);
        if (cut_loop(&overlay, i))
            drawing_append(result, &loop);
    }
    if (drawing_close_chains(&overlay.pieces, result) <= MAX_GAP_MM)
        return true;
    result->curves.count = curves_before;
    result->loops.count = loops_before;
    return polygons_fill(loops, tolerance_mm, result, error);
}

/* Offsets. */

enum {
    MAX_HALVINGS = 8
};

/* An ellipse whose minor semi-axis shrinks below this has vanished. */
#define VANISHED_MM 5e-4

/* The parallel curve at a distance from an ellipse. It is not an ellipse itself. */
typedef struct {
    const Ellipse *ellipse;
    double distance_mm, tolerance_mm;
} Parallel;

static Vec2 parallel_point(const Parallel *parallel, double phase) {
    const Ellipse *ellipse = parallel->ellipse;
    Vec2 heading = vec2_heading(phase), normal = {ellipse->b * heading.x, ellipse->a * heading.y};
    Vec2 point = vec2_step((Vec2){ellipse->a * heading.x, ellipse->b * heading.y}, normal,
                           parallel->distance_mm / vec2_length(normal));
    return vec2_add(ellipse->centre, vec2_turned(point, ellipse->axis));
}

/* The circular arc through three points that run anticlockwise for less than half a turn, or a line if they
 * are nearly collinear. */
static Curve arc_through(Vec2 from, Vec2 middle, Vec2 to, double tolerance_mm) {
    Vec2 u = vec2_sub(middle, from), v = vec2_sub(to, from);
    double twice_area = vec2_cross(u, v);
    if (twice_area <= tolerance_mm / 8 * vec2_length(v))
        return curve_line(from, to);
    Vec2 inward = vec2_left(vec2_sub(vec2_scale(v, vec2_dot(u, u)), vec2_scale(u, vec2_dot(v, v))));
    Vec2 first = vec2_scale(inward, 0.5 / twice_area), last = vec2_add(first, v);
    return (Curve){from, to, atan2(first.y, first.x), atan2(vec2_cross(first, last), vec2_dot(first, last)),
                   ellipse_circle(vec2_sub(from, first), vec2_length(first))};
}

static double stray_mm(const Curve *curve, Vec2 point) {
    if (!curve_is_line(curve))
        return fabs(vec2_distance(point, curve->ellipse.centre) - curve->ellipse.a);
    Vec2 along = vec2_sub(curve->to, curve->from);
    return fabs(vec2_cross(along, vec2_sub(point, curve->from))) / greater(vec2_length(along), VANISHED_MM);
}

static void fit_arcs(const Parallel *parallel, double start, double sweep, Vec2 from, Vec2 to, int halvings,
                     CurveList *curves) {
    Vec2 middle = parallel_point(parallel, start + sweep / 2);
    Curve arc = arc_through(from, middle, to, parallel->tolerance_mm);
    /* A circle through a curve's ends and middle strays furthest from it at about these shares. */
    double stray = greater(stray_mm(&arc, parallel_point(parallel, start + 0.21 * sweep)),
                           stray_mm(&arc, parallel_point(parallel, start + 0.79 * sweep)));
    if (stray <= parallel->tolerance_mm / 2 || halvings == MAX_HALVINGS) {
        LIST_ADD(curves, arc);
    } else {
        fit_arcs(parallel, start, sweep / 2, from, middle, halvings + 1, curves);
        fit_arcs(parallel, start + sweep / 2, sweep / 2, middle, to, halvings + 1, curves);
    }
}

static void offset_ellipse(const Parallel *parallel, Drawing *result) {
    double a = parallel->ellipse->a, b = parallel->ellipse->b, distance = parallel->distance_mm;
    if (b + distance < VANISHED_MM)
        return;
    if (a - b < parallel->tolerance_mm / 8) {
        drawing_add_ellipse(result, ellipse_circle(parallel->ellipse->centre, b + distance));
        return;
    }
    /* An ellipse that is shrunk by more than its least radius of curvature gets a corner at each end. */
    double skipped = 0;
    if (-distance > b * b / a)
        skipped = asin(sqrt(clamped((squared(distance * a / b) - b * b) / (a * a - b * b), 0, 1)));
    double sweep = M_PI / 2 - skipped, starts[] = {skipped, M_PI / 2, M_PI + skipped, 3 * M_PI / 2};
    Vec2 corners[4];
    for (int i = 0; i < 4; i++)
        corners[i] = parallel_point(parallel, starts[i]);
    for (int i = 0; i < 4; i++)
        fit_arcs(parallel, starts[i], sweep, corners[i], corners[(i + 1) % 4], 0, &result->curves);
    drawing_end_loop(result, 0);
}

bool overlay_offset(const Drawing *region, double distance_mm, double tolerance_mm, Drawing *result,
                    GError **error) {
    g_assert(tolerance_mm > 0);
    const Ellipse *ellipse = drawing_as_ellipse(region);
    if (!ellipse)
        return polygons_offset(region, distance_mm, tolerance_mm, result, error);
    offset_ellipse(&(Parallel){ellipse, distance_mm, tolerance_mm}, result);
    return true;
}
