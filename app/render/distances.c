/* Halves each overhanging face until its pieces are small beside the area that one contact holds, and tints
 * every corner by the nearest tip or wall of the same down-skin region. It uses the same Reach as the placing
 * of contacts, so that the picture shows what the generator counted as held. */
#include "render/distances.h"

#include "generate/contacts/reach.h"
#include "render/surface.h"

/* Distances beyond this share of the reach all get the same tint. */
#define FARTHEST_SHARE 1.25

/* A piece's radius is a contact's cover radius divided by this, unless that would make too many pieces. */
#define PIECES_PER_COVER_RADIUS 3.5
#define MOST_DISTANCE_PIECES 400000.0

typedef struct {
    const Job *job;
    Rules rules;
    Grid tip_grid; /* holds indices of nodes */
    double piece_radius_mm;
    LIST(SurfaceVertex) vertices;
} DistanceField;

bool distances_known(const Job *job) {
    return job->overhangs && job->supports && supports_count_columns(job->supports) == 0;
}

static void list_tips(DistanceField *field) {
    const Job *job = field->job;
    field->tip_grid = grid_make(field->rules.cover_radius_mm, job->contacts->count);
    for (size_t i = 0; i < job->supports->nodes.count; i++) {
        const Node *node = &job->supports->nodes.items[i];
        if (node->kind == NODE_TIP)
            grid_add(&field->tip_grid, (uint32_t)i, node->at);
    }
}

/* Returns the point's distance from the contact or wall as a share of the reach, if that is below `share` and
 * the heights allow it to be held. Otherwise returns `share`. */
static double nearer(double share, Reach holder, Vec3 point, double reach_mm) {
    double edge_mm = holder.radius - reach_mm;
    holder.radius = edge_mm + share * reach_mm;
    return reach_covers_point(&holder, point)
               ? greater(plan_distance(holder.at, point) - edge_mm, 0) / reach_mm
               : share;
}

static double distance_in_reaches(const DistanceField *field, Vec3 point, uint32_t downskin) {
    const Rules *rules = &field->rules;
    const Job *job = field->job;
    const Overhangs *overhangs = job->overhangs;
    double share = FARTHEST_SHARE;
    for (GridScan scan = grid_scan(&field->tip_grid, point, share * rules->cover_radius_mm);
         grid_next(&scan);) {
        const Node *tip = &job->supports->nodes.items[scan.point];
        if (job->solid->downskin[job->contacts->items[tip->contact].face] == downskin)
            share = nearer(share, reach_of_contact(rules, tip->at, rules->slope), point, rules->reach_mm);
    }
    for (GridScan scan = grid_scan(&overhangs->wall_grid, point, share * rules->reach_mm);
         grid_next(&scan);) {
        const Wall *wall = &overhangs->walls.items[scan.point];
        if (wall->downskin == downskin)
            share = nearer(share, reach_of_wall(rules, wall), point, rules->reach_mm);
    }
    return share > 1 && overhangs_point_rests(job->solid, rules, point) ? 0 : share;
}

static void add_pieces(DistanceField *field, const Polygon *polygon, Vec3 normal, uint32_t downskin) {
    if (polygon_plan_radius(polygon, polygon_centre(polygon)) > field->piece_radius_mm) {
        Polygon halves[2];
        polygon_halve(polygon, halves);
        add_pieces(field, &halves[0], normal, downskin);
        add_pieces(field, &halves[1], normal, downskin);
        return;
    }
    SurfaceVertex corners[POLYGON_MAX_CORNERS];
    for (int k = 0; k < polygon->count; k++) {
        Vec3 at = polygon->corner[k];
        corners[k] =
            surface_vertex(at, normal, surface_tint_of_share(distance_in_reaches(field, at, downskin)));
        if (k < 2)
            continue;
        LIST_ADD(&field->vertices, corners[0]);
        LIST_ADD(&field->vertices, corners[k - 1]);
        LIST_ADD(&field->vertices, corners[k]);
    }
}

GBytes *distances_vertices(const Job *job, const Control *control) {
    g_assert(distances_known(job));
    DistanceField field = {.job = job, .rules = rules_of(&job->settings)};
    list_tips(&field);
    field.piece_radius_mm = greater(field.rules.cover_radius_mm / PIECES_PER_COVER_RADIUS,
                                    sqrt(overhangs_plan_area_mm2(job->overhangs) / MOST_DISTANCE_PIECES));
    for (size_t i = 0; i < job->overhangs->face_count && !control_cancelled(control); i++) {
        const Facet *facet = &job->overhangs->facets.items[i];
        Polygon polygon = polygon_of_triangle(&facet->shape);
        add_pieces(&field, &polygon, triangle_normal(&facet->shape), job->solid->downskin[facet->face]);
    }
    grid_clear(&field.tip_grid);
    g_autoptr(GBytes) bytes =
        g_bytes_new_take(field.vertices.items, field.vertices.count * sizeof(SurfaceVertex));
    return control_cancelled(control) ? NULL : g_steal_pointer(&bytes);
}
