#include "contacts/sites.h"

Sites sites_make(const Demand *demand, size_t expected) {
    return (Sites){.grid = grid_make(2 * demand->rules.hold_mm, expected)};
}

void sites_clear(Sites *sites) {
    g_free(sites->list.items);
    g_free(sites->lobes.items);
    grid_clear(&sites->grid);
}

void sites_add(Sites *sites, Site site) {
    grid_add(&sites->grid, (uint32_t)sites->list.count, site.at);
    LIST_ADD(&sites->list, site);
}

void sites_replace(Sites *sites, uint32_t index, Site site) {
    Site *old = &sites->list.items[index];
    if (!old->removed)
        grid_remove(&sites->grid, index, old->at);
    if (!site.removed)
        grid_add(&sites->grid, index, site.at);
    *old = site;
}

Site site_on_facet(const Demand *demand, uint32_t facet, Vec3 at) {
    uint32_t face = demand->overhangs->facets.items[facet].face;
    return (Site){at, face, demand->solid->sheet[face], facet, NO_ISLAND, false};
}

/* Sets the point's z if it lies under or over the face. */
static bool lands_on(const Triangle *face, Vec3 *point) {
    double weights[3];
    for (int k = 0; k < 3; k++) {
        Vec3 a = face->corner[(k + 1) % 3], b = face->corner[(k + 2) % 3];
        weights[k] = (b.x - point->x) * (a.y - point->y) - (a.x - point->x) * (b.y - point->y);
        if (weights[k] < 0)
            return false;
    }
    double sum = weights[0] + weights[1] + weights[2];
    if (sum <= 0)
        return false;
    point->z =
        (weights[0] * face->corner[0].z + weights[1] * face->corner[1].z + weights[2] * face->corner[2].z) /
        sum;
    return true;
}

static bool probe_tiles(const Demand *demand, uint32_t sheet, Vec3 probe, double rise_mm, double wall_mm,
                        Site *found) {
    for (GridScan scan = grid_scan(&demand->tile_grid, probe, demand->tile_radius_mm); grid_next(&scan);) {
        const Tile *tile = &demand->tiles.items[scan.point];
        Vec3 at = probe;
        if (plan_distance_squared(tile->centre, probe) > squared(tile->radius) || tile->sheet != sheet ||
            !lands_on(&demand->overhangs->facets.items[tile->facet].shape, &at) ||
            fabs(at.z - probe.z) > rise_mm)
            continue;
        if ((tile->near_wall && demand_wall_holds(demand, sheet, at, wall_mm)) ||
            (tile->near_crossing && overhang_rests(demand->solid, at)))
            continue;
        *found = site_on_facet(demand, tile->facet, at);
        return true;
    }
    return false;
}

bool site_probe(const Demand *demand, uint32_t sheet, Vec3 probe, double rise_mm, Site *found) {
    return probe_tiles(demand, sheet, probe, rise_mm, demand->rules.reach_mm, found);
}

bool site_snap(const Demand *demand, const Site *from, Vec3 target, Site *found) {
    const Rules *rules = &demand->rules;
    bool on_edge = demand_is_edge(demand, from->facet);
    double step = plan_distance(from->at, target), rise_mm = step * rules->slope + STEP_MM;
    double wall_mm = lesser(rules->reach_mm, 1.03 * rules->clear_mm); /* room for a tip to pass the wall */
    target.z = from->at.z;
    if (!on_edge && probe_tiles(demand, from->sheet, target, rise_mm, wall_mm, found))
        return true;

    const Sample *nearest = NULL;
    double radius = step + 3 * demand->sample_radius_mm, least = squared(radius);
    for (GridScan scan = grid_scan(&demand->sample_grid, target, radius); grid_next(&scan);) {
        const Sample *sample = &demand->samples.items[scan.point];
        double distance = plan_distance_squared(sample->at, target);
        if (distance < least && sample->sheet == from->sheet && sample->on_edge >= on_edge &&
            fabs(sample->at.z - target.z) <= rise_mm) {
            least = distance;
            nearest = sample;
        }
    }
    if (!nearest)
        return false;
    Vec3 at = triangle_nearest_in_plan(&demand->overhangs->facets.items[nearest->facet].shape, target);
    if (demand_wall_holds(demand, from->sheet, at, wall_mm) ||
        (demand->overhangs->seams.crossed[nearest->facet] && overhang_rests(demand->solid, at)))
        at = nearest->at;
    *found = site_on_facet(demand, nearest->facet, at);
    return true;
}

Vec3 site_normal(const Demand *demand, const Site *site) {
    if (site->facet == NO_FACET)
        return VEC_DOWN;
    const Triangle *shape = &demand->overhangs->facets.items[site->facet].shape;
    if (!demand_is_edge(demand, site->facet))
        return triangle_normal(shape);
    Vec3 along = vec_unit(vec_sub(shape->corner[1], shape->corner[0]));
    return vec_unit(vec_step(VEC_DOWN, along, along.z));
}

bool site_holds_island(const Demand *demand, const Site *site, uint32_t island) {
    return demand->overhangs->island_of_face[site->face] == island &&
           site->at.z <= demand->overhangs->islands.items[island].top_z;
}
