/* Patches a cover. Islands and the samples of the rim are patched greedily, one contact at a time. What lies
 * between the samples is searched exactly: each tile is halved until every piece lies within one reach, or a
 * bare point turns up. */
#include "generate/contacts/holes.h"

#include "base/parallel.h"
#include "base/ranking.h"
#include "generate/contacts/relax.h"

typedef LIST(RimSample) RimSamples;

void holes_patch_islands(const CoverArea *cover_area, ContactSet *placed, bool narrow_only) {
    const Overhangs *overhangs = cover_area->overhangs;
    g_autofree bool *held = g_new0(bool, overhangs->islands.count + 1);
    for (size_t i = 0; i < placed->list.count; i++) {
        Contact *contact = &placed->list.items[i];
        uint32_t island = overhangs->island_of_face[contact->face];
        if (island != NO_ISLAND && !held[island] && cover_area_holds_island(cover_area, contact, island)) {
            held[island] = true;
            contact->island = island;
        }
    }
    for (uint32_t i = 0; i < overhangs->islands.count; i++) {
        const Island *island = &overhangs->islands.items[i];
        if (held[i] || (narrow_only && island->width_mm > cover_area->rules.cover_radius_mm))
            continue;
        Contact contact = contact_on_face(cover_area->part, island->face, island->at);
        contact.island = i;
        for (GridScan scan = grid_scan(&cover_area->sample_grid, contact.at, 0); grid_next(&scan);) {
            const RimSample *sample = &cover_area->samples.items[scan.point];
            if (sample->on_edge && vec_distance_squared(sample->at, contact.at) == 0)
                contact.facet = sample->facet;
        }
        Contact on_face;
        if (contact.facet == NO_FACET &&
            cover_area_probe(cover_area, contact.downskin, contact.at, LEVEL_MM, &on_face))
            contact.facet = on_face.facet;
        contact_set_add(placed, contact);
    }
}

static bool is_held(const CoverArea *cover_area, const ContactSet *placed, const RimSample *sample) {
    for (GridScan scan = grid_scan(&placed->grid, sample->at, cover_area->rules.cover_radius_mm);
         grid_next(&scan);)
        if (cover_area_distance(cover_area, &placed->list.items[scan.point], sample) <=
            cover_area->rules.cover_radius_mm)
            return true;
    return false;
}

static size_t count_held(const CoverArea *cover_area, const Contact *contact, const RimSamples *samples) {
    size_t count = 0;
    for (size_t i = 0; i < samples->count; i++)
        count +=
            cover_area_distance(cover_area, contact, &samples->items[i]) <= cover_area->rules.cover_radius_mm;
    return count;
}

void holes_patch_sample(const CoverArea *cover_area, ContactSet *placed, const RimSample *sample) {
    enum {
        TRIES = 18,
        OUTER_TRIES = 12
    };
    double cover_radius = cover_area->rules.cover_radius_mm;
    RimSamples bare = {0};
    for (GridScan scan = grid_scan(&cover_area->sample_grid, sample->at, 2 * cover_radius);
         grid_next(&scan);) {
        const RimSample *other = &cover_area->samples.items[scan.point];
        if (other->downskin == sample->downskin && other->on_edge >= sample->on_edge &&
            plan_distance(other->at, sample->at) < 2 * cover_radius &&
            fabs(other->at.z - sample->at.z) < 2 * (cover_radius * cover_area->rules.slope + STEP_MM) &&
            !is_held(cover_area, placed, other))
            LIST_ADD(&bare, *other);
    }
    Contact here = cover_area_contact(cover_area, sample->facet, sample->at), best = here;
    size_t most = count_held(cover_area, &here, &bare);
    for (int i = 0; i < TRIES && most < bare.count; i++) {
        double turn = 2 * M_PI * i / (i < OUTER_TRIES ? OUTER_TRIES : TRIES - OUTER_TRIES);
        Vec3 target = vec_step(sample->at, (Vec3){cos(turn), sin(turn), 0},
                               (i < OUTER_TRIES ? 0.95 : 0.5) * cover_radius);
        Contact contact;
        if (!cover_area_snap(cover_area, &here, target, &contact) ||
            cover_area_distance(cover_area, &contact, sample) > cover_radius)
            continue;
        size_t count = count_held(cover_area, &contact, &bare);
        if (count > most) {
            most = count;
            best = contact;
        }
    }
    contact_set_add(placed, best);
    g_free(bare.items);
}

void holes_patch_samples(const CoverArea *cover_area, ContactSet *placed, bool of_edges,
                         const Control *control) {
    LIST(Ranked) order = {0};
    for (uint32_t i = 0; i < cover_area->samples.count; i++) {
        const RimSample *sample = &cover_area->samples.items[i];
        if (sample->on_edge == of_edges && !is_held(cover_area, placed, sample))
            LIST_ADD(&order, (Ranked){sample->at.z, i});
    }
    ranked_sort(order.items, order.count);
    for (size_t i = 0; i < order.count && !control_cancelled(control); i++) {
        const RimSample *sample = &cover_area->samples.items[order.items[i].index];
        if (!is_held(cover_area, placed, sample))
            holes_patch_sample(cover_area, placed, sample);
    }
    g_free(order.items);
}

/* The exact search stops at pieces of this radius, which is well inside the verifier's tolerance. */
#define FINEST_HOLE_MM 0.003

/* Moving contacts can open holes elsewhere, so the number of passes is limited. */
enum {
    MOVING_PASSES = 4
};

/* Finds a point of the polygon that none of the reaches from index `first` on covers. */
static bool find_hole(const CoverArea *cover_area, const Tile *tile, Reaches *reaches, size_t first,
                      const Polygon *polygon, Vec3 *hole) {
    size_t own = reaches->count;
    if (reaches_narrow(reaches, first, polygon))
        return false;
    *hole = polygon_centre(polygon);
    double radius = polygon_plan_radius(polygon, *hole);
    bool found = !reaches_cover_point(reaches->items + own, reaches->count - own, *hole), settled = found;
    if (found && tile->near_crossing && overhangs_point_rests(cover_area->part, &cover_area->rules, *hole)) {
        found = false;
        settled = !seams_cross_near(&cover_area->overhangs->seams, *hole, radius, polygon_bounds(polygon));
    }
    if (!settled && radius > FINEST_HOLE_MM) {
        Polygon halves[2];
        polygon_halve(polygon, halves);
        found = find_hole(cover_area, tile, reaches, own, &halves[0], hole) ||
                find_hole(cover_area, tile, reaches, own, &halves[1], hole);
    }
    reaches->count = own;
    return found;
}

bool holes_find_in_tile(const CoverArea *cover_area, const ContactSet *placed, size_t index, Reaches *reaches,
                        Vec3 *hole) {
    const Tile *tile = &cover_area->tiles.items[index];
    Polygon shape = cover_area_shape(cover_area, tile);
    double slope_down = cover_area_slope_down(cover_area, tile->facet);
    reaches->count = 0;
    double range = tile->radius + cover_area->rules.cover_radius_mm;
    for (GridScan scan = grid_scan(&placed->grid, tile->centre, range); grid_next(&scan);) {
        const Contact *contact = &placed->list.items[scan.point];
        if (contact->downskin != tile->downskin ||
            plan_distance_squared(contact->at, tile->centre) > squared(range))
            continue;
        LIST_ADD(reaches, reach_of_contact(&cover_area->rules, contact->at, slope_down));
    }
    if (tile->near_wall) {
        Box bounds = polygon_bounds(&shape);
        reaches_add_walls(reaches, cover_area->overhangs, &cover_area->rules, tile->downskin, tile->centre,
                          tile->radius, &bounds);
    }
    return find_hole(cover_area, tile, reaches, 0, &shape, hole);
}

typedef struct {
    const CoverArea *cover_area;
    const ContactSet *placed;
    const Control *control;
    const ContactSet *vacated; /* optional: holes are sought only within reach of these */
    bool *has_hole;
} HoleSearch;

static bool may_have_hole(const HoleSearch *search, const Tile *tile) {
    if (!search->vacated)
        return true;
    double range = tile->radius + search->cover_area->rules.cover_radius_mm;
    for (GridScan scan = grid_scan(&search->vacated->grid, tile->centre, range); grid_next(&scan);)
        if (plan_distance_squared(search->vacated->list.items[scan.point].at, tile->centre) <= squared(range))
            return true;
    return false;
}

static void search_tiles(size_t from, size_t to, void *data) {
    const HoleSearch *search = data;
    Reaches reaches = {0};
    Vec3 hole;
    for (size_t i = from; i < to && !control_cancelled(search->control); i++)
        search->has_hole[i] = may_have_hole(search, &search->cover_area->tiles.items[i]) &&
                              holes_find_in_tile(search->cover_area, search->placed, i, &reaches, &hole);
    g_free(reaches.items);
}

static bool close_by_moving(CoverArea *cover_area, Relaxer *relaxer, const RimSample *hole) {
    relaxer_begin(relaxer);
    if (!relaxer_wake_near(relaxer, hole))
        return false;
    cover_area_add_sample(cover_area, *hole);
    if (relaxer_settle(relaxer))
        return true;
    relaxer_undo(relaxer);
    return false;
}

static bool *tiles_with_holes(const CoverArea *cover_area, const ContactSet *placed,
                              const ContactSet *vacated, const Control *control) {
    bool *has_hole = g_new0(bool, cover_area->tiles.count + 1);
    parallel_ranges(control, cover_area->tiles.count, 512, search_tiles,
                    &(HoleSearch){cover_area, placed, control, vacated, has_hole});
    return has_hole;
}

static void fill_tile(const CoverArea *cover_area, ContactSet *placed, size_t tile, Reaches *reaches) {
    for (Vec3 hole; holes_find_in_tile(cover_area, placed, tile, reaches, &hole);) {
        RimSample sample = cover_area_sample(cover_area, cover_area->tiles.items[tile].facet, hole);
        holes_patch_sample(cover_area, placed, &sample);
    }
}

void holes_fill(const CoverArea *cover_area, ContactSet *placed, const ContactSet *vacated,
                const Control *control) {
    g_autofree bool *has_hole = tiles_with_holes(cover_area, placed, vacated, control);
    Reaches reaches = {0};
    for (size_t i = 0; i < cover_area->tiles.count && !control_cancelled(control); i++)
        if (has_hole[i])
            fill_tile(cover_area, placed, i, &reaches);
    g_free(reaches.items);
}

/* Makes one pass over the holes. Returns the contacts that it has moved, as they were before. */
static ContactSet close_once(CoverArea *cover_area, Relaxer *relaxer, const ContactSet *vacated,
                             const Control *control) {
    g_autofree bool *has_hole = tiles_with_holes(cover_area, &relaxer->placed, vacated, control);
    Reaches reaches = {0};
    ContactSet moved = contact_set_make(cover_area, relaxer->placed.list.count / 4);
    for (size_t i = 0; i < cover_area->tiles.count && !control_cancelled(control); i++) {
        Vec3 hole;
        if (!has_hole[i] || !holes_find_in_tile(cover_area, &relaxer->placed, i, &reaches, &hole))
            continue;
        RimSample sample = cover_area_sample(cover_area, cover_area->tiles.items[i].facet, hole);
        if (control_stopped(control) || !close_by_moving(cover_area, relaxer, &sample)) {
            fill_tile(cover_area, &relaxer->placed, i, &reaches);
            continue;
        }
        for (size_t k = 0; k < relaxer->changes.count; k++)
            contact_set_add(&moved, relaxer->changes.items[k].contact);
        /* The tile may have other holes, so it is searched again. */
        contact_set_add(&moved, cover_area_contact(cover_area, sample.facet, hole));
    }
    g_free(reaches.items);
    return moved;
}

void holes_close(CoverArea *cover_area, ContactSet *placed, const Control *control) {
    Relaxer relaxer = relaxer_make(cover_area, *placed, box_grown(cover_area->part->bounds, 1));
    ContactSet vacated = close_once(cover_area, &relaxer, NULL, control);
    for (int pass = 1; pass < MOVING_PASSES && vacated.list.count > 0; pass++) {
        ContactSet next = close_once(cover_area, &relaxer, &vacated, control);
        contact_set_clear(&vacated);
        vacated = next;
    }
    *placed = relaxer.placed;
    relaxer.placed = (ContactSet){0};
    relaxer_clear(&relaxer);
    if (vacated.list.count > 0)
        holes_fill(cover_area, placed, &vacated, control);
    contact_set_clear(&vacated);
}
