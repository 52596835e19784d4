#include "refine/guard.h"

#include "refine/trial.h"

#include <string.h>

/* How far a tip may slide in one round, in radii of hold. */
#define TETHER 0.2

#define NO_GROVE UINT32_MAX

Ledger ledger_make(const Demand *demand, const Contacts *contacts) {
    size_t count = contacts->count;
    Ledger ledger = {.demand = demand,
                     .count = count,
                     .before = g_new0(Print, count + 1),
                     .now = g_new0(Print, count + 1),
                     .grove_of = g_new0(uint32_t, count + 1),
                     .locked = g_new0(bool, count + 1)};
    for (size_t i = 0; i < count; i++) {
        const Contact *contact = &contacts->items[i];
        ledger.now[i].site = (Site){contact->at,    contact->face,   demand->solid->sheet[contact->face],
                                    contact->facet, contact->island, false};
    }
    return ledger;
}

void ledger_clear(Ledger *ledger) {
    g_free(ledger->before);
    g_free(ledger->now);
    g_free(ledger->grove_of);
    g_free(ledger->locked);
    grid_clear(&ledger->grid);
}

static Lobes lobes_of(const Ledger *ledger, const Grove *grove, const Twig *tip) {
    return footprint_lobes(ledger->demand->solid, &ledger->demand->rules, tip->at, tip->normal,
                           ledger->now[tip->contact].site.face, grove->twigs.items[tip->parent].at);
}

static bool may_meet(const Rules *rules, const Site *a, const Site *b, double range) {
    return a->sheet == b->sheet && plan_distance_squared(a->at, b->at) < squared(range) &&
           fabs(a->at.z - b->at.z) < range * rules->slope + 2 * STEP_MM;
}

void ledger_open(Ledger *ledger, const Grove *groves, size_t count) {
    const Rules *rules = &ledger->demand->rules;
    bool is_first = !ledger->grid.head;
    memset(ledger->grove_of, 0xff, ledger->count * sizeof *ledger->grove_of);
    for (uint32_t number = 0; number < count; number++) {
        for (size_t i = 0; i < groves[number].twigs.count; i++) {
            const Twig *twig = &groves[number].twigs.items[i];
            if (twig->kind != NODE_TIP)
                continue;
            ledger->grove_of[twig->contact] = number;
            if (is_first)
                ledger->now[twig->contact].lobes = lobes_of(ledger, &groves[number], twig);
        }
    }
    memcpy(ledger->before, ledger->now, ledger->count * sizeof *ledger->now);
    grid_clear(&ledger->grid);
    ledger->grid = grid_make(2 * rules->hold_mm, ledger->count);
    for (uint32_t i = 0; i < ledger->count; i++)
        if (ledger->grove_of[i] != NO_GROVE)
            grid_add(&ledger->grid, i, ledger->before[i].site.at);

    double range = 2 * (print_range_mm(rules) + TETHER * rules->hold_mm);
    for (size_t i = 0; i < ledger->count; i++) {
        const Site *site = &ledger->before[i].site;
        ledger->locked[i] = false;
        for (GridScan scan = grid_scan(&ledger->grid, site->at, range); grid_next(&scan);)
            ledger->locked[i] |= ledger->grove_of[scan.point] < ledger->grove_of[i] &&
                                 may_meet(rules, site, &ledger->before[scan.point].site, range);
    }
}

bool guard_slide(Guard *guard, Grove *grove, int32_t tip, Vec3 target) {
    const Ledger *ledger = guard->ledger;
    const Demand *demand = ledger->demand;
    int32_t contact = grove->twigs.items[tip].contact;
    const Site *site = &ledger->now[contact].site;
    Site *moved = &guard->destination;
    if (ledger->locked[contact] || site->facet == NO_FACET || !site_snap(demand, site, target, moved) ||
        plan_distance(moved->at, ledger->before[contact].site.at) > TETHER * demand->rules.hold_mm ||
        (site->island != NO_ISLAND && !site_holds_island(demand, moved, site->island)))
        return false;
    moved->island = site->island;
    guard->sliding = tip;
    Twig *twig = trial_edit(grove, tip);
    twig->at = moved->at;
    twig->normal = site_normal(demand, moved);
    trial_ripple(grove, twig->parent);
    return true;
}

static bool stays_covered(const Guard *guard, const OldPrint *old, int32_t contact) {
    const Ledger *ledger = guard->ledger;
    const Rules *rules = &ledger->demand->rules;
    const Print *near[MAX_PRINTS_NEAR] = {&ledger->now[contact]};
    size_t count = 1;
    double range = 2 * print_range_mm(rules);
    for (GridScan scan = grid_scan(&ledger->grid, old->print.site.at, range + TETHER * rules->hold_mm);
         grid_next(&scan);) {
        const Print *other =
            &(ledger->grove_of[scan.point] == guard->grove ? ledger->now : ledger->before)[scan.point];
        if (other != near[0] && count < MAX_PRINTS_NEAR &&
            may_meet(rules, &old->print.site, &other->site, range))
            near[count++] = other;
    }
    return prints_cover(ledger->demand, &old->print, old->normal, near, count);
}

static bool replace_print(Guard *guard, const Grove *grove, int32_t index) {
    const Twig *tip = &grove->twigs.items[index], *was = trial_original(grove, index);
    Ledger *ledger = guard->ledger;
    Vec3 below = grove->twigs.items[tip->parent].at, was_below = trial_original(grove, was->parent)->at;
    if (index != guard->sliding && vec_distance_squared(below, was_below) == 0)
        return true;
    if (ledger->locked[tip->contact])
        return false;
    Print *print = &ledger->now[tip->contact];
    LIST_ADD(&guard->replaced, (OldPrint){index, was->normal, *print});
    if (index == guard->sliding)
        print->site = guard->destination;
    print->lobes = lobes_of(ledger, grove, tip);
    return true;
}

bool guard_admits(Guard *guard, const Grove *grove) {
    for (size_t i = 0; i < grove->saved.count; i++) {
        const Twig *twig = &grove->twigs.items[grove->saved.items[i].index];
        for (int k = 0; k < 2 && !twig->is_spare && twig->child[k] != NO_NODE; k++)
            if (grove->twigs.items[twig->child[k]].kind == NODE_TIP &&
                !replace_print(guard, grove, twig->child[k]))
                return false;
    }
    for (size_t i = 0; i < guard->replaced.count; i++)
        if (!stays_covered(guard, &guard->replaced.items[i],
                           grove->twigs.items[guard->replaced.items[i].tip].contact))
            return false;
    return true;
}

void guard_end_trial(Guard *guard, const Grove *grove, bool keep) {
    for (size_t i = 0; i < guard->replaced.count && !keep; i++)
        guard->ledger->now[grove->twigs.items[guard->replaced.items[i].tip].contact] =
            guard->replaced.items[i].print;
    guard->replaced.count = 0;
    guard->sliding = NO_NODE;
}
