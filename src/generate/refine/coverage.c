/* Checks that a change to a tip's footprint opens no hole. A footprint holds the overhang within up to three
 * discs. A hole would show either as a bare sample of the rim, or as a bare point where the circles of two
 * discs cross, so only those points are tested. */
#include "generate/refine/coverage.h"

#include "generate/contacts/by_hand.h"

#include <string.h>

/* How far a tip may slide in one round, in cover radii. */
#define MAX_SLIDE 0.2

#define NO_PARTITION UINT32_MAX

/* A margin that keeps a point on a circle from counting as inside it. */
#define ON_CIRCLE_MM 1e-7

enum {
    DISCS_PER_FOOTPRINT = 3, /* the circle and its two lobes */
    MAX_FOOTPRINTS_NEAR = 24
};

typedef struct {
    Vec3 centre;
    double radius;
} Disc;

typedef struct {
    Disc items[DISCS_PER_FOOTPRINT * MAX_FOOTPRINTS_NEAR];
    size_t count;
} Discs;

/* How far from its contact a footprint can hold. */
static double footprint_range_mm(const Rules *rules) {
    return rules->cover_radius_mm + rules->tip_radius_mm;
}

static void add_discs(Discs *discs, const Rules *rules, const Footprint *footprint, Vec3 near, double range) {
    for (int k = -1; k < footprint->lobes.count; k++) {
        Disc disc = k < 0 ? (Disc){footprint->contact.at, rules->cover_radius_mm}
                          : (Disc){footprint->lobes.centre[k], footprint->lobes.cover_radius_mm};
        if (plan_distance_squared(disc.centre, near) < squared(disc.radius + range))
            discs->items[discs->count++] = disc;
    }
}

static bool discs_hold(const Discs *discs, const Rules *rules, Vec3 point, double margin, double slope_down) {
    for (size_t i = 0; i < discs->count; i++) {
        const Disc *disc = &discs->items[i];
        double distance_squared = plan_distance_squared(disc->centre, point);
        if (distance_squared >= squared(disc->radius - margin))
            continue;
        double rise = point.z - disc->centre.z, beyond_step = fabs(rise) - SAMPLE_STEP_MM;
        if (beyond_step <= 0 ||
            squared(beyond_step) <= squared(rise > 0 ? rules->slope : slope_down) * distance_squared)
            return true;
    }
    return false;
}

typedef struct {
    const CoverArea *cover_area;
    const Contact *contact; /* of the old footprint */
    double range;
    Discs old, now;
} Comparison;

/* Whether the overhang at this point in plan needs a contact, was held by the old footprint, and is bare now.
 */
static bool is_hole(const Comparison *comparison, Vec3 point) {
    const Rules *rules = &comparison->cover_area->rules;
    const Contact *contact = comparison->contact;
    Vec3 normal = contact->normal;
    if (plan_distance_squared(point, contact->at) > squared(comparison->range))
        return false;
    point.z = contact->at.z -
              ((point.x - contact->at.x) * normal.x + (point.y - contact->at.y) * normal.y) / normal.z;
    Contact place;
    return !discs_hold(&comparison->now, rules, point, ON_CIRCLE_MM, rules->slope) &&
           cover_area_probe(comparison->cover_area, contact->downskin,
                            (Vec3){point.x, point.y, contact->at.z},
                            comparison->range * rules->slope + STEP_MM, &place) &&
           discs_hold(&comparison->old, rules, place.at, -ON_CIRCLE_MM, INFINITY) &&
           !discs_hold(&comparison->now, rules, place.at, ON_CIRCLE_MM, rules->slope);
}

static bool crossing_is_hole(const Comparison *comparison, const Disc *a, const Disc *b) {
    double apart_squared = plan_distance_squared(a->centre, b->centre);
    if (apart_squared >= squared(a->radius + b->radius) || apart_squared <= squared(a->radius - b->radius))
        return false;
    double along = (1 + (squared(a->radius) - squared(b->radius)) / apart_squared) / 2;
    double across = sqrt(greater(squared(a->radius) / apart_squared - squared(along), 0));
    Vec3 middle = vec_mix(a->centre, b->centre, along),
         sideways = vec_cross(VEC_UP, vec_sub(b->centre, a->centre));
    return is_hole(comparison, vec_step(middle, sideways, across)) ||
           is_hole(comparison, vec_step(middle, sideways, -across));
}

/* Whether `footprints` hold everything that `old` held. The first of them is the replacement for `old`. */
static bool footprints_cover(const CoverArea *cover_area, const Footprint *old,
                             const Footprint *const *footprints, size_t count) {
    const Rules *rules = &cover_area->rules;
    Comparison comparison;
    comparison.cover_area = cover_area;
    comparison.contact = &old->contact;
    comparison.old.count = comparison.now.count = 0;
    comparison.range = rules->cover_radius_mm;
    for (int k = 0; k < old->lobes.count; k++)
        comparison.range = greater(comparison.range, plan_distance(old->lobes.centre[k], old->contact.at) +
                                                         old->lobes.cover_radius_mm);
    comparison.range += 2 * ON_CIRCLE_MM;
    add_discs(&comparison.old, rules, old, old->contact.at, comparison.range);
    for (size_t i = 0; i < count; i++)
        add_discs(&comparison.now, rules, footprints[i], old->contact.at, comparison.range);

    for (GridScan scan = grid_scan(&cover_area->sample_grid, old->contact.at, comparison.range);
         grid_next(&scan);) {
        const RimSample *sample = &cover_area->samples.items[scan.point];
        if (sample->downskin == old->contact.downskin &&
            plan_distance_squared(sample->at, old->contact.at) < squared(comparison.range) &&
            !discs_hold(&comparison.now, rules, sample->at, cover_area->sample_radius_mm,
                        sample->slope_down) &&
            discs_hold(&comparison.old, rules, sample->at, 0, INFINITY))
            return false;
    }
    for (size_t i = 0; i < comparison.now.count; i++)
        for (size_t k = i + 1; k < comparison.now.count; k++)
            if (crossing_is_hole(&comparison, &comparison.now.items[i], &comparison.now.items[k]))
                return false;
    return true;
}

/* The footprints of all tips, and their changes in a trial. */

Coverage coverage_make(const CoverArea *cover_area, const Contacts *contacts) {
    size_t count = contacts->count;
    Coverage coverage = {.cover_area = cover_area,
                         .count = count,
                         .before = g_new0(Footprint, count + 1),
                         .now = g_new0(Footprint, count + 1),
                         .partition_of = g_new0(uint32_t, count + 1),
                         .locked = g_new0(bool, count + 1),
                         .deleted = by_hand_deleted_places(contacts)};
    for (size_t i = 0; i < count; i++)
        coverage.now[i].contact = contacts->items[i];
    return coverage;
}

void coverage_clear(Coverage *coverage) {
    g_free(coverage->before);
    g_free(coverage->now);
    g_free(coverage->partition_of);
    g_free(coverage->locked);
    g_free(coverage->deleted.items);
    grid_clear(&coverage->grid);
}

static Lobes lobes_of(const Coverage *coverage, const Partition *partition, const PartitionNode *tip) {
    return footprint_lobes(coverage->cover_area->part, &coverage->cover_area->rules, tip->at, tip->normal,
                           coverage->now[tip->contact].contact.face, partition->nodes.items[tip->parent].at);
}

static bool may_meet(const Rules *rules, const Contact *a, const Contact *b, double range) {
    return a->downskin == b->downskin && plan_distance_squared(a->at, b->at) < squared(range) &&
           fabs(a->at.z - b->at.z) < range * rules->slope + 2 * STEP_MM;
}

void coverage_begin_round(Coverage *coverage, const Partition *partitions, size_t count) {
    const Rules *rules = &coverage->cover_area->rules;
    bool is_first = !coverage->grid.head;
    memset(coverage->partition_of, 0xff, coverage->count * sizeof *coverage->partition_of);
    for (uint32_t number = 0; number < count; number++) {
        for (size_t i = 0; i < partitions[number].nodes.count; i++) {
            const PartitionNode *node = &partitions[number].nodes.items[i];
            if (node->kind != NODE_TIP)
                continue;
            g_assert((size_t)node->contact < coverage->count);
            coverage->partition_of[node->contact] = number;
            if (is_first)
                coverage->now[node->contact].lobes = lobes_of(coverage, &partitions[number], node);
        }
    }
    memcpy(coverage->before, coverage->now, coverage->count * sizeof *coverage->now);
    grid_clear(&coverage->grid);
    coverage->grid = grid_make(2 * rules->cover_radius_mm, coverage->count);
    for (uint32_t i = 0; i < coverage->count; i++)
        if (coverage->partition_of[i] != NO_PARTITION)
            grid_add(&coverage->grid, i, coverage->before[i].contact.at);

    double range = 2 * (footprint_range_mm(rules) + MAX_SLIDE * rules->cover_radius_mm);
    for (size_t i = 0; i < coverage->count; i++) {
        const Contact *contact = &coverage->before[i].contact;
        coverage->locked[i] = false;
        for (GridScan scan = grid_scan(&coverage->grid, contact->at, range); grid_next(&scan);)
            coverage->locked[i] |= coverage->partition_of[scan.point] < coverage->partition_of[i] &&
                                   may_meet(rules, contact, &coverage->before[scan.point].contact, range);
    }
}

bool coverage_trial_slide(CoverageTrial *trial, Partition *partition, int32_t tip, Vec3 target) {
    const Coverage *coverage = trial->coverage;
    const CoverArea *cover_area = coverage->cover_area;
    int32_t index = partition->nodes.items[tip].contact;
    const Contact *contact = &coverage->now[index].contact;
    Contact *moved = &trial->destination;
    if (coverage->locked[index] || contact->facet == NO_FACET ||
        !cover_area_snap(cover_area, contact, target, moved) ||
        plan_distance(moved->at, coverage->before[index].contact.at) >
            MAX_SLIDE * cover_area->rules.cover_radius_mm ||
        points_come_within(&coverage->deleted, moved->at, by_hand_keep_out_mm(&cover_area->rules)) ||
        (contact->island != NO_ISLAND && !cover_area_holds_island(cover_area, moved, contact->island)))
        return false;
    moved->island = contact->island;
    moved->normal = cover_area_normal(cover_area, moved);
    trial->sliding = tip;
    PartitionNode *node = partition_edit(partition, tip);
    node->at = moved->at;
    node->normal = moved->normal;
    partition_update(partition, node->parent);
    return true;
}

static bool stays_covered(const CoverageTrial *trial, const OldFootprint *old) {
    const Coverage *coverage = trial->coverage;
    const Rules *rules = &coverage->cover_area->rules;
    const Footprint *near[MAX_FOOTPRINTS_NEAR] = {&coverage->now[old->contact]};
    size_t count = 1;
    double range = 2 * footprint_range_mm(rules);
    for (GridScan scan = grid_scan(&coverage->grid, old->footprint.contact.at,
                                   range + MAX_SLIDE * rules->cover_radius_mm);
         grid_next(&scan);) {
        const Footprint *other =
            &(coverage->partition_of[scan.point] == trial->partition ? coverage->now
                                                                     : coverage->before)[scan.point];
        if (other != near[0] && count < MAX_FOOTPRINTS_NEAR &&
            may_meet(rules, &old->footprint.contact, &other->contact, range))
            near[count++] = other;
    }
    return footprints_cover(coverage->cover_area, &old->footprint, near, count);
}

/* Updates the footprint of a tip if the trial has moved either end of its beam. Returns false if the
 * footprint is locked. */
static bool replace_footprint(CoverageTrial *trial, const Partition *partition, int32_t index) {
    const PartitionNode *tip = &partition->nodes.items[index], *was = partition_original(partition, index);
    Coverage *coverage = trial->coverage;
    Vec3 below = partition->nodes.items[tip->parent].at,
         was_below = partition_original(partition, was->parent)->at;
    if (index != trial->sliding && vec_distance_squared(below, was_below) == 0)
        return true;
    if (coverage->locked[tip->contact])
        return false;
    Footprint *footprint = &coverage->now[tip->contact];
    LIST_ADD(&trial->replaced, (OldFootprint){tip->contact, *footprint});
    if (index == trial->sliding)
        footprint->contact = trial->destination;
    footprint->lobes = lobes_of(coverage, partition, tip);
    return true;
}

bool coverage_trial_admits(CoverageTrial *trial, const Partition *partition) {
    for (size_t i = 0; i < partition->saved.count; i++) {
        const PartitionNode *node = &partition->nodes.items[partition->saved.items[i].index];
        for (int k = 0; k < 2 && !node->is_spare && node->child[k] != NO_NODE; k++)
            if (partition->nodes.items[node->child[k]].kind == NODE_TIP &&
                !replace_footprint(trial, partition, node->child[k]))
                return false;
    }
    for (size_t i = 0; i < trial->replaced.count; i++)
        if (!stays_covered(trial, &trial->replaced.items[i]))
            return false;
    return true;
}

void coverage_trial_end(CoverageTrial *trial, bool keep) {
    for (size_t i = 0; i < trial->replaced.count && !keep; i++)
        trial->coverage->now[trial->replaced.items[i].contact] = trial->replaced.items[i].footprint;
    trial->replaced.count = 0;
    trial->sliding = NO_NODE;
}
