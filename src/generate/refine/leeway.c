#include "generate/refine/leeway.h"

#include "base/parallel.h"

/* The ranges of a ceiling, in arrival lengths. */
static const double ranges[CEILING_RANGES] = {2.0, 2.8, 4.2};

/* A corridor's margin is this share of the arrival length, plus a share of the beam's length. */
#define MARGIN_ARRIVALS 0.45
#define MARGIN_LENGTHS 0.03

/* A beam that had no room for a margin probably hugs the part, and will for a while. */
enum {
    NARROW_TURNS = 6
};

typedef struct {
    const Obstacle *obstacle;
    Ceiling *ceiling;
} Survey;

static bool note_dips(uint32_t face, void *data) {
    const Survey *survey = data;
    Ceiling *ceiling = survey->ceiling;
    Triangle triangle = mesh_triangle(survey->obstacle->solid->mesh, face);
    double lowest_corner = -INFINITY;
    for (int k = 0; k < 3; k++)
        lowest_corner =
            greater(lowest_corner, vec_dot(vec_sub(triangle.corner[k], ceiling->at), ceiling->normal));
    if (lowest_corner <= ceiling->dip_mm[0])
        return false;
    /* The corners of a large face may lie far out of range, so the disc that its plane cuts from the range is
     * a second bound. */
    Vec3 normal = triangle_normal(&triangle);
    double offset = vec_dot(vec_sub(triangle.corner[0], ceiling->at), normal);
    double cosine = vec_dot(normal, ceiling->normal), sine = sqrt(greater(1 - squared(cosine), 0));
    double distance = vec_distance(triangle_nearest_point(&triangle, ceiling->at), ceiling->at);
    for (int k = 0; k < CEILING_RANGES; k++) {
        double range = ranges[k] * survey->obstacle->rules.arrival_mm;
        double lowest_of_disc = offset * cosine + sine * sqrt(greater(squared(range) - squared(offset), 0));
        if (distance < range)
            ceiling->dip_mm[k] = (float)greater(ceiling->dip_mm[k], lesser(lowest_corner, lowest_of_disc));
    }
    return false;
}

typedef struct {
    const Obstacle *obstacle;
    const Forest *forest;
    Ceiling *ceilings;
} Surveys;

static void survey_tips(size_t from, size_t to, void *data) {
    const Surveys *surveys = data;
    double range = ranges[CEILING_RANGES - 1] * surveys->obstacle->rules.arrival_mm;
    for (const TreeNode *node = surveys->forest->nodes + from; node < surveys->forest->nodes + to; node++) {
        if (node->kind != NODE_TIP)
            continue;
        Ceiling *ceiling = &surveys->ceilings[node->contact];
        *ceiling = (Ceiling){.at = node->at, .normal = node->normal};
        bvh_visit_near(surveys->obstacle->solid->bvh, node->at, range, note_dips,
                       &(Survey){surveys->obstacle, ceiling});
    }
}

Ceiling *ceilings_measure(const Obstacle *obstacle, const Forest *forest, const Control *control) {
    int32_t last_contact = 0;
    for (size_t i = 0; i < forest->count; i++)
        last_contact = MAX(last_contact, forest->nodes[i].contact);
    Ceiling *ceilings = g_new0(Ceiling, last_contact + 1);
    parallel_ranges(control, forest->count, 256, survey_tips, &(Surveys){obstacle, forest, ceilings});
    return ceilings;
}

static bool is_under_ceiling(const Obstacle *obstacle, const Ceiling *ceiling, Segment stretch) {
    Vec3 from = vec_sub(stretch.from, ceiling->at), to = vec_sub(stretch.to, ceiling->at);
    double clear = obstacle_clear_mm(obstacle) + ROUNDING_MM;
    double range = sqrt(greater(vec_dot(from, from), vec_dot(to, to))) + clear;
    double room = lesser(vec_dot(from, ceiling->normal), vec_dot(to, ceiling->normal)) - clear;
    for (int k = 0; k < CEILING_RANGES; k++)
        if (range < ranges[k] * obstacle->rules.arrival_mm)
            return room > ceiling->dip_mm[k];
    return false;
}

/* `end` is the end of the axis that the point is probably near. */
static bool is_in_corridor(const Corridor *corridor, Vec3 point, Vec3 end) {
    double most = squared(corridor->margin_mm);
    return vec_distance_squared(end, point) < most ||
           vec_distance_squared(segment_nearest_point(corridor->axis, point), point) < most;
}

static bool keeps_clear(const Obstacle *obstacle, const Ceiling *ceiling, Corridor *corridor,
                        Segment stretch) {
    if ((ceiling && is_under_ceiling(obstacle, ceiling, stretch)) ||
        (is_in_corridor(corridor, stretch.to, corridor->axis.to) &&
         is_in_corridor(corridor, stretch.from, corridor->axis.from)))
        return true;
    double clear = obstacle_clear_mm(obstacle);
    if (corridor->narrow_turns > 0) {
        corridor->narrow_turns--;
        return !solid_near_segment(obstacle->solid, stretch, clear);
    }
    float margin = (float)(MARGIN_ARRIVALS * obstacle->rules.arrival_mm +
                           MARGIN_LENGTHS * vec_distance(stretch.from, stretch.to));
    if (!solid_near_segment(obstacle->solid, stretch, clear + margin)) {
        *corridor = (Corridor){stretch, margin, 0};
        return true;
    }
    corridor->narrow_turns = NARROW_TURNS;
    return !solid_near_segment(obstacle->solid, stretch, clear);
}

bool leeway_admits_beam(const Obstacle *obstacle, const Ceiling *ceiling, Corridor *corridor, Vec3 top,
                        NodeKind top_kind, Vec3 bottom, NodeKind bottom_kind) {
    Segment stretch;
    bool is_stub = !obstacle_open_stretch(&obstacle->rules, top, top_kind, bottom, bottom_kind, &stretch);
    return (is_stub || keeps_clear(obstacle, ceiling, corridor, stretch)) &&
           obstacle_admits_ends(obstacle, top, top_kind, bottom, bottom_kind, is_stub);
}
