/* Builds the area to cover and answers questions about it. Each overhanging facet is halved until its pieces
 * are small enough to be tiles, and tiles that a wall holds whole are dropped. Samples are taken along the
 * outer rim, along hanging edges, and along the inner rim where the reach of walls ends. */
#include "generate/contacts/cover_area.h"

#include "base/error.h"
#include "base/parallel.h"
#include "geometry/mesh.h"

/* The greatest radius of a tile that walls or other material may hold in part, as a share of the cover
 * radius. */
#define NEAR_TILE_RADIUS 0.4

/* The side of a cell of the tiles' grid, in cover radii, and the cells that each contact's area is allowed.
 */
#define TILE_CELL 0.6
#define TILE_CELLS_PER_CONTACT 10

#define MAX_CONTACTS 1e6

/* The spacing of the samples, as a share of the cover radius. */
#define SAMPLE_PITCH (1.0 / 16)

enum {
    BATCH = 128
};

double cover_area_slope_down(const CoverArea *cover_area, uint32_t facet) {
    if (!cover_area_is_edge(cover_area, facet))
        return cover_area->rules.slope;
    const Vec3 *ends = cover_area->overhangs->facets.items[facet].shape.corner;
    return fabs(ends[1].z - ends[0].z) / plan_distance(ends[0], ends[1]);
}

RimSample cover_area_sample(const CoverArea *cover_area, uint32_t facet, Vec3 at) {
    return (RimSample){at, (float)cover_area_slope_down(cover_area, facet), facet,
                       cover_area->part->downskin[cover_area->overhangs->facets.items[facet].face],
                       cover_area_is_edge(cover_area, facet)};
}

bool cover_area_wall_holds(const CoverArea *cover_area, uint32_t downskin, Vec3 point, double reach_mm) {
    reach_mm += SCALLOP_MM;
    for (GridScan scan = grid_scan(&cover_area->overhangs->wall_grid, point, reach_mm); grid_next(&scan);) {
        const Wall *wall = &cover_area->overhangs->walls.items[scan.point];
        Reach reach = reach_of_wall(&cover_area->rules, wall);
        reach.radius = reach_mm;
        if (wall->downskin == downskin && reach_covers_point(&reach, point))
            return true;
    }
    return false;
}

void cover_area_add_sample(CoverArea *cover_area, RimSample sample) {
    grid_add(&cover_area->sample_grid, (uint32_t)cover_area->samples.count, sample.at);
    LIST_ADD(&cover_area->samples, sample);
}

Polygon cover_area_shape(const CoverArea *cover_area, const Tile *tile) {
    const TileCorner *corners = &cover_area->corners.items[tile->first_corner];
    Polygon shape;
    shape.count = tile->corner_count;
    for (int k = 0; k < shape.count; k++)
        shape.corner[k] = (Vec3){corners[k].x, corners[k].y, corners[k].z};
    return shape;
}

bool cover_area_is_border(const CoverArea *cover_area, const Facet *facet, int side) {
    uint32_t opposite = cover_area->part->opposite[3 * facet->face + side];
    return opposite == NO_EDGE ||
           !((const guint8 *)g_bytes_get_data(cover_area->overhangs->face_flags, NULL))[opposite / 3];
}

/* Building the area: facets are cut into tiles and samples, in parallel batches. */

typedef struct {
    LIST(Tile) tiles;
    TileCorners corners;
    LIST(RimSample) samples; /* may hold near-duplicates */
} CutBatch;

static bool has_sample_like(const CoverArea *cover_area, const RimSample *sample) {
    for (GridScan scan = grid_scan(&cover_area->sample_grid, sample->at, cover_area->sample_radius_mm);
         grid_next(&scan);) {
        const RimSample *other = &cover_area->samples.items[scan.point];
        if (other->downskin == sample->downskin && other->on_edge >= sample->on_edge &&
            vec_distance_squared(other->at, sample->at) < squared(cover_area->sample_radius_mm))
            return true;
    }
    return false;
}

static void take_batch(CoverArea *cover_area, const CutBatch *batch) {
    for (size_t i = batch->samples.count; i-- > 0;)
        if (!has_sample_like(cover_area, &batch->samples.items[i]))
            cover_area_add_sample(cover_area, batch->samples.items[i]);
    for (size_t i = 0; i < batch->tiles.count; i++) {
        Tile tile = batch->tiles.items[i];
        tile.first_corner += (uint32_t)cover_area->corners.count;
        LIST_ADD(&cover_area->tiles, tile);
    }
    for (size_t i = 0; i < batch->corners.count; i++)
        LIST_ADD(&cover_area->corners, batch->corners.items[i]);
}

static Box open_bounds(uint32_t index, const void *data) {
    const CoverArea *cover_area = data;
    const Tile *tile = &cover_area->tiles.items[index];
    if (tile->seems_held || cover_area_is_edge(cover_area, tile->facet))
        return BOX_EMPTY;
    Polygon shape = cover_area_shape(cover_area, tile);
    return box_grown(polygon_bounds(&shape), FLOAT_ROUNDING_MM);
}

typedef struct {
    const CoverArea *cover_area;
    const Control *control;
    CutBatch *results;
} CutTask;

typedef struct {
    const CoverArea *cover_area;
    const Control *control;
    uint32_t facet, downskin;
    Reaches walls;
    CutBatch *batch;
} Cutter;

static bool is_crossed(const Cutter *cutter, const Polygon *polygon) {
    const Seams *seams = &cutter->cover_area->overhangs->seams;
    Vec3 centre = polygon_centre(polygon);
    return seams->crossed[cutter->facet] &&
           seams_cross_near(seams, centre, polygon_plan_radius(polygon, centre), polygon_bounds(polygon));
}

static bool rests(const Cutter *cutter, Vec3 point) {
    return cutter->cover_area->overhangs->seams.crossed[cutter->facet] &&
           overhangs_point_rests(cutter->cover_area->part, &cutter->cover_area->rules, point);
}

static void add_sample(const Cutter *cutter, Vec3 at) {
    LIST_ADD(&cutter->batch->samples, cover_area_sample(cutter->cover_area, cutter->facet, at));
}

static bool is_bare(const Cutter *cutter, size_t first_wall, Vec3 point) {
    return !reaches_cover_point(cutter->walls.items + first_wall, cutter->walls.count - first_wall, point) &&
           !rests(cutter, point);
}

/* Adds a sample on each side of the polygon that runs from a bare corner to a held one. Returns whether any
 * corner is bare. */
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

/* Samples the line inside a tile along which walls or other material stop holding it. Only the walls from
 * index `first` on are considered. Returns whether any of the polygon seems to need contacts. */
static bool sample_inner_rim(Cutter *cutter, const Polygon *polygon, size_t first) {
    Reaches *walls = &cutter->walls;
    size_t own = walls->count;
    if (reaches_narrow(walls, first, polygon))
        return false;
    Vec3 centre = polygon_centre(polygon);
    bool needed = false;
    if (walls->count == own && !is_crossed(cutter, polygon)) {
        needed = !rests(cutter, centre);
    } else if (polygon_plan_radius(polygon, centre) > 1.3 * cutter->cover_area->sample_radius_mm) {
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

/* Returns false if the polygon must be halved first. */
static bool add_tile(Cutter *cutter, const Polygon *polygon, Vec3 centre, double radius) {
    const CoverArea *cover_area = cutter->cover_area;
    Box bounds = polygon_bounds(polygon);
    cutter->walls.count = 0;
    reaches_add_walls(&cutter->walls, cover_area->overhangs, &cover_area->rules, cutter->downskin, centre,
                      radius, &bounds);
    Tile tile = {centre,
                 (float)(radius + ROUNDING_MM),
                 cutter->facet,
                 cutter->downskin,
                 (uint32_t)cutter->batch->corners.count,
                 (uint8_t)polygon->count,
                 cutter->walls.count > 0,
                 is_crossed(cutter, polygon),
                 false};
    for (size_t i = 0; i < cutter->walls.count; i++)
        if (reach_covers_polygon(&cutter->walls.items[i], polygon, centre))
            return true;
    if (!tile.near_crossing && rests(cutter, centre))
        return true;
    if ((tile.near_wall || tile.near_crossing) &&
        radius > NEAR_TILE_RADIUS * cover_area->rules.cover_radius_mm)
        return false;
    /* A tile that only seems held is kept, for the exact search for holes. */
    bool needed = (!tile.near_wall && !tile.near_crossing) || sample_inner_rim(cutter, polygon, 0);
    tile.seems_held = !needed;
    LIST_ADD(&cutter->batch->tiles, tile);
    for (const Vec3 *at = polygon->corner; at < polygon->corner + polygon->count; at++)
        LIST_ADD(&cutter->batch->corners, (TileCorner){(float)at->x, (float)at->y, (float)at->z});
    return true;
}

static void cut_into_tiles(Cutter *cutter, const Polygon *polygon) {
    Vec3 centre = polygon_centre(polygon);
    double radius = polygon_plan_radius(polygon, centre);
    bool is_done = radius <= TILE_RADIUS * cutter->cover_area->rules.cover_radius_mm &&
                   add_tile(cutter, polygon, centre, radius);
    if (!is_done && !control_cancelled(cutter->control)) {
        Polygon halves[2];
        polygon_halve(polygon, halves);
        cut_into_tiles(cutter, &halves[0]);
        cut_into_tiles(cutter, &halves[1]);
    }
}

static void sample_line(const Cutter *cutter, Segment line) {
    const CoverArea *cover_area = cutter->cover_area;
    int steps = (int)ceil(plan_distance(line.from, line.to) / (2 * cover_area->sample_radius_mm));
    for (int i = 0; i <= steps; i++) {
        Vec3 at = vec_mix(line.from, line.to, i / greater(steps, 1));
        if (!cover_area_wall_holds(cover_area, cutter->downskin, at, cover_area->rules.reach_mm) &&
            !rests(cutter, at))
            add_sample(cutter, at);
    }
}

static void sample_border(const Cutter *cutter, const Facet *facet) {
    if (cover_area_is_edge(cutter->cover_area, cutter->facet)) {
        sample_line(cutter, triangle_side(&facet->shape, 0));
        return;
    }
    for (int k = 0; k < 3; k++)
        if (cover_area_is_border(cutter->cover_area, facet, k))
            sample_line(cutter, triangle_side(&facet->shape, k));
}

/* Reads nothing of the area that take_batch writes, so batches can be cut in parallel. */
static CutBatch cut_facets(const CoverArea *cover_area, size_t from, size_t to, const Control *control) {
    CutBatch batch = {0};
    Cutter cutter = {.cover_area = cover_area, .control = control, .batch = &batch};
    for (size_t i = from; i < to && !control_cancelled(control); i++) {
        const Facet *facet = &cover_area->overhangs->facets.items[i];
        cutter.facet = (uint32_t)i;
        cutter.downskin = cover_area->part->downskin[facet->face];
        Polygon polygon = polygon_of_triangle(&facet->shape);
        cut_into_tiles(&cutter, &polygon);
        sample_border(&cutter, facet);
    }
    g_free(cutter.walls.items);
    return batch;
}

static void cut_batch(size_t from, size_t to, void *data) {
    const CutTask *batches = data;
    batches->results[from / BATCH] = cut_facets(batches->cover_area, from, to, batches->control);
}

bool cover_area_check_size(const Overhangs *overhangs, const Rules *rules, GError **error) {
    double contacts = overhangs_plan_area_mm2(overhangs) / cover_area_mm2_per_contact(rules);
    if (contacts <= MAX_CONTACTS)
        return true;
    g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT,
                "The overhangs would need about %.0f contacts, and the limit is %.0f. Raise reach or "
                "tip_diameter.",
                contacts, MAX_CONTACTS);
    return false;
}

static void batch_clear(CutBatch *batch) {
    g_free(batch->tiles.items);
    g_free(batch->corners.items);
    g_free(batch->samples.items);
}

CoverArea *cover_area_new(const Solid *part, const Overhangs *overhangs, const Rules *rules,
                          const Control *control, GError **error) {
    g_assert(rules->cover_radius_mm > 0);
    double contacts = overhangs_plan_area_mm2(overhangs) / cover_area_mm2_per_contact(rules);
    g_autoptr(CoverArea) cover_area = g_atomic_rc_box_new0(CoverArea);
    *cover_area = (CoverArea){.part = part,
                              .overhangs = overhangs,
                              .rules = *rules,
                              .sample_radius_mm = SAMPLE_PITCH * rules->cover_radius_mm / 2};
    cover_area->sample_grid =
        grid_make(rules->cover_radius_mm, (size_t)(4 * contacts) + overhangs->facets.count);

    size_t batches = overhangs->facets.count / BATCH + 1;
    g_autofree CutBatch *results = g_new0(CutBatch, batches);
    parallel_ranges(control, overhangs->facets.count, BATCH, cut_batch,
                    &(CutTask){cover_area, control, results});
    /* The batches are taken in reverse, so that edges come first. Of two samples at one place the first is
     * kept, and an edge's sample is harder to hold than a face's. */
    for (size_t i = batches; i-- > 0;) {
        take_batch(cover_area, &results[i]);
        batch_clear(&results[i]);
    }
    cover_area->tile_grid =
        area_grid_make(TILE_CELL * rules->cover_radius_mm, (size_t)(TILE_CELLS_PER_CONTACT * contacts),
                       (uint32_t)cover_area->tiles.count, open_bounds, cover_area);
    return control_proceed(control, error) ? g_steal_pointer(&cover_area) : NULL;
}

static void cover_area_clear(CoverArea *cover_area) {
    g_free(cover_area->tiles.items);
    g_free(cover_area->corners.items);
    g_free(cover_area->samples.items);
    area_grid_clear(&cover_area->tile_grid);
    grid_clear(&cover_area->sample_grid);
}

DEFINE_SHARED(CoverArea, cover_area, cover_area_clear)

/* The places that are open to a contact. */

Contact cover_area_contact(const CoverArea *cover_area, uint32_t facet, Vec3 at) {
    uint32_t face = cover_area->overhangs->facets.items[facet].face;
    Contact contact = contact_on_face(cover_area->part, face, at);
    contact.facet = facet;
    return contact;
}

static bool probe_tiles(const CoverArea *cover_area, uint32_t downskin, Vec3 probe, double rise_mm,
                        double wall_mm, Contact *found) {
    AreaItems near = area_grid_at(&cover_area->tile_grid, probe);
    for (const uint32_t *index = near.first; index < near.end; index++) {
        const Tile *tile = &cover_area->tiles.items[*index];
        Vec3 at = probe;
        if (plan_distance_squared(tile->centre, probe) > squared(tile->radius) ||
            tile->downskin != downskin ||
            !triangle_lands_on(&cover_area->overhangs->facets.items[tile->facet].shape, &at) ||
            fabs(at.z - probe.z) > rise_mm)
            continue;
        if ((tile->near_wall && cover_area_wall_holds(cover_area, downskin, at, wall_mm)) ||
            (tile->near_crossing && overhangs_point_rests(cover_area->part, &cover_area->rules, at)))
            continue;
        *found = cover_area_contact(cover_area, tile->facet, at);
        return true;
    }
    return false;
}

bool cover_area_probe(const CoverArea *cover_area, uint32_t downskin, Vec3 probe, double rise_mm,
                      Contact *found) {
    return probe_tiles(cover_area, downskin, probe, rise_mm, cover_area->rules.reach_mm, found);
}

bool cover_area_snap(const CoverArea *cover_area, const Contact *from, Vec3 target, Contact *found) {
    const Rules *rules = &cover_area->rules;
    bool on_edge = cover_area_is_edge(cover_area, from->facet);
    double step = plan_distance(from->at, target), rise_mm = step * rules->slope + STEP_MM;
    double wall_mm = lesser(rules->reach_mm, 1.03 * rules->clear_mm); /* room for a tip to pass the wall */
    target.z = from->at.z;
    if (!on_edge && probe_tiles(cover_area, from->downskin, target, rise_mm, wall_mm, found))
        return true;

    const RimSample *nearest = NULL;
    double radius = step + 3 * cover_area->sample_radius_mm, least = squared(radius);
    for (GridScan scan = grid_scan(&cover_area->sample_grid, target, radius); grid_next(&scan);) {
        const RimSample *sample = &cover_area->samples.items[scan.point];
        double distance = plan_distance_squared(sample->at, target);
        if (distance < least && sample->downskin == from->downskin && sample->on_edge >= on_edge &&
            fabs(sample->at.z - target.z) <= rise_mm) {
            least = distance;
            nearest = sample;
        }
    }
    if (!nearest)
        return false;
    Vec3 at = triangle_nearest_in_plan(&cover_area->overhangs->facets.items[nearest->facet].shape, target);
    if (cover_area_wall_holds(cover_area, from->downskin, at, wall_mm) ||
        (cover_area->overhangs->seams.crossed[nearest->facet] &&
         overhangs_point_rests(cover_area->part, &cover_area->rules, at)))
        at = nearest->at;
    *found = cover_area_contact(cover_area, nearest->facet, at);
    return true;
}

Vec3 cover_area_normal(const CoverArea *cover_area, const Contact *contact) {
    if (contact->facet == NO_FACET)
        return VEC_DOWN;
    const Triangle *shape = &cover_area->overhangs->facets.items[contact->facet].shape;
    if (!cover_area_is_edge(cover_area, contact->facet))
        return triangle_normal(shape);
    Vec3 along = vec_unit(vec_sub(shape->corner[1], shape->corner[0]));
    return vec_unit(vec_step(VEC_DOWN, along, along.z));
}

bool cover_area_holds_island(const CoverArea *cover_area, const Contact *contact, uint32_t island) {
    return cover_area->overhangs->island_of_face[contact->face] == island &&
           contact->at.z <= cover_area->overhangs->islands.items[island].top_z;
}

/* The contacts being placed. */

ContactSet contact_set_make(const CoverArea *cover_area, size_t expected) {
    return (ContactSet){.grid = grid_make(2 * cover_area->rules.cover_radius_mm, expected)};
}

void contact_set_clear(ContactSet *placed) {
    g_free(placed->list.items);
    grid_clear(&placed->grid);
}

void contact_set_add(ContactSet *placed, Contact contact) {
    grid_add(&placed->grid, (uint32_t)placed->list.count, contact.at);
    LIST_ADD(&placed->list, contact);
}

void contact_set_replace(ContactSet *placed, uint32_t index, Contact contact) {
    Contact *old = &placed->list.items[index];
    if (!old->removed)
        grid_remove(&placed->grid, index, old->at);
    if (!contact.removed)
        grid_add(&placed->grid, index, contact.at);
    *old = contact;
}
