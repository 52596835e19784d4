/* Which of many rectangles overlap each other. */
#pragma once

#include "layers/plane/curve.h"
#include "layers/plane/vec2.h"

/* Rectangle i overlaps others[first[i]] up to others[first[i + 1]]. */
typedef struct {
    uint32_t *first, *others;
} Overlaps;

Overlaps overlaps_find(const Rect *rects, size_t count);
void overlaps_clear(Overlaps *overlaps);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Overlaps, overlaps_clear)

/* A drawing is loops of curves, with material on their left: an outline runs anticlockwise, and a hole
 * clockwise. Where a function says so, it holds open chains instead. */

typedef struct {
    uint32_t first, count; /* among the drawing's curves */
    uint32_t tag;          /* the caller's, or 0; it stays with the loop for as long as that stays whole */
    double area_mm2;       /* signed */
    Rect bounds;
} Loop;

/* Starts zeroed. It is "nested" if each outline is followed by its holes. */
typedef struct {
    CurveList curves;
    LIST(Loop) loops;
} Drawing;

void drawing_clear(Drawing *drawing);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Drawing, drawing_clear)

/* Makes a loop of the curves added since the last one, if there are any. */
void drawing_end_loop(Drawing *drawing, uint32_t tag);

void drawing_add_ellipse(Drawing *drawing, Ellipse ellipse);

/* Lines through the points, leaving out those that lie on a straight run. */
void drawing_add_polyline(Drawing *drawing, const Vec2 *points, size_t count, bool is_closed);

void drawing_append(Drawing *drawing, const Drawing *more);

/* The same, shifted, reversed and tagged. */
void drawing_append_holes(Drawing *drawing, const Drawing *holes, Vec2 shift, uint32_t tag);

/* Some loops of a drawing, borrowed until that changes. Never clear a view. */
static inline Drawing drawing_view(const Drawing *drawing, size_t first_loop, size_t count) {
    return (Drawing){drawing->curves, {count ? drawing->loops.items + first_loop : NULL, count, 0}};
}

/* A view of an outline of a nested drawing, with its holes. */
Drawing drawing_region(const Drawing *drawing, size_t first_loop);

static inline const Curve *drawing_curves(const Drawing *drawing, size_t loop) {
    return drawing->curves.items + drawing->loops.items[loop].first;
}

/* NULL unless the drawing is one whole ellipse or circle. */
const Ellipse *drawing_as_ellipse(const Drawing *drawing);

double drawing_area_mm2(const Drawing *drawing);
Rect drawing_bounds(const Drawing *drawing);
Overlaps drawing_overlaps(const Drawing *drawing); /* of the bounds of its loops */

int drawing_loop_winding(const Drawing *drawing, size_t loop, Vec2 point);
int drawing_winding(const Drawing *drawing, Vec2 point);

/* Replaces the points with those of one loop, and its end. */
void drawing_flatten_loop(const Drawing *drawing, size_t loop, double tolerance_mm, Vec2List *points);

/* Reorders loops that do not cross. A hole that lies in no outline is dropped. */
void drawing_nest(Drawing *drawing);
