/* The footprints of all tips, and their changes in a trial. A change is admitted if the tip still holds its
 * duty. Where a trial changes several footprints, each is judged with those before it already changed. */
#include "generate/refine/coverage.h"

#include "base/parallel.h"
#include "generate/contacts/by_hand.h"

#include <string.h>

/* How far a tip may slide in one round, in cover radii. */
#define MAX_SLIDE 0.25

/* A beam that has turned by less than this since its lobes were found has moved them by less than the
 * verifier resolves. */
#define UNNOTICED_TURN_RAD 0.035

#define NO_PARTITION UINT32_MAX

/* How far from its contact a footprint can hold. */
static double footprint_range_mm(const Rules *rules) {
    return rules->cover_radius_mm + rules->tip_radius_mm / 2;
}

Coverage coverage_make(const CoverArea *cover_area, const Contacts *contacts) {
    size_t count = contacts->count;
    Coverage coverage = {.cover_area = cover_area,
                         .count = count,
                         .before = g_new0(Footprint, count + 1),
                         .now = g_new0(Footprint, count + 1),
                         .partition_of = g_new0(uint32_t, count + 1),
                         .vicinities = g_new0(Vicinity, count + 1),
                         .deleted = by_hand_deleted_places(contacts)};
    for (size_t i = 0; i < count; i++)
        coverage.now[i].contact = contacts->items[i];
    return coverage;
}

void coverage_clear(Coverage *coverage) {
    g_free(coverage->before);
    g_free(coverage->now);
    g_free(coverage->partition_of);
    g_free(coverage->vicinities);
    g_free(coverage->deleted.items);
    grid_clear(&coverage->grid);
}

static void find_lobes(Coverage *coverage, const Partition *partition, const PartitionNode *tip) {
    Footprint *footprint = &coverage->now[tip->contact];
    Vec3 below = partition->nodes.items[tip->parent].at;
    footprint->down = vec_unit(vec_sub(below, tip->at));
    footprint->lobes = footprint_lobes(coverage->cover_area->part, &coverage->cover_area->rules, tip->at,
                                       tip->normal, footprint->contact.face, below);
}

static bool may_meet(const Rules *rules, const Contact *a, const Contact *b, double range) {
    return a->downskin == b->downskin && plan_distance_squared(a->at, b->at) < squared(range) &&
           fabs(a->at.z - b->at.z) < range * rules->slope + 2 * STEP_MM;
}

static void find_vicinities(size_t from, size_t to, void *data) {
    const Coverage *coverage = data;
    const Rules *rules = &coverage->cover_area->rules;
    double range = 2 * (footprint_range_mm(rules) + MAX_SLIDE * rules->cover_radius_mm);
    for (size_t i = from; i < to; i++) {
        const Contact *contact = &coverage->before[i].contact;
        Vicinity vicinity = {.count = 0};
        for (GridScan scan = grid_scan(&coverage->grid, contact->at, range); grid_next(&scan);) {
            if (scan.point == i || !may_meet(rules, contact, &coverage->before[scan.point].contact, range))
                continue;
            vicinity.is_locked |= coverage->partition_of[scan.point] < coverage->partition_of[i];
            if (vicinity.count < MOST_NEIGHBOURS)
                vicinity.items[vicinity.count++] = scan.point;
        }
        coverage->vicinities[i] = vicinity;
    }
}

void coverage_begin_round(Coverage *coverage, const Partition *partitions, size_t count,
                          const Control *control) {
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
                find_lobes(coverage, &partitions[number], node);
        }
    }
    memcpy(coverage->before, coverage->now, coverage->count * sizeof *coverage->now);
    grid_clear(&coverage->grid);
    coverage->grid = grid_make(2 * rules->cover_radius_mm, coverage->count);
    for (uint32_t i = 0; i < coverage->count; i++)
        if (coverage->partition_of[i] != NO_PARTITION)
            grid_add(&coverage->grid, i, coverage->before[i].contact.at);
    parallel_ranges(control, coverage->count, 256, find_vicinities, coverage);
}

static void find_duty(const CoverageTrial *trial, int32_t contact, double step_mm, Duty *duty) {
    const Coverage *coverage = trial->coverage;
    const Vicinity *vicinity = &coverage->vicinities[contact];
    const Footprint *others[MOST_NEIGHBOURS];
    for (size_t i = 0; i < vicinity->count; i++) {
        uint32_t other = vicinity->items[i];
        others[i] =
            &(coverage->partition_of[other] == trial->partition ? coverage->now : coverage->before)[other];
    }
    duty_find(duty, coverage->cover_area, &coverage->now[contact], others, vicinity->count, step_mm);
}

bool coverage_trial_choose(CoverageTrial *trial, const Partition *partition, int32_t tip, double step_mm) {
    int32_t contact = partition->nodes.items[tip].contact;
    if (trial->coverage->vicinities[contact].is_locked ||
        trial->coverage->now[contact].contact.facet == NO_FACET)
        return false;
    trial->chosen = tip;
    trial->chosen_contact = contact;
    find_duty(trial, contact, step_mm, &trial->chosen_duty);
    return true;
}

double coverage_trial_free_step_mm(const CoverageTrial *trial, Vec3 direction, double most_mm) {
    const Coverage *coverage = trial->coverage;
    return duty_free_step_mm(&trial->chosen_duty, &coverage->cover_area->rules,
                             &coverage->now[trial->chosen_contact], direction, most_mm);
}

static Footprint *replace_footprint(CoverageTrial *trial, int32_t contact) {
    LIST_ADD(&trial->replaced, (OldFootprint){contact, trial->coverage->now[contact]});
    return &trial->coverage->now[contact];
}

bool coverage_trial_slide(CoverageTrial *trial, Partition *partition, Vec3 target) {
    Coverage *coverage = trial->coverage;
    const CoverArea *cover_area = coverage->cover_area;
    int32_t index = trial->chosen_contact;
    const Contact *contact = &coverage->now[index].contact;
    Contact moved;
    if (!cover_area_snap(cover_area, contact, target, &moved) ||
        plan_distance(moved.at, coverage->before[index].contact.at) >
            MAX_SLIDE * cover_area->rules.cover_radius_mm ||
        points_come_within(&coverage->deleted, moved.at, by_hand_keep_out_mm(&cover_area->rules)) ||
        (contact->island != NO_ISLAND && !cover_area_holds_island(cover_area, &moved, contact->island)))
        return false;
    moved.island = contact->island;
    moved.normal = cover_area_normal(cover_area, &moved);
    PartitionNode *node = partition_edit(partition, trial->chosen);
    node->at = moved.at;
    node->normal = moved.normal;
    int32_t parent = node->parent;
    partition_update(partition, parent);
    replace_footprint(trial, index)->contact = moved;
    find_lobes(coverage, partition, &partition->nodes.items[trial->chosen]);
    return duty_is_held(&trial->chosen_duty, &cover_area->rules, &coverage->now[index]);
}

/* Updates the footprint of a tip if the trial has turned its beam, and returns whether it still serves. */
static bool follow_beam(CoverageTrial *trial, const Partition *partition, const PartitionNode *tip) {
    Coverage *coverage = trial->coverage;
    const Rules *rules = &coverage->cover_area->rules;
    const Footprint *footprint = &coverage->now[tip->contact];
    Vec3 beam = vec_sub(partition->nodes.items[tip->parent].at, tip->at);
    double length = vec_length(beam);
    if ((footprint_has_lobes(rules, length) || footprint->lobes.count == 0) &&
        vec_dot(beam, footprint->down) > (1 - squared(UNNOTICED_TURN_RAD) / 2) * length)
        return true;
    if (coverage->vicinities[tip->contact].is_locked)
        return false;
    find_duty(trial, tip->contact, 0, &trial->other_duty);
    replace_footprint(trial, tip->contact);
    find_lobes(coverage, partition, tip);
    return duty_is_held(&trial->other_duty, rules, footprint);
}

bool coverage_trial_admits(CoverageTrial *trial, const Partition *partition) {
    const PartitionNode *nodes = partition->nodes.items;
    for (size_t i = 0; i < partition->saved.count; i++) {
        const PartitionNode *node = &nodes[partition->saved.items[i].index];
        for (int k = 0; k < 2 && !node->is_spare && node->child[k] != NO_NODE; k++)
            if (nodes[node->child[k]].kind == NODE_TIP &&
                !follow_beam(trial, partition, &nodes[node->child[k]]))
                return false;
    }
    return true;
}

void coverage_trial_end(CoverageTrial *trial, bool keep) {
    for (size_t i = trial->replaced.count; !keep && i-- > 0;)
        trial->coverage->now[trial->replaced.items[i].contact] = trial->replaced.items[i].footprint;
    trial->replaced.count = 0;
}

void coverage_trial_clear(CoverageTrial *trial) {
    g_free(trial->replaced.items);
    g_free(trial->chosen_duty.items);
    g_free(trial->other_duty.items);
}
