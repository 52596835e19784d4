#include "generate/contacts/layout.h"

Sites sites_make(const CoverArea *cover_area, size_t expected) {
    return (Sites){.grid = grid_make(2 * cover_area->rules.cover_radius_mm, expected)};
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

Site site_on_facet(const CoverArea *cover_area, uint32_t facet, Vec3 at) {
    uint32_t face = cover_area->overhangs->facets.items[facet].face;
    return (Site){at, face, cover_area->solid->downskin[face], facet, NO_ISLAND, false};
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

static bool probe_tiles(const CoverArea *cover_area, uint32_t downskin, Vec3 probe, double rise_mm,
                        double wall_mm, Site *found) {
    for (GridScan scan = grid_scan(&cover_area->tile_grid, probe, cover_area->tile_radius_mm);
         grid_next(&scan);) {
        const Tile *tile = &cover_area->tiles.items[scan.point];
        Vec3 at = probe;
        if (plan_distance_squared(tile->centre, probe) > squared(tile->radius) ||
            tile->downskin != downskin ||
            !lands_on(&cover_area->overhangs->facets.items[tile->facet].shape, &at) ||
            fabs(at.z - probe.z) > rise_mm)
            continue;
        if ((tile->near_wall && cover_area_wall_holds(cover_area, downskin, at, wall_mm)) ||
            (tile->near_crossing && overhang_rests(cover_area->solid, at)))
            continue;
        *found = site_on_facet(cover_area, tile->facet, at);
        return true;
    }
    return false;
}

bool site_probe(const CoverArea *cover_area, uint32_t downskin, Vec3 probe, double rise_mm, Site *found) {
    return probe_tiles(cover_area, downskin, probe, rise_mm, cover_area->rules.reach_mm, found);
}

bool site_snap(const CoverArea *cover_area, const Site *from, Vec3 target, Site *found) {
    const Rules *rules = &cover_area->rules;
    bool on_edge = cover_area_is_edge(cover_area, from->facet);
    double step = plan_distance(from->at, target), rise_mm = step * rules->slope + STEP_MM;
    double wall_mm = lesser(rules->reach_mm, 1.03 * rules->clear_mm); /* room for a tip to pass the wall */
    target.z = from->at.z;
    if (!on_edge && probe_tiles(cover_area, from->downskin, target, rise_mm, wall_mm, found))
        return true;

    const Sample *nearest = NULL;
    double radius = step + 3 * cover_area->sample_radius_mm, least = squared(radius);
    for (GridScan scan = grid_scan(&cover_area->sample_grid, target, radius); grid_next(&scan);) {
        const Sample *sample = &cover_area->samples.items[scan.point];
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
        (cover_area->overhangs->seams.crossed[nearest->facet] && overhang_rests(cover_area->solid, at)))
        at = nearest->at;
    *found = site_on_facet(cover_area, nearest->facet, at);
    return true;
}

Vec3 site_normal(const CoverArea *cover_area, const Site *site) {
    if (site->facet == NO_FACET)
        return VEC_DOWN;
    const Triangle *shape = &cover_area->overhangs->facets.items[site->facet].shape;
    if (!cover_area_is_edge(cover_area, site->facet))
        return triangle_normal(shape);
    Vec3 along = vec_unit(vec_sub(shape->corner[1], shape->corner[0]));
    return vec_unit(vec_step(VEC_DOWN, along, along.z));
}

bool site_holds_island(const CoverArea *cover_area, const Site *site, uint32_t island) {
    return cover_area->overhangs->island_of_face[site->face] == island &&
           site->at.z <= cover_area->overhangs->islands.items[island].top_z;
}
