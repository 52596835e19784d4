#include "analysis/verify/checks.h"
#include "base/sets.h"
#include "geometry/mesh.h"
#include "geometry/polygon.h"

/* Every overhanging face and edge is halved until each piece lies wholly within one bearing's
 * reach, rests on other material, or is shown to be unsupported. Nothing is sampled. */

typedef LIST(Facet) Facets;

typedef struct {
    const Subject *subject;
    Facets facets;
    size_t face_count;
    Seams seams;
    bool *stands; /* for each point of the seams */
    const Bearings *bearings;
    Grid grid;
} Survey;

typedef struct {
    const Survey *survey;
    uint32_t downskin;
    double tip_above_slope; /* how fast a tip may lie higher with distance */
    bool crossed, blocked;
    Findings *findings;
} Piece;

static bool is_overhanging(const Rules *rules, const Triangle *triangle) {
    return rules_overhangs(rules, triangle_normal(triangle));
}

/* Seen along the edge, both faces must climb away from it, with the material between them. */
static bool is_hanging_edge(const Subject *subject, uint32_t edge) {
    const Mesh *mesh = subject->solid->mesh;
    uint32_t sides[2] = {edge, subject->solid->opposite[edge]};
    Vec3 start = mesh_vertex(mesh, edge_start(mesh, edge)),
         along = vec_sub(mesh_vertex(mesh, edge_end(mesh, edge)), start);
    double run = sqrt(squared(along.x) + squared(along.y));
    if (fabs(along.z) >= (subject->rules->overhang_slope - 1e-9) * run)
        return false;
    Vec3 sideways = {-along.y / run, along.x / run, 0},
         upward = vec_scale(vec_cross(along, sideways), 1 / run);
    double out[2], rise[2];
    for (int k = 0; k < 2; k++) {
        Vec3 apex = vec_sub(mesh_vertex(mesh, edge_apex(mesh, sides[k])), start);
        out[k] = vec_dot(apex, sideways);
        rise[k] = vec_dot(apex, upward);
        if (rise[k] <= 1e-9)
            return false;
    }
    Triangle faces[2] = {mesh_triangle(mesh, sides[0] / 3), mesh_triangle(mesh, sides[1] / 3)};
    if (is_overhanging(subject->rules, &faces[0]) || is_overhanging(subject->rules, &faces[1]))
        for (int k = 0; k < 2; k++)
            if (rise[k] <= (tan(radians(SHARP_RIDGE_DEG)) + 1e-9) * fabs(out[k]))
                return false;
    return out[1] * rise[0] - out[0] * rise[1] > 1e-12;
}

static void list_overhangs(Survey *survey) {
    const Solid *solid = survey->subject->solid;
    for (uint32_t face = 0; face < solid->mesh->face_count; face++) {
        Facet facet = {mesh_triangle(solid->mesh, face), face};
        if (is_overhanging(survey->subject->rules, &facet.shape))
            LIST_ADD(&survey->facets, facet);
    }
    survey->face_count = survey->facets.count;
    for (uint32_t edge = 0; edge < 3 * solid->mesh->face_count; edge++) {
        uint32_t opposite = solid->opposite[edge];
        if (opposite == NO_EDGE || opposite < edge || !is_hanging_edge(survey->subject, edge))
            continue;
        Triangle own = mesh_triangle(solid->mesh, edge / 3), other = mesh_triangle(solid->mesh, opposite / 3);
        uint32_t flatter = triangle_normal(&own).z <= triangle_normal(&other).z ? edge : opposite;
        /* An edge is blocked with either of its faces. */
        if (solid_is_blocked(solid, (edge + opposite - flatter) / 3))
            flatter = edge + opposite - flatter;
        Vec3 from = mesh_vertex(solid->mesh, edge_start(solid->mesh, flatter));
        Vec3 to = mesh_vertex(solid->mesh, edge_end(solid->mesh, flatter));
        LIST_ADD(&survey->facets, (Facet){{{from, to, to}}, flatter / 3});
    }
}

static void judge_wall(const void *context, size_t index, G_GNUC_UNUSED Findings *findings) {
    const Survey *survey = context;
    const Rules *rules = survey->subject->rules;
    const SeamPoint *point = &survey->seams.points.items[index];
    bool stands = point->steep_below;
    for (int i = 0; i < WALL_DEPTH_COUNT && stands && point->at.z > RESTING_MM; i++) {
        Vec3 below = point->at;
        below.z = greater(below.z - rules->wall_depths_mm[i], RESTING_MM / 2);
        stands = solid_meets_disc(survey->subject->solid, below,
                                  (point->at.z - below.z) / rules->slope + TOLERANCE_MM);
    }
    survey->stands[index] = stands;
}

/* `distance` is the point's from the bearing in plan, or any lesser figure. */
static bool is_level_with(const Piece *piece, const Bearing *bearing, double z, double distance) {
    double slope = piece->survey->subject->rules->slope, slack = TOLERANCE_MM * (1 + slope),
           rise = z - bearing->at.z;
    double most_below = bearing->by == BY_WALL ? LEVEL_MM : STEP_MM + piece->tip_above_slope * distance;
    return rise <= STEP_MM + slope * distance + slack && -rise <= most_below + slack;
}

static bool bears_all(const Piece *piece, const Bearing *bearing, const Polygon *polygon, Vec3 centre) {
    double reach = bearing->cover_radius_mm + TOLERANCE_MM;
    if (polygon_plan_radius(polygon, bearing->at) > reach)
        return false;
    Vec3 away = vec_unit((Vec3){centre.x - bearing->at.x, centre.y - bearing->at.y, 0});
    for (int sloping = 0; sloping < 2; sloping++) {
        int k = 0;
        while (k < polygon->count &&
               is_level_with(piece, bearing, polygon->corner[k].z,
                             sloping * vec_dot(vec_sub(polygon->corner[k], bearing->at), away)))
            k++;
        if (k == polygon->count)
            return true;
    }
    return false;
}

static bool rests(const Solid *solid, Vec3 point) {
    return point.z <= RESTING_MM || solid_touches(solid, vec_step(point, VEC_DOWN, RESTING_MM));
}

static bool rests_within_tolerance(const Solid *solid, Vec3 point) {
    for (int k = 0; k < 8; k++)
        if (rests(solid, vec_step(point, (Vec3){cos(k * M_PI / 4), sin(k * M_PI / 4), 0}, TOLERANCE_MM)))
            return true;
    return rests(solid, point);
}

typedef enum {
    BORNE,
    PARTLY,
    BARE
} Borne;

static Borne how_borne(const Piece *piece, const Polygon *polygon, Vec3 centre, double radius) {
    const Survey *survey = piece->survey;
    const Rules *rules = survey->subject->rules;
    Box bounds = polygon_bounds(polygon);
    Borne borne = BARE;
    for (GridScan scan = grid_scan(&survey->grid, centre, radius + rules->cover_radius_mm + TOLERANCE_MM);
         grid_next(&scan);) {
        const Bearing *bearing = &survey->bearings->items[scan.point];
        double reach = bearing->cover_radius_mm + TOLERANCE_MM;
        if (plan_distance_squared(centre, bearing->at) > squared(reach + radius) ||
            survey->subject->solid->downskin[bearing->face] != piece->downskin)
            continue;
        double farthest = lesser(reach, plan_distance(centre, bearing->at) + radius);
        if (!is_level_with(piece, bearing, clamped(bearing->at.z, bounds.low.z, bounds.high.z), farthest))
            continue;
        if (bears_all(piece, bearing, polygon, centre))
            return BORNE;
        borne = PARTLY;
    }
    return borne;
}

static void check_polygon(const Piece *piece, const Polygon *polygon) {
    const Solid *solid = piece->survey->subject->solid;
    Vec3 centre = polygon_centre(polygon);
    double radius = polygon_plan_radius(polygon, centre);
    if (radius <= piece->survey->subject->rules->cover_radius_mm) {
        Borne borne = how_borne(piece, polygon, centre, radius);
        if (borne == BORNE)
            return;
        bool is_uniform = piece->crossed &&
                          !seams_cross_near(&piece->survey->seams, centre, radius, polygon_bounds(polygon));
        if (is_uniform && centre.z > RESTING_MM && rests(solid, centre))
            return;
        bool is_finest = radius <= TOLERANCE_MM / 4;
        if (is_finest && (piece->crossed || centre.z < 2 * RESTING_MM) &&
            rests_within_tolerance(solid, centre))
            return;
        if (is_finest || (borne == BARE && (is_uniform || !piece->crossed))) {
            findings_add_unheld(piece->findings, (Fault){FAULT_UNSUPPORTED, centre},
                                polygon_plan_area(polygon), piece->blocked);
            return;
        }
    }
    if (control_cancelled(piece->survey->subject->control))
        return;
    Polygon halves[2];
    polygon_halve(polygon, halves);
    check_polygon(piece, &halves[0]);
    check_polygon(piece, &halves[1]);
}

static void check_facet(const void *context, size_t index, Findings *findings) {
    const Survey *survey = context;
    const Solid *solid = survey->subject->solid;
    const Triangle *shape = &survey->facets.items[index].shape;
    Piece piece = {survey,
                   solid->downskin[survey->facets.items[index].face],
                   survey->subject->rules->slope,
                   survey->seams.crossed[index],
                   solid_is_blocked(solid, survey->facets.items[index].face),
                   findings};
    if (index >= survey->face_count)
        piece.tip_above_slope =
            fabs(shape->corner[1].z - shape->corner[0].z) / plan_distance(shape->corner[0], shape->corner[1]);
    Vec3 centre = triangle_centre(shape);
    if (triangle_bounds(shape).high.z <= RESTING_MM ||
        (!piece.crossed && centre.z > RESTING_MM && rests(solid, centre)))
        return;
    Polygon polygon = polygon_of_triangle(shape);
    check_polygon(&piece, &polygon);
}

void check_overhangs(const Subject *subject, Bearings *bearings, Findings *findings) {
    const Rules *rules = subject->rules;
    Survey survey = {.subject = subject, .bearings = bearings};
    list_overhangs(&survey);
    survey.seams =
        seams_find(subject->solid, survey.facets.items, survey.facets.count, rules, subject->control);
    survey.stands = g_new0(bool, survey.seams.points.count + 1);
    check_each(subject, survey.seams.points.count, judge_wall, &survey, findings);
    for (size_t i = 0; i < survey.seams.points.count; i++)
        if (survey.stands[i])
            LIST_ADD(bearings, (Bearing){survey.seams.points.items[i].at, rules->reach_mm,
                                         survey.seams.points.items[i].face, BY_WALL});

    survey.grid = grid_make(rules->cover_radius_mm, bearings->count);
    for (uint32_t i = (uint32_t)bearings->count; i-- > 0;)
        grid_add(&survey.grid, i, bearings->items[i].at);
    check_each(subject, survey.facets.count, check_facet, &survey, findings);

    grid_clear(&survey.grid);
    seams_clear(&survey.seams);
    g_free(survey.stands);
    g_free(survey.facets.items);
}

/* Raises a level through the part, as the build does. Each lowest point starts a body, which must
 * meet a bearing or an older body within one layer. */

/* Each vertex slides down edges to a lowest point; ties go to the lesser number. */
static bool is_below(const Mesh *mesh, uint32_t a, uint32_t b) {
    float difference = mesh->vertices[a][2] - mesh->vertices[b][2];
    return difference < 0 || (difference == 0 && a < b);
}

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
    uint32_t a, b; /* equal where a bearing holds the body */
} Meeting;

static void add_meeting(GArray *meetings, double z, uint32_t a, uint32_t b) {
    Meeting meeting = {z, a, b};
    g_array_append_val(meetings, meeting);
}

static int by_height(const void *a, const void *b) {
    const Meeting *first = a, *second = b;
    return (first->z > second->z) - (first->z < second->z);
}

static GArray *list_meetings(const Mesh *mesh, const Bearings *bearings, uint32_t *body) {
    GArray *meetings = g_array_new(false, false, sizeof(Meeting));
    for (size_t corner = 0; corner < 3 * mesh->face_count; corner++) {
        uint32_t from = mesh->faces[corner / 3][corner % 3], to = mesh->faces[corner / 3][(corner + 1) % 3];
        uint32_t a = sets_find(body, from), b = sets_find(body, to);
        if (a != b)
            add_meeting(meetings, greater(mesh->vertices[from][2], mesh->vertices[to][2]), a, b);
    }
    for (size_t i = 0; i < bearings->count; i++) {
        if (bearings->items[i].by == BY_LOBE)
            continue;
        const uint32_t *face = mesh->faces[bearings->items[i].face];
        uint32_t bottom = is_below(mesh, face[0], face[1]) ? face[0] : face[1];
        bottom = is_below(mesh, face[2], bottom) ? face[2] : bottom;
        add_meeting(meetings, greater(bearings->items[i].at.z, mesh->vertices[bottom][2]),
                    sets_find(body, bottom), sets_find(body, bottom));
    }
    g_array_sort(meetings, by_height);
    return meetings;
}

void check_islands(const Subject *subject, const Bearings *bearings, Findings *findings) {
    const Mesh *mesh = subject->solid->mesh;
    g_autofree uint32_t *body = slide_down(mesh);
    g_autofree double *held_at = g_new0(double, mesh->vertex_count); /* the height; -inf for none to check */
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        held_at[vertex] = -INFINITY;
    for (size_t corner = 0; corner < 3 * mesh->face_count; corner++)
        held_at[sets_find(body, mesh->faces[corner / 3][corner % 3])] = INFINITY;

    g_autoptr(GArray) meetings = list_meetings(mesh, bearings, body);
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
    for (uint32_t corner = 0; corner < 3 * mesh->face_count && subject->solid->paint; corner++)
        is_blocked[mesh->faces[corner / 3][corner % 3]] |= solid_is_blocked(subject->solid, corner / 3);
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        Vec3 at = mesh_vertex(mesh, vertex);
        if (held_at[vertex] > at.z + subject->rules->layer_mm + 1e-4 && at.z > RESTING_MM &&
            !solid_touches(subject->solid, vec_step(at, VEC_DOWN, RESTING_MM)))
            findings_add_unheld(findings, (Fault){FAULT_ISLAND, at}, 0, is_blocked[vertex]);
    }
}
