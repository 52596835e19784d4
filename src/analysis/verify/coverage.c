/* Checks that every overhang and every lowest point of the part is held.
 *
 * Each overhanging face and edge is halved until each piece lies wholly within one held area, rests on other
 * material, or is shown to be unsupported. Nothing is sampled, so no gap can slip between samples.
 *
 * For the lowest points, a level is raised through the part as in the build. Each lowest point starts a body,
 * which must meet a held area or an older body within one layer. */
#include "analysis/verify/checks.h"
#include "analysis/verify/left_out.h"
#include "base/sets.h"
#include "geometry/mesh.h"
#include "geometry/polygon.h"
#include "model/cut_ridges.h"
#include "model/self_support.h"

/* Two faces at an edge lie in one plane if the cross product of their directions is smaller. */
#define COPLANAR_MM2 1e-12

#define NOT_LISTED SIZE_MAX

typedef LIST(Facet) Facets;

typedef struct {
    const Subject *subject;
    Facets facets; /* the overhanging faces, then the hanging edges */
    size_t face_count;
    Seams seams;
    bool *stands; /* for each point of the seams, whether a wall stands under it */
    const Holds *holds;
    const LeftOut *left_out;
    Grid grid;          /* of the held areas */
    double farthest_mm; /* no area reaches farther from its middle */
} CoverageCheck;

typedef struct {
    const CoverageCheck *check;
    uint32_t downskin;
    double tip_above_slope; /* how much higher than a point its contact may be, for each mm in plan */
    bool crossed, blocked;
    Findings *findings;
    Indices *areas; /* a stack: for each polygon being halved, the held areas that may hold some of it */
} FacetCheck;

static bool is_overhanging(const Subject *subject, uint32_t face) {
    return rules_overhangs(subject->rules, mesh_surface_normal(subject->part->mesh, face));
}

/* Whether an edge is a ridge that points down and is flat enough to overhang. Seen along the edge, both of
 * its faces must climb away from it, with the material between them. */
static bool is_hanging_edge(const Subject *subject, uint32_t edge) {
    const Mesh *mesh = subject->part->mesh;
    uint32_t sides[2] = {edge, subject->part->opposite[edge]};
    Vec3 start = mesh_vertex(mesh, mesh_edge_start(mesh, edge)),
         along = vec_sub(mesh_vertex(mesh, mesh_edge_end(mesh, edge)), start);
    double run = sqrt(squared(along.x) + squared(along.y));
    if (fabs(along.z) >= (subject->rules->overhang_slope - EPSILON) * run)
        return false;
    Vec3 sideways = {-along.y / run, along.x / run, 0},
         upward = vec_scale(vec_cross(along, sideways), 1 / run);
    double out[2], rise[2];
    for (int k = 0; k < 2; k++) {
        Vec3 apex = vec_sub(mesh_vertex(mesh, mesh_edge_apex(mesh, sides[k])), start);
        out[k] = vec_dot(apex, sideways);
        rise[k] = vec_dot(apex, upward);
        if (rise[k] <= EPSILON_MM)
            return false;
    }
    if (is_overhanging(subject, sides[0] / 3) || is_overhanging(subject, sides[1] / 3))
        for (int k = 0; k < 2; k++)
            if (rise[k] <= (tan(radians(SHARP_RIDGE_DEG)) + EPSILON) * fabs(out[k]))
                return false;
    return out[1] * rise[0] - out[0] * rise[1] > COPLANAR_MM2;
}

static void list_overhangs(CoverageCheck *check) {
    const Solid *solid = check->subject->part;
    for (uint32_t face = 0; face < solid->mesh->face_count; face++) {
        Facet facet = {mesh_triangle(solid->mesh, face), face};
        if (is_overhanging(check->subject, face))
            LIST_ADD(&check->facets, facet);
    }
    check->face_count = check->facets.count;
    for (uint32_t edge = 0; edge < 3 * solid->mesh->face_count; edge++) {
        uint32_t opposite = solid->opposite[edge];
        if (opposite == NO_EDGE || opposite < edge ||
            mesh_same_cad_face(solid->mesh, edge / 3, opposite / 3) || !is_hanging_edge(check->subject, edge))
            continue;
        Triangle own = mesh_triangle(solid->mesh, edge / 3), other = mesh_triangle(solid->mesh, opposite / 3);
        uint32_t flatter = triangle_normal(&own).z <= triangle_normal(&other).z ? edge : opposite;
        /* An edge is blocked if either of its faces is. */
        if (solid_is_blocked(solid, (edge + opposite - flatter) / 3))
            flatter = edge + opposite - flatter;
        Vec3 from = mesh_vertex(solid->mesh, mesh_edge_start(solid->mesh, flatter));
        Vec3 to = mesh_vertex(solid->mesh, mesh_edge_end(solid->mesh, flatter));
        LIST_ADD(&check->facets, (Facet){{{from, to, to}}, flatter / 3});
    }
    CutRidges ridges = cut_ridges_find(solid, check->subject->rules, check->subject->control);
    for (size_t i = 0; i < ridges.count; i++)
        LIST_ADD(&check->facets, ridges.items[i]);
    g_free(ridges.items);
}

static void judge_wall(const void *context, size_t index, G_GNUC_UNUSED Findings *findings) {
    const CoverageCheck *check = context;
    const Rules *rules = check->subject->rules;
    const SeamPoint *point = &check->seams.points.items[index];
    bool stands = point->steep_below;
    for (int i = 0; i < WALL_DEPTH_COUNT && stands && point->at.z > rules->first_layer_mm; i++) {
        Vec3 below = point->at;
        below.z = greater(below.z - rules->wall_depths_mm[i], RESTING_MM / 2);
        stands = solid_meets_disc(check->subject->part, below,
                                  (point->at.z - below.z) / rules->slope + CHECK_TOLERANCE_MM);
    }
    check->stands[index] = stands;
}

/* Whether a point at height z is near enough to the held area's height to be held. `distance` is the point's
 * distance from the held area in plan, or a lower bound on it. */
static bool is_level_with(const FacetCheck *piece, const HeldArea *area, double z, double distance) {
    double slope = piece->check->subject->rules->slope,
           slack = CHECK_TOLERANCE_MM * (1 + slope) + area->half_height_mm, rise = z - area->at.z;
    double most_below = area->is_wall ? LEVEL_MM : STEP_MM + piece->tip_above_slope * distance;
    return rise <= STEP_MM + slope * distance + slack && -rise <= most_below + slack;
}

/* Whether a point is within that distance of an area's footprint, in plan. Two circles settle most cases. */
static bool is_near_footprint(const Holds *holds, const HeldArea *area, Vec3 point, double within_mm) {
    double distance_squared = plan_distance_squared(area->at, point);
    if (distance_squared > squared(area->spread_mm + within_mm))
        return false;
    if (area->corner_count == 0)
        return distance_squared <= squared(within_mm);
    return (area->inner_mm > 0 && distance_squared <= squared(area->inner_mm + within_mm)) ||
           polygon_plan_distance(&holds->corners.items[area->first_corner], area->corner_count, point) <=
               within_mm;
}

static bool holds_all(const FacetCheck *piece, const HeldArea *area, const Polygon *polygon, Vec3 centre) {
    double reach = area->reach_mm + CHECK_TOLERANCE_MM;
    for (int k = 0; k < polygon->count; k++)
        if (plan_distance_squared(area->at, polygon->corner[k]) > squared(area->spread_mm + reach))
            return false;
    /* A held area is convex, so it takes in a polygon if it takes in the corners. */
    for (int k = 0; k < polygon->count; k++)
        if (!is_near_footprint(piece->check->holds, area, polygon->corner[k], reach))
            return false;
    Vec3 away = vec_unit((Vec3){centre.x - area->at.x, centre.y - area->at.y, 0});
    for (int sloping = 0; sloping < 2; sloping++) {
        int k = 0;
        while (k < polygon->count &&
               is_level_with(piece, area, polygon->corner[k].z,
                             sloping * vec_dot(vec_sub(polygon->corner[k], area->at), away)))
            k++;
        if (k == polygon->count)
            return true;
    }
    return false;
}

static bool rests(const Subject *subject, Vec3 point) {
    return point.z <= subject->rules->first_layer_mm ||
           solid_touches(subject->part, vec_step(point, VEC_DOWN, RESTING_MM)) ||
           solid_is_void(subject->part, point);
}

static bool rests_within_tolerance(const Subject *subject, Vec3 point) {
    for (int k = 0; k < 8; k++)
        if (rests(subject,
                  vec_step(point, (Vec3){cos(k * M_PI / 4), sin(k * M_PI / 4), 0}, CHECK_TOLERANCE_MM)))
            return true;
    return rests(subject, point);
}

typedef enum {
    HELD_WHOLLY,
    HELD_PARTLY,
    HELD_NOWHERE
} Held;

/* Adds to the stack the held areas of the facet's down-skin region that may reach a circle. */
static void push_areas_near(const FacetCheck *piece, Vec3 centre, double radius) {
    const CoverageCheck *check = piece->check;
    for (GridScan scan = grid_scan(&check->grid, centre, radius + check->farthest_mm); grid_next(&scan);) {
        const HeldArea *area = &check->holds->areas.items[scan.point];
        if (plan_distance_squared(centre, area->at) <= squared(radius + check->farthest_mm) &&
            check->subject->part->downskin[area->face] == piece->downskin)
            LIST_ADD(piece->areas, scan.point);
    }
}

/* Tries the areas on the stack from `first` on, and pushes again those that may hold some of the polygon. */
static Held how_held(const FacetCheck *piece, size_t first, const Polygon *polygon, Vec3 centre,
                     double radius) {
    const CoverageCheck *check = piece->check;
    Box bounds = polygon_bounds(polygon);
    Held held = HELD_NOWHERE;
    for (size_t i = first, end = piece->areas->count; i < end; i++) {
        uint32_t index = piece->areas->items[i];
        const HeldArea *area = &check->holds->areas.items[index];
        double reach = area->spread_mm + area->reach_mm + CHECK_TOLERANCE_MM;
        if (!is_near_footprint(check->holds, area, centre, area->reach_mm + CHECK_TOLERANCE_MM + radius))
            continue;
        double farthest = lesser(reach, plan_distance(centre, area->at) + radius);
        if (!is_level_with(piece, area, clamped(area->at.z, bounds.low.z, bounds.high.z), farthest))
            continue;
        if (holds_all(piece, area, polygon, centre))
            return HELD_WHOLLY;
        LIST_ADD(piece->areas, index);
        held = HELD_PARTLY;
    }
    return held;
}

static Waiver waiver_at(const LeftOut *left_out, Vec3 at, uint32_t downskin, bool is_blocked) {
    if (is_blocked)
        return WAIVER_BLOCKED;
    return left_out_would_hold(left_out, at, downskin) ? WAIVER_LEFT_OUT : WAIVER_NONE;
}

/* Judges a small polygon by the areas on the stack from `first` on. Returns false if it must be halved. */
static bool judge_polygon(const FacetCheck *piece, size_t first, const Polygon *polygon, Vec3 centre,
                          double radius) {
    const Subject *subject = piece->check->subject;
    Held held = how_held(piece, first, polygon, centre, radius);
    if (held == HELD_WHOLLY)
        return true;
    bool is_uniform =
        piece->crossed && !seams_cross_near(&piece->check->seams, centre, radius, polygon_bounds(polygon));
    if (is_uniform && rests(subject, centre))
        return true;
    bool is_finest = radius <= CHECK_TOLERANCE_MM / 4;
    if (is_finest && piece->crossed && rests_within_tolerance(subject, centre))
        return true;
    if (!is_finest && !(held == HELD_NOWHERE && (is_uniform || !piece->crossed)))
        return false;
    findings_add_unheld(piece->findings, (Fault){FAULT_UNSUPPORTED, centre}, polygon_plan_area(polygon),
                        waiver_at(piece->check->left_out, centre, piece->downskin, piece->blocked));
    return true;
}

/* The areas that may hold the polygon are on the stack from `first` on, or else that is NOT_LISTED. */
static void check_polygon(const FacetCheck *piece, const Polygon *polygon, size_t first) {
    const Subject *subject = piece->check->subject;
    Vec3 centre = polygon_centre(polygon);
    double radius = polygon_plan_radius(polygon, centre);
    size_t before = piece->areas->count;
    if (first == NOT_LISTED && radius <= subject->rules->cover_radius_mm) {
        first = before;
        push_areas_near(piece, centre, radius);
    }
    size_t narrowed = first == NOT_LISTED ? NOT_LISTED : piece->areas->count;
    if ((first == NOT_LISTED || !judge_polygon(piece, first, polygon, centre, radius)) &&
        !control_cancelled(subject->control)) {
        Polygon halves[2];
        polygon_halve(polygon, halves);
        check_polygon(piece, &halves[0], narrowed);
        check_polygon(piece, &halves[1], narrowed);
    }
    piece->areas->count = before;
}

static void check_facet(const void *context, size_t index, Findings *findings) {
    const CoverageCheck *check = context;
    const Solid *solid = check->subject->part;
    const Triangle *shape = &check->facets.items[index].shape;
    Indices areas = {0};
    FacetCheck piece = {check,
                        solid->downskin[check->facets.items[index].face],
                        check->subject->rules->slope,
                        check->seams.crossed[index],
                        solid_is_blocked(solid, check->facets.items[index].face),
                        findings,
                        &areas};
    if (index >= check->face_count)
        piece.tip_above_slope =
            fabs(shape->corner[1].z - shape->corner[0].z) / plan_distance(shape->corner[0], shape->corner[1]);
    Vec3 centre = triangle_centre(shape);
    if (triangle_bounds(shape).high.z <= check->subject->rules->first_layer_mm ||
        (!piece.crossed && rests(check->subject, centre)))
        return;
    Polygon polygon = polygon_of_triangle(shape);
    check_polygon(&piece, &polygon, NOT_LISTED);
    g_free(areas.items);
}

static void add_self_support(const CoverageCheck *check, Holds *holds) {
    const Subject *subject = check->subject;
    SelfSupportingPieces pieces = self_support_find(subject->part, check->facets.items, check->face_count,
                                                    subject->rules, subject->control);
    for (size_t i = 0; i < pieces.count; i++) {
        holds_add_wall_area(holds, pieces.items[i].centre, pieces.items[i].face, subject->rules->reach_mm);
        holds->areas.items[holds->areas.count - 1].half_height_mm = pieces.items[i].half_height_mm;
    }
    g_free(pieces.items);
}

static void check_overhangs(const Subject *subject, const LeftOut *left_out, Holds *holds,
                            Findings *findings) {
    const Rules *rules = subject->rules;
    CoverageCheck check = {.subject = subject, .holds = holds, .left_out = left_out};
    list_overhangs(&check);
    check.seams = seams_find(subject->part, check.facets.items, check.facets.count, rules, subject->control);
    check.stands = g_new0(bool, check.seams.points.count + 1);
    findings_check_each(findings, check.seams.points.count, judge_wall, &check, subject->control);
    /* A steep face of the same surface may end in the very lowest point that it would hold, while the
     * material below belongs to a neighbour. Where such a face does lead lower, the mesh's edges show it. */
    for (size_t i = 0; i < check.seams.points.count; i++) {
        const SeamPoint *point = &check.seams.points.items[i];
        if (check.stands[i] && point->crossing)
            holds_add_wall(holds, point->at, point->face, rules->reach_mm);
        else if (check.stands[i])
            holds_add_wall_area(holds, point->at, point->face, rules->reach_mm);
    }
    add_self_support(&check, holds);

    check.grid = grid_make(rules->cover_radius_mm, holds->areas.count);
    for (uint32_t i = (uint32_t)holds->areas.count; i-- > 0;) {
        const HeldArea *area = &holds->areas.items[i];
        grid_add(&check.grid, i, area->at);
        check.farthest_mm = greater(check.farthest_mm, area->spread_mm + area->reach_mm + CHECK_TOLERANCE_MM);
    }
    findings_check_each(findings, check.facets.count, check_facet, &check, subject->control);

    grid_clear(&check.grid);
    seams_clear(&check.seams);
    g_free(check.stands);
    g_free(check.facets.items);
}

/* Orders the vertices by height, and those of one height by number. */
static bool is_below(const Mesh *mesh, uint32_t a, uint32_t b) {
    float difference = mesh->vertices[a][2] - mesh->vertices[b][2];
    return difference < 0 || (difference == 0 && a < b);
}

/* Joins each vertex to its lowest neighbour, so that each set is named by a lowest point. */
static uint32_t *slide_down(const Mesh *mesh) {
    uint32_t *body = sets_new(mesh->vertex_count);
    for (size_t corner = 0; corner < 3 * mesh->face_count; corner++) {
        const uint32_t *face = mesh->faces[corner / 3];
        uint32_t vertex = face[corner % 3];
        for (int k = 0; k < 3; k++)
            if (is_below(mesh, face[k], body[vertex]))
                body[vertex] = face[k];
    }
    return body;
}

typedef struct {
    double z;
    uint32_t a, b; /* the two bodies; equal where a held area holds one */
} Meeting;

static void add_meeting(GArray *meetings, double z, uint32_t a, uint32_t b) {
    Meeting meeting = {z, a, b};
    g_array_append_val(meetings, meeting);
}

static int by_height(const void *a, const void *b) {
    const Meeting *first = a, *second = b;
    return (first->z > second->z) - (first->z < second->z);
}

static GArray *list_meetings(const Mesh *mesh, const Holds *holds, uint32_t *body) {
    GArray *meetings = g_array_new(false, false, sizeof(Meeting));
    for (size_t corner = 0; corner < 3 * mesh->face_count; corner++) {
        uint32_t from = mesh->faces[corner / 3][corner % 3], to = mesh->faces[corner / 3][(corner + 1) % 3];
        uint32_t a = sets_find(body, from), b = sets_find(body, to);
        if (a != b)
            add_meeting(meetings, greater(mesh->vertices[from][2], mesh->vertices[to][2]), a, b);
    }
    for (size_t i = 0; i < holds->grips.count; i++) {
        const uint32_t *face = mesh->faces[holds->grips.items[i].face];
        uint32_t bottom = is_below(mesh, face[0], face[1]) ? face[0] : face[1];
        bottom = is_below(mesh, face[2], bottom) ? face[2] : bottom;
        add_meeting(meetings, greater(holds->grips.items[i].z, mesh->vertices[bottom][2]),
                    sets_find(body, bottom), sets_find(body, bottom));
    }
    g_array_sort(meetings, by_height);
    return meetings;
}

static void check_islands(const Subject *subject, const LeftOut *left_out, const Holds *holds,
                          Findings *findings) {
    const Mesh *mesh = subject->part->mesh;
    g_autofree uint32_t *body = slide_down(mesh);
    /* For each lowest point, the height from which it is held; minus infinity for other vertices. */
    g_autofree double *held_at = g_new0(double, mesh->vertex_count);
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        held_at[vertex] = -INFINITY;
    for (size_t corner = 0; corner < 3 * mesh->face_count; corner++)
        held_at[sets_find(body, mesh->faces[corner / 3][corner % 3])] = INFINITY;

    g_autoptr(GArray) meetings = list_meetings(mesh, holds, body);
    for (size_t i = 0; i < meetings->len; i++) {
        Meeting meeting = g_array_index(meetings, Meeting, i);
        uint32_t a = sets_find(body, meeting.a), b = sets_find(body, meeting.b);
        uint32_t older = is_below(mesh, a, b) ? a : b, younger = a + b - older;
        double z = meeting.z;
        if (meeting.a == meeting.b || held_at[younger] <= z)
            held_at[older] = lesser(held_at[older], z);
        if (older != younger) {
            held_at[younger] = lesser(held_at[younger], z);
            body[younger] = older;
        }
    }

    g_autofree bool *is_blocked = g_new0(bool, mesh->vertex_count);
    for (uint32_t corner = 0; corner < 3 * mesh->face_count && subject->part->paint; corner++)
        is_blocked[mesh->faces[corner / 3][corner % 3]] |= solid_is_blocked(subject->part, corner / 3);
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        Vec3 at = mesh_vertex(mesh, vertex);
        if (held_at[vertex] > at.z + subject->rules->layer_mm + FLOAT_ROUNDING_MM && !rests(subject, at))
            findings_add_unheld(findings, (Fault){FAULT_ISLAND, at}, 0,
                                waiver_at(left_out, at, ANY_DOWNSKIN, is_blocked[vertex]));
    }
}

void check_coverage(const Subject *subject, Holds *holds, Findings *findings) {
    LeftOut left_out = left_out_make(subject);
    check_overhangs(subject, &left_out, holds, findings);
    check_islands(subject, &left_out, holds, findings);
    left_out_clear(&left_out);
}
