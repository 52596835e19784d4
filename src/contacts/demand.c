#include "contacts/demand.h"

#include "base/error.h"
#include "mesh/edges.h"

/* Both as shares of a contact's radius of hold. */
#define TILE_RADIUS 0.4
#define SAMPLE_PITCH (1.0 / 16)

#define MAX_CONTACTS 1e6

typedef struct {
    Demand *demand;
    const Control *control;
    uint32_t facet, sheet;
    Holds walls;
} Cutter;

double demand_slope_down(const Demand *demand, uint32_t facet) {
    if (!demand_is_edge(demand, facet))
        return demand->rules.slope;
    const Vec3 *ends = demand->overhangs->facets.items[facet].shape.corner;
    return fabs(ends[1].z - ends[0].z) / plan_distance(ends[0], ends[1]);
}

Sample demand_sample(const Demand *demand, uint32_t facet, Vec3 at) {
    return (Sample){at, (float)demand_slope_down(demand, facet), facet,
                    demand->solid->sheet[demand->overhangs->facets.items[facet].face],
                    demand_is_edge(demand, facet)};
}

bool demand_wall_holds(const Demand *demand, uint32_t sheet, Vec3 point, double reach_mm) {
    reach_mm += SCALLOP_MM;
    for (GridScan scan = grid_scan(&demand->overhangs->wall_grid, point, reach_mm); grid_next(&scan);) {
        const Wall *wall = &demand->overhangs->walls.items[scan.point];
        Hold hold = hold_of_wall(&demand->rules, wall->at);
        hold.radius = reach_mm;
        if (wall->sheet == sheet && hold_covers_point(&hold, point))
            return true;
    }
    return false;
}

void demand_add_sample(Demand *demand, Sample sample) {
    grid_add(&demand->sample_grid, (uint32_t)demand->samples.count, sample.at);
    LIST_ADD(&demand->samples, sample);
}

static void add_sample(const Cutter *cutter, Vec3 at) {
    Demand *demand = cutter->demand;
    Sample sample = demand_sample(demand, cutter->facet, at);
    double too_near = demand->sample_radius_mm;
    for (GridScan scan = grid_scan(&demand->sample_grid, at, too_near); grid_next(&scan);) {
        const Sample *other = &demand->samples.items[scan.point];
        if (other->sheet == sample.sheet && other->on_edge >= sample.on_edge &&
            vec_distance_squared(other->at, at) < squared(too_near))
            return;
    }
    demand_add_sample(demand, sample);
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
    Demand *demand = cutter->demand;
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
    if (needed && !demand_is_edge(demand, cutter->facet)) {
        grid_add(&demand->tile_grid, (uint32_t)demand->tiles.count, centre);
        demand->tile_radius_mm = greater(demand->tile_radius_mm, tile.radius);
    }
    tile.seems_held = !needed;
    LIST_ADD(&demand->tiles, tile);
    LIST_ADD(&demand->shapes, *polygon);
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

bool demand_is_border(const Demand *demand, const Facet *facet, int side) {
    uint32_t opposite = demand->solid->opposite[3 * facet->face + side];
    return opposite == NO_EDGE ||
           !((const guint8 *)g_bytes_get_data(demand->overhanging, NULL))[opposite / 3];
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

Demand *demand_new(const Solid *solid, const Overhangs *overhangs, const Rules *rules, const Control *control,
                   GError **error) {
    double contacts = overhangs_plan_area_mm2(overhangs) / (1.5 * sqrt(3) * squared(rules->hold_mm));
    if (contacts > MAX_CONTACTS) {
        g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT,
                    "The overhangs would need about %.0f contacts, and the limit is %.0f. Raise reach or "
                    "tip_diameter.",
                    contacts, MAX_CONTACTS);
        return NULL;
    }
    g_autoptr(Demand) demand = g_atomic_rc_box_new0(Demand);
    *demand = (Demand){.solid = solid,
                       .overhangs = overhangs,
                       .rules = *rules,
                       .sample_radius_mm = SAMPLE_PITCH * rules->hold_mm / 2};
    demand->tile_grid =
        grid_make(TILE_RADIUS * rules->hold_mm, (size_t)(16 * contacts) + overhangs->facets.count);
    demand->sample_grid = grid_make(rules->hold_mm, (size_t)(4 * contacts) + overhangs->facets.count);

    demand->overhanging = overhangs_face_flags(overhangs, solid);
    Cutter cutter = {.demand = demand, .control = control};
    /* Edges go first: their samples ask more than a face's at the same place. */
    for (size_t i = overhangs->facets.count; i-- > 0 && !control_cancelled(control);) {
        const Facet *facet = &overhangs->facets.items[i];
        cutter.facet = (uint32_t)i;
        cutter.sheet = solid->sheet[facet->face];
        sample_border(&cutter, facet);
        Polygon polygon = polygon_of_triangle(&facet->shape);
        cut_into_tiles(&cutter, &polygon);
    }
    g_free(cutter.walls.items);
    return control_proceed(control, error) ? g_steal_pointer(&demand) : NULL;
}

static void demand_clear(Demand *demand) {
    g_bytes_unref(demand->overhanging);
    g_free(demand->tiles.items);
    g_free(demand->shapes.items);
    g_free(demand->samples.items);
    grid_clear(&demand->tile_grid);
    grid_clear(&demand->sample_grid);
}

DEFINE_SHARED(Demand, demand, demand_clear)
