/* Curves in the plane. A curve is a line segment, or an arc of a circle or an ellipse. */
#pragma once

#include "layers/plane/vec2.h"

#define FULL_TURN (2 * M_PI)

/* The point at a phase angle is centre + a cos(phase) axis + b sin(phase) left(axis). A circle has a = b. */
typedef struct {
    Vec2 centre, axis; /* the axis is a unit vector */
    double a, b;       /* the semi-axes, with a >= b */
} Ellipse;

typedef struct {
    Vec2 from, to;
    double start, sweep; /* phase angles in radians, anticlockwise; a line's sweep is 0 */
    Ellipse ellipse;
} Curve;

typedef LIST(Curve) CurveList;

static inline Ellipse ellipse_circle(Vec2 centre, double radius) {
    return (Ellipse){centre, {1, 0}, radius, radius};
}

/* Converts a vector to the coordinates in which the ellipse is the unit circle. */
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

/* The length of an elliptic arc is approximated by Simpson's rule. */
double curve_length(const Curve *curve);

/* The curve's term in the signed area of a loop. All the loop's curves must use the same origin. */
double curve_area(const Curve *curve, Vec2 origin);

/* For an arc, this returns the bounds of its whole ellipse. */
Rect curve_bounds(const Curve *curve);

/* The curve's term in the winding number of a loop round a point. Anticlockwise is positive. */
int curve_winding(const Curve *curve, Vec2 point);

/* Appends points along the curve, without its end, so that no chord strays further than the tolerance. */
void curve_flatten(const Curve *curve, double tolerance_mm, Vec2List *points);

typedef LIST(double) Shares;

/* Appends the shares of `curve`, strictly between 0 and 1, at which it crosses the infinite line or the whole
 * ellipse that `cutter` lies on. A point at which they only touch may be missed. */
void curve_add_crossings(const Curve *curve, const Curve *cutter, Shares *shares);
