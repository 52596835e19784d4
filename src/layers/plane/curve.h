/* A line, or an arc of a circle or an ellipse. */
#pragma once

#include "layers/plane/vec2.h"

#define FULL_TURN (2 * M_PI)

/* Its point at a phase is centre + a cos(phase) axis + b sin(phase) left(axis). A circle has a = b. */
typedef struct {
    Vec2 centre, axis; /* the axis is a unit vector */
    double a, b;       /* a is no less than b */
} Ellipse;

typedef struct {
    Vec2 from, to;
    double start, sweep; /* of the phase, anticlockwise; a line has no sweep */
    Ellipse ellipse;
} Curve;

typedef LIST(Curve) CurveList;

static inline Ellipse ellipse_circle(Vec2 centre, double radius) {
    return (Ellipse){centre, {1, 0}, radius, radius};
}

/* A direction, in the coordinates in which the ellipse is the unit circle. */
Vec2 ellipse_normalize(const Ellipse *ellipse, Vec2 direction);

static inline Curve curve_line(Vec2 from, Vec2 to) {
    return (Curve){.from = from, .to = to};
}

Curve curve_arc(Ellipse ellipse, double start, double sweep);

static inline bool curve_is_line(const Curve *curve) {
    return curve->sweep == 0;
}

static inline bool curve_is_whole(const Curve *curve) {
    return fabs(curve->sweep) == FULL_TURN;
}

/* A share runs from 0 at the curve's start to 1 at its end. */
Vec2 curve_point(const Curve *curve, double share);
Curve curve_piece(const Curve *curve, double from_share, double to_share);
Curve curve_reversed(const Curve *curve);
Curve curve_shifted(const Curve *curve, Vec2 shift);

/* For an ellipse, by Simpson's rule. */
double curve_length(const Curve *curve);

/* What the curve adds to the signed area of a loop, measured from any one origin. */
double curve_area(const Curve *curve, Vec2 origin);

/* For an arc, those of its whole ellipse. */
Rect curve_bounds(const Curve *curve);

/* What the curve adds to the number of times that a loop winds anticlockwise round a point. */
int curve_winding(const Curve *curve, Vec2 point);

/* Adds points on the curve, all but its end, so that no chord strays further than the tolerance. */
void curve_flatten(const Curve *curve, double tolerance_mm, Vec2List *points);

/* Where one curve crosses another. */

typedef LIST(double) Shares;

/* Adds the shares of `curve`, strictly between 0 and 1, at which it crosses the whole line or ellipse of
 * which `cutter` is a piece. Where they only touch, it may add nothing. */
void cuts_add(const Curve *curve, const Curve *cutter, Shares *shares);
