#include "contacts/regions.h"

#include "base/ranking.h"
#include "base/sets.h"

/* Joins a tile to the markers within `radius` on its level, and returns the nearest one's distance. */
static double join_markers(const Demand *demand, const Grid *markers, uint32_t index, double radius,
                           uint32_t *sets) {
    const Tile *tile = &demand->tiles.items[index];
    double nearest = INFINITY;
    for (GridScan scan = grid_scan(markers, tile->centre, radius); grid_next(&scan);) {
        const Tile *marker = &demand->tiles.items[scan.point];
        double distance = plan_distance(marker->centre, tile->centre);
        if (distance <= radius && marker->sheet == tile->sheet &&
            fabs(marker->centre.z - tile->centre.z) <= distance * demand->rules.slope + STEP_MM) {
            sets_join(sets, index, scan.point);
            nearest = lesser(nearest, distance);
        }
    }
    return nearest;
}

static bool is_patterned(const Demand *demand, const Tile *tile) {
    return !tile->seems_held && !demand_is_edge(demand, tile->facet);
}

/* A sparse choice of tiles serves as markers, so that a fine mesh costs no more for each tile. */
static uint32_t *join_tiles(const Demand *demand) {
    double hold = demand->rules.hold_mm;
    uint32_t *sets = sets_new(demand->tiles.count);
    Grid markers = grid_make(hold, demand->tiles.count / 4);
    for (uint32_t i = 0; i < demand->tiles.count; i++) {
        const Tile *tile = &demand->tiles.items[i];
        if (is_patterned(demand, tile) && join_markers(demand, &markers, i, hold, sets) > 0.3 * hold)
            grid_add(&markers, i, tile->centre);
    }
    grid_clear(&markers);
    sets_flatten(sets, demand->tiles.count);
    return sets;
}

Regions regions_find(const Demand *demand) {
    g_autofree uint32_t *region_of = join_tiles(demand);
    Regions found = {0};
    for (uint32_t i = 0; i < demand->tiles.count; i++) {
        if (!is_patterned(demand, &demand->tiles.items[i]))
            continue;
        if (region_of[i] == i) {
            region_of[i] = (uint32_t)found.count;
            LIST_ADD(&found, (Region){.bounds = BOX_EMPTY});
        } else {
            region_of[i] = region_of[region_of[i]];
        }
        g_assert(region_of[i] < found.count);
        Region *region = &found.items[region_of[i]];
        Box bounds = polygon_bounds(&demand->shapes.items[i]);
        LIST_ADD(&region->tiles, i);
        region->bounds = box_with(box_with(region->bounds, bounds.low), bounds.high);
        region->area_mm2 += polygon_plan_area(&demand->shapes.items[i]);
    }

    g_autofree Ranked *order = g_new0(Ranked, found.count + 1);
    for (uint32_t i = 0; i < found.count; i++)
        order[i] = (Ranked){-found.items[i].area_mm2, i};
    ranked_sort(order, found.count);
    Regions sorted = {0};
    for (size_t i = 0; i < found.count; i++)
        LIST_ADD(&sorted, found.items[order[i].index]);
    g_free(found.items);
    return sorted;
}

void regions_clear(Regions *regions) {
    for (size_t i = 0; i < regions->count; i++)
        g_free(regions->items[i].tiles.items);
    g_free(regions->items);
}
