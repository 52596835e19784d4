/* Halves each overhanging face until its pieces are small beside the area that one contact holds, and tints
 * every corner by the nearest tip or wall of the same down-skin region. It uses the same Reach as the placing
 * of contacts, so that the picture shows what the generator counted as held. */
#include "render/distances.h"

#include "generate/contacts/reach.h"
#include "render/surface.h"

#define FARTHEST_SHARE 1.25 /* the largest distance that is told apart, as a share of the reach */
#define PIECES_PER_HOLD 3.5 /* how many radii of a piece fit in a contact's cover radius */
#define MOST_PIECES 400000.0

typedef struct {
    const Job *job;
    Rules rules;
    Grid tip_grid; /* holds indices of nodes */
    double piece_radius_mm;
    LIST(SurfaceVertex) vertices;
} Survey;

bool distances_known(const Job *job) {
    return job->overhangs && job->supports && supports_count_columns(job->supports) == 0;
}

static void list_tips(Survey *survey) {
    const Job *job = survey->job;
    survey->tip_grid = grid_make(survey->rules.cover_radius_mm, job->contacts->count);
    for (size_t i = 0; i < job->supports->nodes.count; i++) {
        const Node *node = &job->supports->nodes.items[i];
        if (node->kind == NODE_TIP)
            grid_add(&survey->tip_grid, (uint32_t)i, node->at);
    }
}

/* Returns the point's distance from the contact or wall as a share of the reach, if that is below `share` and
 * the heights allow it to be held. Otherwise returns `share`. */
static double nearer(double share, Reach hold, Vec3 point, double reach_mm) {
    double edge_mm = hold.radius - reach_mm;
    hold.radius = edge_mm + share * reach_mm;
    return reach_covers_point(&hold, point) ? greater(plan_distance(hold.at, point) - edge_mm, 0) / reach_mm
                                            : share;
}

static double share_of_reach(const Survey *survey, Vec3 point, uint32_t downskin) {
    const Rules *rules = &survey->rules;
    const Job *job = survey->job;
    const Overhangs *overhangs = job->overhangs;
    double share = FARTHEST_SHARE;
    for (GridScan scan = grid_scan(&survey->tip_grid, point, share * rules->cover_radius_mm);
         grid_next(&scan);) {
        const Node *tip = &job->supports->nodes.items[scan.point];
        if (job->solid->downskin[job->contacts->items[tip->contact].face] == downskin)
            share = nearer(share, reach_of_contact(rules, tip->at, rules->slope), point, rules->reach_mm);
    }
    for (GridScan scan = grid_scan(&overhangs->wall_grid, point, share * rules->reach_mm);
         grid_next(&scan);) {
        const Wall *wall = &overhangs->walls.items[scan.point];
        if (wall->downskin == downskin)
            share = nearer(share, reach_of_wall(rules, wall->at), point, rules->reach_mm);
    }
    return share > 1 && overhangs_point_rests(job->solid, point) ? 0 : share;
}

static void add_pieces(Survey *survey, const Polygon *polygon, Vec3 normal, uint32_t downskin) {
    if (polygon_plan_radius(polygon, polygon_centre(polygon)) > survey->piece_radius_mm) {
        Polygon halves[2];
        polygon_halve(polygon, halves);
        add_pieces(survey, &halves[0], normal, downskin);
        add_pieces(survey, &halves[1], normal, downskin);
        return;
    }
    SurfaceVertex corners[POLYGON_MAX_CORNERS];
    for (int k = 0; k < polygon->count; k++) {
        Vec3 at = polygon->corner[k];
        corners[k] = surface_vertex(at, normal, tint_of_share(share_of_reach(survey, at, downskin)));
        if (k < 2)
            continue;
        LIST_ADD(&survey->vertices, corners[0]);
        LIST_ADD(&survey->vertices, corners[k - 1]);
        LIST_ADD(&survey->vertices, corners[k]);
    }
}

GBytes *distances_vertices(const Job *job, const Control *control) {
    Survey survey = {.job = job, .rules = rules_of(&job->settings)};
    list_tips(&survey);
    survey.piece_radius_mm = greater(survey.rules.cover_radius_mm / PIECES_PER_HOLD,
                                     sqrt(overhangs_plan_area_mm2(job->overhangs) / MOST_PIECES));
    for (size_t i = 0; i < job->overhangs->face_count && !control_cancelled(control); i++) {
        const Facet *facet = &job->overhangs->facets.items[i];
        Polygon polygon = polygon_of_triangle(&facet->shape);
        add_pieces(&survey, &polygon, triangle_normal(&facet->shape), job->solid->downskin[facet->face]);
    }
    grid_clear(&survey.tip_grid);
    g_autoptr(GBytes) bytes =
        g_bytes_new_take(survey.vertices.items, survey.vertices.count * sizeof(SurfaceVertex));
    return control_cancelled(control) ? NULL : g_steal_pointer(&bytes);
}
