/* Cuts struts analytically, without their mesh. A strut is a truncated cone, so its section is an ellipse,
 * clipped by the planes of the two ends. Where that ellipse would be ill-conditioned or inexact, the strut is
 * treated as a loft between its end rims, and its section is a polygon. The sections and the raft are then
 * united. */
#include "layers/sections/strut_sections.h"

#include "base/ranking.h"
#include "layers/plane/overlay.h"
#include "layers/sections/bands.h"
#include "layers/sections/mesh_sections.h"

/* Struts that meet at a plane overlap by this much. */
#define SEAM_MM 1e-5

/* Sections of a loft. The two rims and the lines between them are cut, and the resulting points are joined in
 * their order round the middle. */

/* The cosine of the largest angle allowed between an end's normal and the axis. */
#define LEAST_FACING 0.05

typedef struct {
    Vec3 centre, across, third;
} Rim;

/* An end's slant, as a vector perpendicular to the axis. At a radial offset r from the axis, the end's plane
 * lies dot(slant, r) further along the axis. */
static Vec3 end_slant(const StrutEnd *end, Vec3 axis) {
    double facing = vec_dot(end->normal, axis);
    return vec_scale(vec_step(end->normal, axis, -facing),
                     -1 / copysign(greater(fabs(facing), LEAST_FACING), facing));
}

static Rim rim_of(const StrutEnd *end, Vec3 axis, double overlap_mm) {
    Vec3 across = vec_unit(vec_cross(axis, fabs(axis.z) < 0.9 ? VEC_UP : (Vec3){1, 0, 0}));
    Vec3 third = vec_cross(axis, across), slant = end_slant(end, axis);
    return (Rim){vec_step(end->at, axis, overlap_mm),
                 vec_scale(vec_step(across, axis, vec_dot(slant, across)), end->radius_mm),
                 vec_scale(vec_step(third, axis, vec_dot(slant, third)), end->radius_mm)};
}

static Vec3 rim_point(const Rim *rim, Vec2 heading) {
    return vec_step(vec_step(rim->centre, rim->across, heading.x), rim->third, heading.y);
}

static bool cut_edge(Vec3 from, Vec3 to, double z_mm, Vec2 *point) {
    if ((from.z < z_mm) == (to.z < z_mm))
        return false;
    Vec3 at = vec_mix(from, to, (z_mm - from.z) / (to.z - from.z));
    *point = (Vec2){at.x, at.y};
    return true;
}

static void add_polygon_round(const Vec2 *points, size_t count, Drawing *loops) {
    Vec2 middle = {0, 0};
    for (size_t i = 0; i < count; i++)
        middle = vec2_step(middle, points[i], 1 / (double)count);
    g_autofree Ranked *order = g_new(Ranked, count);
    for (uint32_t i = 0; i < count; i++)
        order[i] = (Ranked){atan2(points[i].y - middle.y, points[i].x - middle.x), i};
    ranked_sort(order, count);
    g_autofree Vec2 *corners = g_new(Vec2, count);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (vec2_distance(points[order[i].index], points[order[(i + 1) % count].index]) > SEAM_MM)
            corners[kept++] = points[order[i].index];
    if (kept >= 3)
        drawing_add_polyline(loops, corners, kept, true);
}

/* Adds the loft's section at a height as a polygon, if there is one. The axis is a unit vector. */
static void loft_add_section(const Strut *strut, Vec3 axis, double z_mm, double tolerance_mm,
                             Drawing *loops) {
    Rim lower = rim_of(&strut->lower, axis, -SEAM_MM), upper = rim_of(&strut->upper, axis, SEAM_MM);
    /* The loft's sides stray by only an eighth of the tolerance, since a glancing cut magnifies the error. */
    int sides =
        8 + (int)(M_PI * sqrt(4 * greater(strut->lower.radius_mm, strut->upper.radius_mm) / tolerance_mm));
    Vec2 heading = {1, 0}, turn = vec2_heading(FULL_TURN / sides);
    g_autofree Vec2 *points = g_new0(Vec2, 3 * (size_t)sides);
    size_t count = 0;
    for (int side = 1; side <= sides; side++) {
        Vec2 next = side < sides ? vec2_turned(heading, turn) : (Vec2){1, 0};
        Vec3 low = rim_point(&lower, heading), high = rim_point(&upper, heading);
        count += cut_edge(low, high, z_mm, &points[count]);
        count += cut_edge(low, rim_point(&lower, next), z_mm, &points[count]);
        count += cut_edge(high, rim_point(&upper, next), z_mm, &points[count]);
        heading = next;
    }
    if (count >= 3)
        add_polygon_round(points, count, loops);
}

/* Sections of a cone. A strut tapers from the plane of one end to that of the other, as the rings of its mesh
 * do, so the cone is oblique if those planes are slanted. Coordinates are taken from the strut's lower end: x
 * in the direction that it leans, y to the left, and dz up. A point's offset from the axis is then (rise x -
 * run dz, y). */

/* With less closure (see cone_of), a section is a parabola, a hyperbola or too long an ellipse to compute
 * with. */
#define LEAST_CLOSURE 0.01

/* If the ends' slants differ, a cone through the upper rim misses the lower rim. It may miss by this share of
 * the radius, which is less than the mesh's polygon does. */
#define MAX_MISFIT 0.05

/* An end is horizontal if its unit normal is shorter than this in plan. */
#define LEVEL_END_SLOPE 1e-7

typedef struct {
    const Strut *strut;
    Vec3 axis;
    Vec2 lean;     /* the unit direction of the axis in plan */
    double run;    /* the axis's length in plan; its rise is axis.z */
    Vec3 widening; /* the gradient of the radius along x, y and z */
    bool is_elliptic;
    Heights heights;
} Cone;

struct StrutSections {
    Struts *struts;
    LIST(Cone) cones;
    Bands bands;
    MeshSections *rough; /* NULL if there are no rough shells */
};

typedef struct {
    CurveList loop, spare;
    Shares cuts;
} Workspace;

static Heights end_heights(const StrutEnd *end, Vec3 axis) {
    Vec3 upward = vec_step(vec_step(VEC_UP, axis, -axis.z), end_slant(end, axis), axis.z);
    double reach_mm = (1 + 2 * MAX_MISFIT) * end->radius_mm * vec_length(upward) + 2 * SEAM_MM;
    return (Heights){end->at.z - reach_mm, end->at.z + reach_mm};
}

static Cone cone_of(const Strut *strut) {
    Vec3 along = vec_sub(strut->upper.at, strut->lower.at), axis = vec_unit(along);
    Cone cone = {.strut = strut, .axis = axis, .run = hypot(axis.x, axis.y)};
    cone.lean = cone.run > 0 ? (Vec2){axis.x / cone.run, axis.y / cone.run} : (Vec2){1, 0};
    double taper = (strut->upper.radius_mm - strut->lower.radius_mm) / vec_length(along);
    Vec3 slant = end_slant(&strut->upper, axis), widening = vec_scale(vec_sub(axis, slant), taper);
    Vec2 level = vec2_along((Vec2){widening.x, widening.y}, cone.lean);
    cone.widening = (Vec3){level.x, level.y, widening.z};
    cone.is_elliptic = squared(axis.z) * (1 - squared(level.y)) - squared(level.x) >= LEAST_CLOSURE &&
                       fabs(taper) * vec_distance(slant, end_slant(&strut->lower, axis)) <= MAX_MISFIT;
    Heights lower = end_heights(&strut->lower, axis), upper = end_heights(&strut->upper, axis);
    cone.heights = (Heights){lesser(lower.low_mm, upper.low_mm), greater(lower.high_mm, upper.high_mm)};
    return cone;
}

StrutSections *strut_sections_new(Struts *struts) {
    StrutSections *sections = g_new0(StrutSections, 1);
    sections->struts = struts_ref(struts);
    sections->rough = struts->rough_shells ? mesh_sections_new(struts->rough_shells) : NULL;
    g_autofree Heights *heights = g_new0(Heights, struts->list.count + 1);
    for (size_t i = 0; i < struts->list.count; i++) {
        const Strut *strut = &struts->list.items[i];
        if (strut->is_rough || vec_equal(strut->lower.at, strut->upper.at))
            continue;
        Cone cone = cone_of(strut);
        heights[sections->cones.count] = cone.heights;
        LIST_ADD(&sections->cones, cone);
    }
    sections->bands = bands_make(heights, sections->cones.count);
    return sections;
}

void strut_sections_free(StrutSections *sections) {
    if (!sections)
        return;
    mesh_sections_free(sections->rough);
    struts_unref(sections->struts);
    g_free(sections->cones.items);
    bands_clear(&sections->bands);
    g_free(sections);
}

/* The ellipse about the origin whose squared half axes are the eigenvalues of a symmetric matrix. */
static Ellipse ellipse_of_spread(double xx, double xy, double yy) {
    double mean = (xx + yy) / 2, half = (xx - yy) / 2, excess = vec2_length((Vec2){half, xy});
    Vec2 axis = half >= 0 ? (Vec2){excess + half, xy} : (Vec2){xy, excess - half};
    return (Ellipse){.axis = excess > 0 ? vec2_scale(axis, 1 / vec2_length(axis)) : (Vec2){1, 0},
                     .a = sqrt(mean + excess),
                     .b = sqrt(mean - excess)};
}

/* Seen along the axis, the section is an ellipse with a focus on the axis, and `skew` is its eccentricity
 * vector. */
static void add_ellipse(const Cone *cone, double z_mm, CurveList *loop) {
    const StrutEnd *lower = &cone->strut->lower;
    double rise = cone->axis.z, dz = z_mm - lower->at.z, axis_x = cone->run * dz / rise;
    double radius = lower->radius_mm + cone->widening.x * axis_x + cone->widening.z * dz;
    if (radius <= 0)
        return;
    Vec2 skew = {cone->widening.x / rise, cone->widening.y};
    double half_length = radius / (1 - vec2_dot(skew, skew)), half_width_squared = radius * half_length;
    Vec2 to_centre = {half_length * skew.x / rise, half_length * skew.y};
    Ellipse ellipse = ellipse_of_spread(half_width_squared / squared(rise) + squared(to_centre.x),
                                        to_centre.x * to_centre.y, half_width_squared + squared(to_centre.y));
    ellipse.centre = vec2_add((Vec2){lower->at.x, lower->at.y},
                              vec2_turned((Vec2){axis_x + to_centre.x, to_centre.y}, cone->lean));
    ellipse.axis = vec2_turned(ellipse.axis, cone->lean);
    LIST_ADD(loop, curve_arc(ellipse, 0, FULL_TURN));
}

/* Adds a curve to a convex loop, after a line to its start if need be. */
static void continue_loop(CurveList *loop, Curve curve) {
    Vec2 end = loop->count ? loop->items[loop->count - 1].to : curve.from;
    if (vec2_distance(end, curve.from) > 0)
        LIST_ADD(loop, curve_line(end, curve.from));
    LIST_ADD(loop, curve);
}

/* Clips the workspace's convex loop to the left of a line. */
static void clip(Workspace *work, const Curve *line) {
    work->spare.count = 0;
    for (size_t i = 0; i < work->loop.count; i++) {
        const Curve *curve = &work->loop.items[i];
        work->cuts.count = 0;
        curve_add_crossings(curve, line, &work->cuts);
        double shares[4] = {0, 1, 1, 1};
        if (work->cuts.count) {
            double one = work->cuts.items[0], other = work->cuts.items[work->cuts.count - 1];
            shares[1] = lesser(one, other);
            shares[2] = greater(one, other);
        }
        for (int k = 0; k < 3; k++) {
            if (shares[k] == shares[k + 1])
                continue;
            Vec2 inner = curve_point(curve, shares[k] + 0.4375 * (shares[k + 1] - shares[k]));
            if (vec2_cross(vec2_sub(line->to, line->from), vec2_sub(inner, line->from)) > 0)
                continue_loop(&work->spare, curve_piece(curve, shares[k], shares[k + 1]));
        }
    }
    CurveList clipped = work->spare;
    work->spare = work->loop;
    work->loop = clipped;
    if (clipped.count) {
        Curve chord = curve_line(clipped.items[clipped.count - 1].to, clipped.items[0].from);
        if (curve_length(&chord) > 0)
            LIST_ADD(&work->loop, chord);
    }
}

static void cut_off_end(Workspace *work, const StrutEnd *end, double z_mm) {
    if (work->loop.count == 0)
        return;
    Vec2 outward = {end->normal.x, end->normal.y}, at = {end->at.x, end->at.y};
    double room = SEAM_MM - end->normal.z * (z_mm - end->at.z), slope = vec2_length(outward);
    const Curve *first = &work->loop.items[0];
    /* Most sections are far from both ends. */
    if (curve_is_whole(first) &&
        vec2_dot(outward, vec2_sub(first->ellipse.centre, at)) + slope * first->ellipse.a <= room)
        return;
    if (slope < LEVEL_END_SLOPE) {
        work->loop.count = room >= 0 ? work->loop.count : 0;
        return;
    }
    Vec2 on_line = vec2_step(at, outward, room / squared(slope));
    Curve line = curve_line(on_line, vec2_step(on_line, vec2_left(outward), 1 / slope));
    clip(work, &line);
}

/* A whole ellipse starts at an arbitrary point, so clipping may leave one arc in two pieces. This joins
 * them. */
static void rejoin_arc(CurveList *loop) {
    if (loop->count < 3 || curve_is_line(&loop->items[0]) || curve_is_line(&loop->items[loop->count - 1]))
        return;
    const Curve *last = &loop->items[--loop->count];
    loop->items[0].from = last->from;
    loop->items[0].start = last->start;
    loop->items[0].sweep += last->sweep;
}

static void add_section(const Cone *cone, double z_mm, double tolerance_mm, Workspace *work, Drawing *loops) {
    if (!cone->is_elliptic) {
        loft_add_section(cone->strut, cone->axis, z_mm, tolerance_mm, loops);
        return;
    }
    work->loop.count = 0;
    add_ellipse(cone, z_mm, &work->loop);
    cut_off_end(work, &cone->strut->lower, z_mm);
    cut_off_end(work, &cone->strut->upper, z_mm);
    rejoin_arc(&work->loop);
    for (size_t i = 0; i < work->loop.count; i++)
        LIST_ADD(&loops->curves, work->loop.items[i]);
    drawing_end_loop(loops, 0);
}

static void add_raft(const Struts *struts, Drawing *loops) {
    for (size_t i = 0; i < struts->raft.count; i++) {
        const Pad *pad = &struts->raft.items[i];
        for (size_t k = 0; k < pad->count; k++) {
            Vec3 from = pad->items[k], to = pad->items[(k + 1) % pad->count];
            LIST_ADD(&loops->curves, curve_line((Vec2){from.x, from.y}, (Vec2){to.x, to.y}));
        }
        drawing_end_loop(loops, 0);
    }
}

bool strut_sections_cut(const StrutSections *sections, double z_mm, double tolerance_mm, Drawing *result,
                        GError **error) {
    g_assert(tolerance_mm > 0 && result->loops.count == 0);
    g_auto(Drawing) loops = {0};
    double widest_gap_mm = 0;
    if (sections->rough &&
        !mesh_sections_cut(sections->rough, z_mm, tolerance_mm, &loops, &widest_gap_mm, error))
        return false;
    Workspace work = {0};
    size_t count;
    const uint32_t *cones = bands_at(&sections->bands, z_mm, &count);
    for (size_t i = 0; i < count; i++) {
        const Cone *cone = &sections->cones.items[cones[i]];
        if (z_mm >= cone->heights.low_mm && z_mm <= cone->heights.high_mm)
            add_section(cone, z_mm, tolerance_mm, &work, &loops);
    }
    g_free(work.loop.items);
    g_free(work.spare.items);
    g_free(work.cuts.items);
    if (z_mm <= sections->struts->raft_thickness_mm)
        add_raft(sections->struts, &loops);

    if (!overlay_loops(&loops, tolerance_mm, result, error))
        return false;
    drawing_nest(result);
    return true;
}
