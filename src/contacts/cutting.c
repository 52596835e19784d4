#include "contacts/cutting.h"

typedef struct {
    const Demand *demand;
    const Control *control;
    uint32_t facet, sheet;
    Holds walls;
    Cutting *cutting;
} Cutter;

static void add_sample(const Cutter *cutter, Vec3 at) {
    LIST_ADD(&cutter->cutting->samples, demand_sample(cutter->demand, cutter->facet, at));
}

static bool is_crossed(const Cutter *cutter, const Polygon *polygon) {
    const Seams *seams = &cutter->demand->overhangs->seams;
    Vec3 centre = polygon_centre(polygon);
    return seams->crossed[cutter->facet] &&
           seams_cross_near(seams, centre, polygon_plan_radius(polygon, centre), polygon_bounds(polygon));
}

static bool rests(const Cutter *cutter, Vec3 point) {
    return cutter->demand->overhangs->seams.crossed[cutter->facet] &&
           overhang_rests(cutter->demand->solid, point);
}

static bool is_bare(const Cutter *cutter, size_t first_wall, Vec3 point) {
    return !holds_cover_point(cutter->walls.items + first_wall, cutter->walls.count - first_wall, point) &&
           !rests(cutter, point);
}

/* Adds a sample wherever a side runs from bare to held. Returns whether any corner is bare. */
static bool sample_between_corners(const Cutter *cutter, const Polygon *polygon, size_t first_wall) {
    bool bare[POLYGON_MAX_CORNERS], any_bare = false;
    for (int k = 0; k < polygon->count; k++)
        any_bare |= bare[k] = is_bare(cutter, first_wall, polygon->corner[k]);
    for (int k = 0; k < polygon->count; k++) {
        int next = (k + 1) % polygon->count;
        if (bare[k] == bare[next])
            continue;
        Vec3 inside = polygon->corner[bare[k] ? k : next], outside = polygon->corner[bare[k] ? next : k];
        for (int halving = 0; halving < 4; halving++) {
            Vec3 middle = vec_mix(inside, outside, 0.5);
            *(is_bare(cutter, first_wall, middle) ? &inside : &outside) = middle;
        }
        add_sample(cutter, inside);
    }
    return any_bare;
}

/* Samples the line inside a tile where walls or other material stop holding it, given the walls
 * from `first` on. Returns whether any of it seems to need contacts. */
static bool sample_inner_rim(Cutter *cutter, const Polygon *polygon, size_t first) {
    Holds *walls = &cutter->walls;
    size_t own = walls->count;
    if (holds_narrow(walls, first, polygon))
        return false;
    Vec3 centre = polygon_centre(polygon);
    bool needed = false;
    if (walls->count == own && !is_crossed(cutter, polygon)) {
        needed = !rests(cutter, centre);
    } else if (polygon_plan_radius(polygon, centre) > 1.3 * cutter->demand->sample_radius_mm) {
        Polygon halves[2];
        polygon_halve(polygon, halves);
        needed = sample_inner_rim(cutter, &halves[0], own);
        needed |= sample_inner_rim(cutter, &halves[1], own);
    } else {
        needed = sample_between_corners(cutter, polygon, own);
    }
    walls->count = own;
    return needed;
}

static void add_tile(Cutter *cutter, const Polygon *polygon, Vec3 centre, double radius) {
    const Demand *demand = cutter->demand;
    Box bounds = polygon_bounds(polygon);
    cutter->walls.count = 0;
    holds_add_walls(&cutter->walls, demand->overhangs, &demand->rules, cutter->sheet, centre, radius,
                    &bounds);
    Tile tile = {centre,        (float)(radius + 1e-6),  cutter->facet,
                 cutter->sheet, cutter->walls.count > 0, is_crossed(cutter, polygon),
                 false};
    for (size_t i = 0; i < cutter->walls.count; i++)
        if (hold_covers_polygon(&cutter->walls.items[i], polygon, centre))
            return;
    if (!tile.near_crossing && rests(cutter, centre))
        return;
    /* A tile that only seems held is kept, for the exact search for holes. */
    bool needed = (!tile.near_wall && !tile.near_crossing) || sample_inner_rim(cutter, polygon, 0);
    tile.seems_held = !needed;
    LIST_ADD(&cutter->cutting->tiles, tile);
    LIST_ADD(&cutter->cutting->shapes, *polygon);
}

static void cut_into_tiles(Cutter *cutter, const Polygon *polygon) {
    Vec3 centre = polygon_centre(polygon);
    double radius = polygon_plan_radius(polygon, centre);
    if (radius <= TILE_RADIUS * cutter->demand->rules.hold_mm) {
        add_tile(cutter, polygon, centre, radius);
    } else if (!control_cancelled(cutter->control)) {
        Polygon halves[2];
        polygon_halve(polygon, halves);
        cut_into_tiles(cutter, &halves[0]);
        cut_into_tiles(cutter, &halves[1]);
    }
}

static void sample_line(const Cutter *cutter, Segment line) {
    const Demand *demand = cutter->demand;
    int steps = (int)ceil(plan_distance(line.from, line.to) / (2 * demand->sample_radius_mm));
    for (int i = 0; i <= steps; i++) {
        Vec3 at = vec_mix(line.from, line.to, i / greater(steps, 1));
        if (!demand_wall_holds(demand, cutter->sheet, at, demand->rules.reach_mm) && !rests(cutter, at))
            add_sample(cutter, at);
    }
}

static void sample_border(const Cutter *cutter, const Facet *facet) {
    if (demand_is_edge(cutter->demand, cutter->facet)) {
        sample_line(cutter, triangle_side(&facet->shape, 0));
        return;
    }
    for (int k = 0; k < 3; k++)
        if (demand_is_border(cutter->demand, facet, k))
            sample_line(cutter, triangle_side(&facet->shape, k));
}

Cutting cut_facets(const Demand *demand, size_t from, size_t to, const Control *control) {
    Cutting cutting = {0};
    Cutter cutter = {.demand = demand, .control = control, .cutting = &cutting};
    for (size_t i = from; i < to && !control_cancelled(control); i++) {
        const Facet *facet = &demand->overhangs->facets.items[i];
        cutter.facet = (uint32_t)i;
        cutter.sheet = demand->solid->sheet[facet->face];
        Polygon polygon = polygon_of_triangle(&facet->shape);
        cut_into_tiles(&cutter, &polygon);
        sample_border(&cutter, facet);
    }
    g_free(cutter.walls.items);
    return cutting;
}

void cutting_clear(Cutting *cutting) {
    g_free(cutting->tiles.items);
    g_free(cutting->shapes.items);
    g_free(cutting->samples.items);
}
