#include "contacts/patch.h"

#include "base/ranking.h"

typedef LIST(Sample) Samples;

void patch_islands(const Demand *demand, Sites *sites, bool narrow_only) {
    const Overhangs *overhangs = demand->overhangs;
    g_autofree bool *held = g_new0(bool, overhangs->islands.count + 1);
    for (size_t i = 0; i < sites->list.count; i++) {
        Site *site = &sites->list.items[i];
        uint32_t island = overhangs->island_of_face[site->face];
        if (island != NO_ISLAND && !held[island] && site_holds_island(demand, site, island)) {
            held[island] = true;
            site->island = island;
        }
    }
    for (uint32_t i = 0; i < overhangs->islands.count; i++) {
        const Island *island = &overhangs->islands.items[i];
        if (held[i] || (narrow_only && island->width_mm > demand->rules.hold_mm))
            continue;
        Site site = {island->at, island->face, demand->solid->sheet[island->face], NO_FACET, i, false};
        for (GridScan scan = grid_scan(&demand->sample_grid, site.at, 0); grid_next(&scan);) {
            const Sample *sample = &demand->samples.items[scan.point];
            if (sample->on_edge && vec_distance_squared(sample->at, site.at) == 0)
                site.facet = sample->facet;
        }
        Site on_face;
        if (site.facet == NO_FACET && site_probe(demand, site.sheet, site.at, LEVEL_MM, &on_face))
            site.facet = on_face.facet;
        sites_add(sites, site);
    }
}

static bool is_held(const Demand *demand, const Sites *sites, const Sample *sample) {
    for (GridScan scan = grid_scan(&sites->grid, sample->at, demand->rules.hold_mm); grid_next(&scan);)
        if (site_strain(demand, &sites->list.items[scan.point], sample) <= demand->rules.hold_mm)
            return true;
    return false;
}

static size_t count_held(const Demand *demand, const Site *site, const Samples *samples) {
    size_t count = 0;
    for (size_t i = 0; i < samples->count; i++)
        count += site_strain(demand, site, &samples->items[i]) <= demand->rules.hold_mm;
    return count;
}

void patch_sample(const Demand *demand, Sites *sites, const Sample *sample) {
    enum {
        TRIES = 18,
        OUTER_TRIES = 12
    };
    double hold = demand->rules.hold_mm;
    Samples bare = {0};
    for (GridScan scan = grid_scan(&demand->sample_grid, sample->at, 2 * hold); grid_next(&scan);) {
        const Sample *other = &demand->samples.items[scan.point];
        if (other->sheet == sample->sheet && other->on_edge >= sample->on_edge &&
            plan_distance(other->at, sample->at) < 2 * hold &&
            fabs(other->at.z - sample->at.z) < 2 * (hold * demand->rules.slope + STEP_MM) &&
            !is_held(demand, sites, other))
            LIST_ADD(&bare, *other);
    }
    Site here = site_on_facet(demand, sample->facet, sample->at), best = here;
    size_t most = count_held(demand, &here, &bare);
    for (int i = 0; i < TRIES && most < bare.count; i++) {
        double turn = 2 * M_PI * i / (i < OUTER_TRIES ? OUTER_TRIES : TRIES - OUTER_TRIES);
        Vec3 target =
            vec_step(sample->at, (Vec3){cos(turn), sin(turn), 0}, (i < OUTER_TRIES ? 0.95 : 0.5) * hold);
        Site site;
        if (!site_snap(demand, &here, target, &site) || site_strain(demand, &site, sample) > hold)
            continue;
        size_t count = count_held(demand, &site, &bare);
        if (count > most) {
            most = count;
            best = site;
        }
    }
    sites_add(sites, best);
    g_free(bare.items);
}

void patch_samples(const Demand *demand, Sites *sites, bool of_edges, const Control *control) {
    LIST(Ranked) order = {0};
    for (uint32_t i = 0; i < demand->samples.count; i++) {
        const Sample *sample = &demand->samples.items[i];
        if (sample->on_edge == of_edges && !is_held(demand, sites, sample))
            LIST_ADD(&order, (Ranked){sample->at.z, i});
    }
    ranked_sort(order.items, order.count);
    for (size_t i = 0; i < order.count && !control_cancelled(control); i++) {
        const Sample *sample = &demand->samples.items[order.items[i].index];
        if (!is_held(demand, sites, sample))
            patch_sample(demand, sites, sample);
    }
    g_free(order.items);
}
