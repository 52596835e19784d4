/* A drawing is a set of loops of curves, with material on their left: an outline runs anticlockwise, and a
 * hole clockwise. Where a function says so, the "loops" are open chains instead. */
#pragma once

#include "layers/plane/curve.h"

/* Which of many rectangles overlap each other. Rectangle i overlaps those listed in `others` from index
 * first[i] up to first[i + 1]. */
typedef struct {
    uint32_t *first, *others;
} Overlaps;

Overlaps overlaps_find(const Rect *rects, size_t count);
void overlaps_clear(Overlaps *overlaps);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Overlaps, overlaps_clear)

typedef struct {
    uint32_t first, count; /* a range of the drawing's curves */
    uint32_t tag;          /* a number of the caller's, or 0; lost if the loop is cut */
    double area_mm2;       /* negative for a hole */
    Rect bounds;
} Loop;

/* Starts zeroed. A drawing is "nested" if each outline is followed by its own holes. */
typedef struct {
    CurveList curves;
    LIST(Loop) loops;
} Drawing;

void drawing_clear(Drawing *drawing);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Drawing, drawing_clear)

/* Makes a loop of the curves that were added since the last loop, if there are any. */
void drawing_end_loop(Drawing *drawing, uint32_t tag);

/* Ends a loop as above, and also stores the bounds of each of its curves, at the curve's index. */
void drawing_end_loop_with_bounds(Drawing *drawing, uint32_t tag, Rect *each_curve);

void drawing_add_ellipse(Drawing *drawing, Ellipse ellipse);

/* Adds a loop or chain of lines through the points, leaving out the points that lie on a straight run. */
void drawing_add_polyline(Drawing *drawing, const Vec2 *points, size_t count, bool is_closed);

void drawing_append(Drawing *drawing, const Drawing *more);
void drawing_append_shifted(Drawing *drawing, const Drawing *more, Vec2 shift);

/* Appends the loops reversed, which turns outlines into holes and back, and shifts and tags them. */
void drawing_append_holes(Drawing *drawing, const Drawing *holes, Vec2 shift, uint32_t tag);

/* A view borrows some loops of a drawing, and is valid until the drawing changes. Never clear a view. */
static inline Drawing drawing_view(const Drawing *drawing, size_t first_loop, size_t count) {
    return (Drawing){drawing->curves, {count ? drawing->loops.items + first_loop : NULL, count, 0}};
}

/* A view of a region of a nested drawing: the outline at `first_loop`, with its holes. */
Drawing drawing_region(const Drawing *drawing, size_t first_loop);

static inline const Curve *drawing_curves(const Drawing *drawing, size_t loop) {
    return drawing->curves.items + drawing->loops.items[loop].first;
}

/* Returns NULL unless the drawing is a single whole ellipse or circle. */
const Ellipse *drawing_as_ellipse(const Drawing *drawing);

double drawing_area_mm2(const Drawing *drawing);
Rect drawing_bounds(const Drawing *drawing);
Overlaps drawing_overlaps(const Drawing *drawing); /* between the bounds of its loops */

int drawing_loop_winding(const Drawing *drawing, size_t loop, Vec2 point);
int drawing_winding(const Drawing *drawing, Vec2 point);

/* Replaces `points` with a polyline along one loop, including its end. */
void drawing_flatten_loop(const Drawing *drawing, size_t loop, double tolerance_mm, Vec2List *points);

/* Reorders the loops, which must not cross, so that the drawing is nested. Drops holes that lie in no
 * outline. */
void drawing_nest(Drawing *drawing);

/* Closes open chains into loops, and adds those to `closed`. The end of each chain is joined to the nearest
 * free start, by a line if there is a gap. Returns the widest gap in millimetres. */
double drawing_close_chains(const Drawing *chains, Drawing *closed);
