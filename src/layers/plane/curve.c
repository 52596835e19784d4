/* Measures, flattens and intersects lines and elliptic arcs. Crossings are found in closed form, except
 * between two ellipses of different shape, which take subdivision and Newton's method. */
#include "layers/plane/curve.h"

enum {
    SIMPSON_STEPS = 32
};

/* The largest step of phase in flattening, so that even the smallest circle becomes a hexagon. */
#define MAX_FLATTEN_STEP (FULL_TURN / 6)

/* An arc that sweeps more than this has too short a chord to tell which side of it a point is on. */
#define NEARLY_WHOLE (FULL_TURN - 1e-4)

static Vec2 point_at_heading(const Ellipse *ellipse, Vec2 heading) {
    Vec2 stretched = {ellipse->a * heading.x, ellipse->b * heading.y};
    return vec2_add(ellipse->centre, vec2_turned(stretched, ellipse->axis));
}

static Vec2 ellipse_point(const Ellipse *ellipse, double phase) {
    return point_at_heading(ellipse, vec2_heading(phase));
}

Vec2 ellipse_normalize(const Ellipse *ellipse, Vec2 direction) {
    Vec2 along = vec2_along(direction, ellipse->axis);
    return (Vec2){along.x / ellipse->a, along.y / ellipse->b};
}

Curve curve_arc(Ellipse ellipse, double start, double sweep) {
    Curve arc = {.from = ellipse_point(&ellipse, start), .start = start, .sweep = sweep, .ellipse = ellipse};
    arc.to = curve_is_whole(&arc) ? arc.from : ellipse_point(&ellipse, start + sweep);
    return arc;
}

Vec2 curve_point(const Curve *curve, double share) {
    if (share == 0 || share == 1)
        return share == 0 ? curve->from : curve->to;
    return curve_is_line(curve) ? vec2_mix(curve->from, curve->to, share)
                                : ellipse_point(&curve->ellipse, curve->start + share * curve->sweep);
}

Curve curve_piece(const Curve *curve, double from_share, double to_share) {
    return (Curve){curve_point(curve, from_share), curve_point(curve, to_share),
                   curve->start + from_share * curve->sweep, (to_share - from_share) * curve->sweep,
                   curve->ellipse};
}

Curve curve_reversed(const Curve *curve) {
    return curve_piece(curve, 1, 0);
}

Curve curve_shifted(const Curve *curve, Vec2 shift) {
    Curve shifted = *curve;
    shifted.from = vec2_add(curve->from, shift);
    shifted.to = vec2_add(curve->to, shift);
    shifted.ellipse.centre = vec2_add(curve->ellipse.centre, shift);
    return shifted;
}

double curve_length(const Curve *curve) {
    const Ellipse *ellipse = &curve->ellipse;
    if (curve_is_line(curve))
        return vec2_distance(curve->from, curve->to);
    if (ellipse->a == ellipse->b)
        return ellipse->a * fabs(curve->sweep);
    Vec2 heading = vec2_heading(curve->start), turn = vec2_heading(curve->sweep / SIMPSON_STEPS);
    double sum = 0;
    for (int i = 0; i <= SIMPSON_STEPS; i++, heading = vec2_turned(heading, turn)) {
        int weight = i % SIMPSON_STEPS == 0 ? 1 : 2 + 2 * (i % 2);
        sum += weight * vec2_length((Vec2){ellipse->a * heading.y, ellipse->b * heading.x});
    }
    return sum * fabs(curve->sweep) / (3 * SIMPSON_STEPS);
}

double curve_area(const Curve *curve, Vec2 origin) {
    double under_chord = vec2_cross(vec2_sub(curve->from, origin), vec2_sub(curve->to, origin)) / 2;
    if (curve_is_line(curve))
        return under_chord;
    double bulge = curve_is_whole(curve) ? curve->sweep : curve->sweep - sin(curve->sweep);
    return under_chord + curve->ellipse.a * curve->ellipse.b * bulge / 2;
}

Rect curve_bounds(const Curve *curve) {
    if (curve_is_line(curve))
        return rect_with((Rect){curve->from, curve->from}, curve->to);
    const Ellipse *ellipse = &curve->ellipse;
    Vec2 major = vec2_scale(ellipse->axis, ellipse->a), minor = vec2_scale(ellipse->axis, ellipse->b);
    return rect_round(ellipse->centre,
                      (Vec2){vec2_length((Vec2){major.x, minor.y}), vec2_length((Vec2){major.y, minor.x})});
}

/* An arc's term is that of its chord, plus the winding number of the loop that the arc and the chord form. */
int curve_winding(const Curve *curve, Vec2 point) {
    bool is_left = vec2_cross(vec2_sub(curve->to, curve->from), vec2_sub(point, curve->from)) > 0;
    bool starts_below = curve->from.y <= point.y, ends_below = curve->to.y <= point.y;
    int winding = (starts_below && !ends_below && is_left) - (!starts_below && ends_below && !is_left);
    if (curve_is_line(curve) || (is_left == (curve->sweep > 0) && fabs(curve->sweep) < NEARLY_WHOLE))
        return winding;
    Vec2 normalized = ellipse_normalize(&curve->ellipse, vec2_sub(point, curve->ellipse.centre));
    if (vec2_dot(normalized, normalized) < 1)
        winding += curve->sweep > 0 ? 1 : -1;
    return winding;
}

void curve_flatten(const Curve *curve, double tolerance_mm, Vec2List *points) {
    LIST_ADD(points, curve->from);
    if (curve_is_line(curve))
        return;
    /* A chord over a step s strays by at most a (1 - cos(s / 2)), which is less than a s^2 / 8. */
    double step = lesser(sqrt(8 * tolerance_mm / curve->ellipse.a), MAX_FLATTEN_STEP);
    int steps = (int)ceil(fabs(curve->sweep) / step);
    if (steps < 2)
        return;
    Vec2 heading = vec2_heading(curve->start), turn = vec2_heading(curve->sweep / steps);
    for (int i = 1; i < steps; i++) {
        heading = vec2_turned(heading, turn);
        LIST_ADD(points, point_at_heading(&curve->ellipse, heading));
    }
}

/* Crossings. The cutter is the zero set of an implicit function. Along a line that function is at most
 * quadratic, and along an ellipse it is a wave with two harmonics. */

enum {
    MAX_NEWTON_STEPS = 60
};

/* The precision to which a crossing's phase is found, in radians. */
#define FINEST_PHASE 1e-7

/* mean + first . (cos t, sin t) + second . (cos 2t, sin 2t) */
typedef struct {
    double mean;
    Vec2 first, second;
    double bend; /* a bound on its second derivative */
} Wave;

typedef struct {
    double phase, value, slope;
} Sample;

static void add_share(Shares *shares, double share) {
    if (share > 0 && share < 1)
        LIST_ADD(shares, share);
}

static void add_phase(const Curve *arc, double phase, Shares *shares) {
    double turned = arc->sweep > 0 ? phase - arc->start : arc->start - phase;
    add_share(shares, (turned - FULL_TURN * floor(turned / FULL_TURN)) / fabs(arc->sweep));
}

static Sample sample(const Wave *wave, double phase) {
    Vec2 once = vec2_heading(phase), twice = vec2_turned(once, once);
    return (Sample){phase, wave->mean + vec2_dot(wave->first, once) + vec2_dot(wave->second, twice),
                    vec2_cross(once, wave->first) + 2 * vec2_cross(twice, wave->second)};
}

/* Newton's method, kept between two samples of opposite sign. */
static double root_between(const Wave *wave, Sample low, Sample high) {
    double phase = low.phase + (high.phase - low.phase) * low.value / (low.value - high.value);
    for (int i = 0; i < MAX_NEWTON_STEPS; i++) {
        Sample here = sample(wave, phase);
        double next = here.value == 0 ? phase : phase - here.value / here.slope;
        if (fabs(next - phase) < FINEST_PHASE)
            return next;
        *((here.value < 0) == (low.value < 0) ? &low : &high) = here;
        phase = next > low.phase && next < high.phase ? next : (low.phase + high.phase) / 2;
    }
    return phase;
}

/* Finds the wave's roots by halving the range until the wave either cannot reach zero in it or is
 * monotonic. */
static void add_roots(const Curve *arc, const Wave *wave, Sample low, Sample high, Shares *shares) {
    double width = high.phase - low.phase, slack = wave->bend * squared(width) / 8;
    bool changes_sign = (low.value < 0) != (high.value < 0);
    if (!changes_sign && lesser(fabs(low.value), fabs(high.value)) > slack)
        return;
    if (fabs(high.value - low.value) > 4 * slack || width < FINEST_PHASE) {
        if (changes_sign)
            add_phase(arc, root_between(wave, low, high), shares);
        return;
    }
    Sample middle = sample(wave, low.phase + width / 2);
    add_roots(arc, wave, low, middle, shares);
    add_roots(arc, wave, middle, high, shares);
}

static Wave wave_along(const Ellipse *ellipse, const Curve *cutter) {
    Vec2 major = vec2_scale(ellipse->axis, ellipse->a);
    Vec2 minor = vec2_scale(vec2_left(ellipse->axis), ellipse->b);
    if (curve_is_line(cutter)) {
        Vec2 along = vec2_sub(cutter->to, cutter->from);
        return (Wave){.mean = vec2_cross(along, vec2_sub(ellipse->centre, cutter->from)),
                      .first = {vec2_cross(along, major), vec2_cross(along, minor)}};
    }
    Vec2 c = ellipse_normalize(&cutter->ellipse, vec2_sub(ellipse->centre, cutter->ellipse.centre));
    Vec2 u = ellipse_normalize(&cutter->ellipse, major), v = ellipse_normalize(&cutter->ellipse, minor);
    return (Wave){.mean = vec2_dot(c, c) + (vec2_dot(u, u) + vec2_dot(v, v)) / 2 - 1,
                  .first = {2 * vec2_dot(c, u), 2 * vec2_dot(c, v)},
                  .second = {(vec2_dot(u, u) - vec2_dot(v, v)) / 2, vec2_dot(u, v)}};
}

static void cut_arc(const Curve *arc, const Curve *cutter, Shares *shares) {
    Wave wave = wave_along(&arc->ellipse, cutter);
    double first = vec2_length(wave.first), second = vec2_length(wave.second);
    if (fabs(wave.mean) >= first + second)
        return;
    if (second < FINEST_PHASE * first) {
        double crest = atan2(wave.first.y, wave.first.x), half = acos(clamped(-wave.mean / first, -1, 1));
        add_phase(arc, crest - half, shares);
        add_phase(arc, crest + half, shares);
        return;
    }
    wave.bend = first + 4 * second;
    double low = lesser(arc->start, arc->start + arc->sweep);
    add_roots(arc, &wave, sample(&wave, low), sample(&wave, low + fabs(arc->sweep)), shares);
}

static void cut_line(const Curve *line, const Curve *cutter, Shares *shares) {
    Vec2 along = vec2_sub(line->to, line->from);
    if (curve_is_line(cutter)) {
        Vec2 other = vec2_sub(cutter->to, cutter->from);
        if (vec2_cross(along, other) != 0)
            add_share(shares,
                      vec2_cross(vec2_sub(cutter->from, line->from), other) / vec2_cross(along, other));
        return;
    }
    Vec2 from = ellipse_normalize(&cutter->ellipse, vec2_sub(line->from, cutter->ellipse.centre));
    along = ellipse_normalize(&cutter->ellipse, along);
    double square = vec2_dot(along, along), discriminant = square - squared(vec2_cross(from, along));
    if (discriminant > 0) {
        add_share(shares, (-vec2_dot(from, along) - sqrt(discriminant)) / square);
        add_share(shares, (-vec2_dot(from, along) + sqrt(discriminant)) / square);
    }
}

void curve_add_crossings(const Curve *curve, const Curve *cutter, Shares *shares) {
    if (curve_is_line(curve))
        cut_line(curve, cutter, shares);
    else
        cut_arc(curve, cutter, shares);
}
