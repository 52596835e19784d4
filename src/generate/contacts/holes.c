#include "generate/contacts/holes.h"

#include "base/parallel.h"
#include "base/ranking.h"
#include "generate/contacts/relax.h"

typedef LIST(Sample) Samples;

void patch_islands(const CoverArea *cover_area, Sites *sites, bool narrow_only) {
    const Overhangs *overhangs = cover_area->overhangs;
    g_autofree bool *held = g_new0(bool, overhangs->islands.count + 1);
    for (size_t i = 0; i < sites->list.count; i++) {
        Site *site = &sites->list.items[i];
        uint32_t island = overhangs->island_of_face[site->face];
        if (island != NO_ISLAND && !held[island] && site_holds_island(cover_area, site, island)) {
            held[island] = true;
            site->island = island;
        }
    }
    for (uint32_t i = 0; i < overhangs->islands.count; i++) {
        const Island *island = &overhangs->islands.items[i];
        if (held[i] || (narrow_only && island->width_mm > cover_area->rules.cover_radius_mm))
            continue;
        Site site = {island->at, island->face, cover_area->solid->downskin[island->face], NO_FACET, i, false};
        for (GridScan scan = grid_scan(&cover_area->sample_grid, site.at, 0); grid_next(&scan);) {
            const Sample *sample = &cover_area->samples.items[scan.point];
            if (sample->on_edge && vec_distance_squared(sample->at, site.at) == 0)
                site.facet = sample->facet;
        }
        Site on_face;
        if (site.facet == NO_FACET && site_probe(cover_area, site.downskin, site.at, LEVEL_MM, &on_face))
            site.facet = on_face.facet;
        sites_add(sites, site);
    }
}

static bool is_held(const CoverArea *cover_area, const Sites *sites, const Sample *sample) {
    for (GridScan scan = grid_scan(&sites->grid, sample->at, cover_area->rules.cover_radius_mm);
         grid_next(&scan);)
        if (site_strain(cover_area, &sites->list.items[scan.point], sample) <=
            cover_area->rules.cover_radius_mm)
            return true;
    return false;
}

static size_t count_held(const CoverArea *cover_area, const Site *site, const Samples *samples) {
    size_t count = 0;
    for (size_t i = 0; i < samples->count; i++)
        count += site_strain(cover_area, site, &samples->items[i]) <= cover_area->rules.cover_radius_mm;
    return count;
}

void patch_sample(const CoverArea *cover_area, Sites *sites, const Sample *sample) {
    enum {
        TRIES = 18,
        OUTER_TRIES = 12
    };
    double hold = cover_area->rules.cover_radius_mm;
    Samples bare = {0};
    for (GridScan scan = grid_scan(&cover_area->sample_grid, sample->at, 2 * hold); grid_next(&scan);) {
        const Sample *other = &cover_area->samples.items[scan.point];
        if (other->downskin == sample->downskin && other->on_edge >= sample->on_edge &&
            plan_distance(other->at, sample->at) < 2 * hold &&
            fabs(other->at.z - sample->at.z) < 2 * (hold * cover_area->rules.slope + STEP_MM) &&
            !is_held(cover_area, sites, other))
            LIST_ADD(&bare, *other);
    }
    Site here = site_on_facet(cover_area, sample->facet, sample->at), best = here;
    size_t most = count_held(cover_area, &here, &bare);
    for (int i = 0; i < TRIES && most < bare.count; i++) {
        double turn = 2 * M_PI * i / (i < OUTER_TRIES ? OUTER_TRIES : TRIES - OUTER_TRIES);
        Vec3 target =
            vec_step(sample->at, (Vec3){cos(turn), sin(turn), 0}, (i < OUTER_TRIES ? 0.95 : 0.5) * hold);
        Site site;
        if (!site_snap(cover_area, &here, target, &site) || site_strain(cover_area, &site, sample) > hold)
            continue;
        size_t count = count_held(cover_area, &site, &bare);
        if (count > most) {
            most = count;
            best = site;
        }
    }
    sites_add(sites, best);
    g_free(bare.items);
}

void patch_samples(const CoverArea *cover_area, Sites *sites, bool of_edges, const Control *control) {
    LIST(Ranked) order = {0};
    for (uint32_t i = 0; i < cover_area->samples.count; i++) {
        const Sample *sample = &cover_area->samples.items[i];
        if (sample->on_edge == of_edges && !is_held(cover_area, sites, sample))
            LIST_ADD(&order, (Ranked){sample->at.z, i});
    }
    ranked_sort(order.items, order.count);
    for (size_t i = 0; i < order.count && !control_cancelled(control); i++) {
        const Sample *sample = &cover_area->samples.items[order.items[i].index];
        if (!is_held(cover_area, sites, sample))
            patch_sample(cover_area, sites, sample);
    }
    g_free(order.items);
}

/* The search ends at pieces this small, well inside the verifier's tolerance. */
#define FINEST_MM 0.003

/* Moving sites can open holes elsewhere, so it is tried this often at most. */
enum {
    MOVING_PASSES = 4
};

/* Finds a point of the polygon that none of the holds from `first` on covers. */
static bool find_hole(const CoverArea *cover_area, const Tile *tile, Reaches *holds, size_t first,
                      const Polygon *polygon, Vec3 *hole) {
    size_t own = holds->count;
    if (reaches_narrow(holds, first, polygon))
        return false;
    *hole = polygon_centre(polygon);
    double radius = polygon_plan_radius(polygon, *hole);
    bool found = !reaches_cover_point(holds->items + own, holds->count - own, *hole), settled = found;
    if (found && tile->near_crossing && overhang_rests(cover_area->solid, *hole)) {
        found = false;
        settled = !seams_cross_near(&cover_area->overhangs->seams, *hole, radius, polygon_bounds(polygon));
    }
    if (!settled && radius > FINEST_MM) {
        Polygon halves[2];
        polygon_halve(polygon, halves);
        found = find_hole(cover_area, tile, holds, own, &halves[0], hole) ||
                find_hole(cover_area, tile, holds, own, &halves[1], hole);
    }
    holds->count = own;
    return found;
}

bool hole_in_tile(const CoverArea *cover_area, const Sites *sites, size_t index, Reaches *holds, Vec3 *hole) {
    const Tile *tile = &cover_area->tiles.items[index];
    const Polygon *shape = &cover_area->shapes.items[index];
    double slope_down = cover_area_slope_down(cover_area, tile->facet);
    holds->count = 0;
    double range = tile->radius + cover_area->rules.cover_radius_mm +
                   (sites->lobes.count ? cover_area->rules.tip_radius_mm : 0);
    for (GridScan scan = grid_scan(&sites->grid, tile->centre, range); grid_next(&scan);) {
        const Site *site = &sites->list.items[scan.point];
        if (site->downskin != tile->downskin ||
            plan_distance_squared(site->at, tile->centre) > squared(range))
            continue;
        LIST_ADD(holds, reach_of_contact(&cover_area->rules, site->at, slope_down));
        for (int k = 0; scan.point < sites->lobes.count && k < sites->lobes.items[scan.point].count; k++) {
            Reach lobe =
                reach_of_contact(&cover_area->rules, sites->lobes.items[scan.point].centre[k], slope_down);
            lobe.radius = sites->lobes.items[scan.point].cover_radius_mm;
            LIST_ADD(holds, lobe);
        }
    }
    if (tile->near_wall) {
        Box bounds = polygon_bounds(shape);
        reaches_add_walls(holds, cover_area->overhangs, &cover_area->rules, tile->downskin, tile->centre,
                          tile->radius, &bounds);
    }
    return find_hole(cover_area, tile, holds, 0, shape, hole);
}

typedef struct {
    const CoverArea *cover_area;
    const Sites *sites;
    const Control *control;
    bool *has_hole;
} Inspection;

static void inspect_tiles(size_t from, size_t to, void *data) {
    const Inspection *inspection = data;
    Reaches holds = {0};
    Vec3 hole;
    for (size_t i = from; i < to && !control_cancelled(inspection->control); i++)
        inspection->has_hole[i] = hole_in_tile(inspection->cover_area, inspection->sites, i, &holds, &hole);
    g_free(holds.items);
}

static bool close_by_moving(CoverArea *cover_area, Relaxer *relaxer, const Sample *hole) {
    relaxer_begin(relaxer);
    if (!relaxer_wake_near(relaxer, hole))
        return false;
    cover_area_add_sample(cover_area, *hole);
    if (relaxer_settle(relaxer))
        return true;
    relaxer_undo(relaxer);
    return false;
}

static bool *tiles_with_holes(const CoverArea *cover_area, const Sites *sites, const Control *control) {
    bool *has_hole = g_new0(bool, cover_area->tiles.count + 1);
    parallel_ranges(control, cover_area->tiles.count, 512, inspect_tiles,
                    &(Inspection){cover_area, sites, control, has_hole});
    return has_hole;
}

static void fill_tile(const CoverArea *cover_area, Sites *sites, size_t tile, Reaches *holds) {
    for (Vec3 hole; hole_in_tile(cover_area, sites, tile, holds, &hole);) {
        Sample sample = cover_area_sample(cover_area, cover_area->tiles.items[tile].facet, hole);
        patch_sample(cover_area, sites, &sample);
    }
}

void holes_fill(const CoverArea *cover_area, Sites *sites, const Control *control) {
    g_autofree bool *has_hole = tiles_with_holes(cover_area, sites, control);
    Reaches holds = {0};
    for (size_t i = 0; i < cover_area->tiles.count && !control_cancelled(control); i++)
        if (has_hole[i])
            fill_tile(cover_area, sites, i, &holds);
    g_free(holds.items);
}

/* Returns whether it moved any site. */
static bool close_once(CoverArea *cover_area, Relaxer *relaxer, const Control *control) {
    g_autofree bool *has_hole = tiles_with_holes(cover_area, &relaxer->sites, control);
    Reaches holds = {0};
    bool moved = false;
    for (size_t i = 0; i < cover_area->tiles.count && !control_cancelled(control); i++) {
        Vec3 hole;
        if (!has_hole[i] || !hole_in_tile(cover_area, &relaxer->sites, i, &holds, &hole))
            continue;
        Sample sample = cover_area_sample(cover_area, cover_area->tiles.items[i].facet, hole);
        if (!control_stopped(control) && close_by_moving(cover_area, relaxer, &sample))
            moved = true;
        else
            fill_tile(cover_area, &relaxer->sites, i, &holds);
    }
    g_free(holds.items);
    return moved;
}

void holes_close(CoverArea *cover_area, Sites *sites, const Control *control) {
    Relaxer relaxer = relaxer_make(cover_area, *sites, box_grown(cover_area->solid->bounds, 1));
    bool moved = true;
    for (int pass = 0; pass < MOVING_PASSES && moved; pass++)
        moved = close_once(cover_area, &relaxer, control);
    *sites = relaxer.sites;
    relaxer.sites = (Sites){0};
    relaxer_clear(&relaxer);
    if (moved)
        holes_fill(cover_area, sites, control);
}
