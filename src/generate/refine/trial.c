#include "generate/refine/trial.h"

#include <string.h>

/* How far a tip may slide in one round, in radii of hold. */
#define TETHER 0.2

#define NO_GROVE UINT32_MAX

Ledger ledger_make(const CoverArea *cover_area, const Contacts *contacts) {
    size_t count = contacts->count;
    Ledger ledger = {.cover_area = cover_area,
                     .count = count,
                     .before = g_new0(Print, count + 1),
                     .now = g_new0(Print, count + 1),
                     .grove_of = g_new0(uint32_t, count + 1),
                     .locked = g_new0(bool, count + 1)};
    for (size_t i = 0; i < count; i++) {
        const Contact *contact = &contacts->items[i];
        ledger.now[i].site =
            (Site){contact->at,    contact->face,   cover_area->solid->downskin[contact->face],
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
    return footprint_lobes(ledger->cover_area->solid, &ledger->cover_area->rules, tip->at, tip->normal,
                           ledger->now[tip->contact].site.face, grove->twigs.items[tip->parent].at);
}

static bool may_meet(const Rules *rules, const Site *a, const Site *b, double range) {
    return a->downskin == b->downskin && plan_distance_squared(a->at, b->at) < squared(range) &&
           fabs(a->at.z - b->at.z) < range * rules->slope + 2 * STEP_MM;
}

void ledger_open(Ledger *ledger, const Grove *groves, size_t count) {
    const Rules *rules = &ledger->cover_area->rules;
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
    ledger->grid = grid_make(2 * rules->cover_radius_mm, ledger->count);
    for (uint32_t i = 0; i < ledger->count; i++)
        if (ledger->grove_of[i] != NO_GROVE)
            grid_add(&ledger->grid, i, ledger->before[i].site.at);

    double range = 2 * (print_range_mm(rules) + TETHER * rules->cover_radius_mm);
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
    const CoverArea *cover_area = ledger->cover_area;
    int32_t contact = grove->twigs.items[tip].contact;
    const Site *site = &ledger->now[contact].site;
    Site *moved = &guard->destination;
    if (ledger->locked[contact] || site->facet == NO_FACET || !site_snap(cover_area, site, target, moved) ||
        plan_distance(moved->at, ledger->before[contact].site.at) >
            TETHER * cover_area->rules.cover_radius_mm ||
        (site->island != NO_ISLAND && !site_holds_island(cover_area, moved, site->island)))
        return false;
    moved->island = site->island;
    guard->sliding = tip;
    Twig *twig = trial_edit(grove, tip);
    twig->at = moved->at;
    twig->normal = site_normal(cover_area, moved);
    trial_ripple(grove, twig->parent);
    return true;
}

static bool stays_covered(const Guard *guard, const OldPrint *old, int32_t contact) {
    const Ledger *ledger = guard->ledger;
    const Rules *rules = &ledger->cover_area->rules;
    const Print *near[MAX_PRINTS_NEAR] = {&ledger->now[contact]};
    size_t count = 1;
    double range = 2 * print_range_mm(rules);
    for (GridScan scan =
             grid_scan(&ledger->grid, old->print.site.at, range + TETHER * rules->cover_radius_mm);
         grid_next(&scan);) {
        const Print *other =
            &(ledger->grove_of[scan.point] == guard->grove ? ledger->now : ledger->before)[scan.point];
        if (other != near[0] && count < MAX_PRINTS_NEAR &&
            may_meet(rules, &old->print.site, &other->site, range))
            near[count++] = other;
    }
    return prints_cover(ledger->cover_area, &old->print, old->normal, near, count);
}

/* The twig as it was when the trial began. */
static const Twig *trial_original(const Grove *grove, int32_t index) {
    const Twig *twig = &grove->twigs.items[index];
    for (size_t i = 0; twig->saved_in == grove->trial && i < grove->saved.count; i++)
        if (grove->saved.items[i].index == index)
            return &grove->saved.items[i].twig;
    return twig;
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

/* Enters the prints that the grove's trial changes, and returns whether the cover is still whole. */
static bool guard_admits(Guard *guard, const Grove *grove) {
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

/* Ends the trial, with or without its prints. */
static void guard_end_trial(Guard *guard, const Grove *grove, bool keep) {
    for (size_t i = 0; i < guard->replaced.count && !keep; i++)
        guard->ledger->now[grove->twigs.items[guard->replaced.items[i].tip].contact] =
            guard->replaced.items[i].print;
    guard->replaced.count = 0;
    guard->sliding = NO_NODE;
}

Twig *trial_edit(Grove *grove, int32_t index) {
    Twig *twig = &grove->twigs.items[index];
    if (twig->saved_in != grove->trial) {
        LIST_ADD(&grove->saved, (SavedTwig){index, *twig});
        twig->saved_in = grove->trial;
    }
    return twig;
}

static int32_t take_spare(Grove *grove, Twig twig) {
    if (grove->spares_taken == grove->spares.count) {
        /* The spares are taken from the end, so a new one goes in at the start. */
        LIST_ADD(&grove->spares, 0);
        memmove(grove->spares.items + 1, grove->spares.items,
                grove->spares_taken * sizeof *grove->spares.items);
        grove->spares.items[0] = (int32_t)grove->twigs.count;
        LIST_ADD(&grove->twigs, (Twig){.is_spare = true});
    }
    int32_t index = grove->spares.items[grove->spares.count - ++grove->spares_taken];
    twig.saved_in = grove->trial;
    *trial_edit(grove, index) = twig;
    return index;
}

static void give_up(Grove *grove, int32_t index) {
    Twig *twig = trial_edit(grove, index);
    twig->is_spare = true;
    twig->cost_mm = 0;
}

static void replace_child(Grove *grove, int32_t parent, int32_t old, int32_t new) {
    Twig *twig = trial_edit(grove, parent);
    twig->child[twig->child[0] != old] = new;
    trial_edit(grove, new)->parent = parent;
}

void trial_ripple(Grove *grove, int32_t index) {
    bool is_new = true; /* its place so far may mean nothing */
    while (index != NO_NODE) {
        Twig *twig = trial_edit(grove, index);
        Vec3 before = twig->at;
        int32_t roof = twig->roof;
        (twig->kind == NODE_JOINT ? joint_derive : foot_derive)(grove, twig);
        if (vec_distance_squared(before, twig->at) == 0 && roof == twig->roof && !is_new)
            return;
        is_new = false;
        index = twig->parent;
    }
}

void trial_cut(Grove *grove, int32_t branch) {
    int32_t fork = grove->twigs.items[branch].parent;
    trial_edit(grove, branch)->parent = NO_NODE;
    while (fork != NO_NODE && grove->twigs.items[fork].child[1] == NO_NODE) {
        give_up(grove, fork);
        branch = fork;
        fork = grove->twigs.items[fork].parent;
    }
    if (fork == NO_NODE)
        return;
    const Twig *gone = &grove->twigs.items[fork];
    give_up(grove, fork);
    replace_child(grove, gone->parent, fork, gone->child[gone->child[0] == branch]);
    trial_ripple(grove, gone->parent);
}

void trial_graft(Grove *grove, int32_t branch, int32_t stock) {
    int32_t below = grove->twigs.items[stock].parent;
    int32_t fork = take_spare(grove, (Twig){.child = {branch, stock}, .kind = NODE_JOINT});
    replace_child(grove, below, stock, fork);
    trial_edit(grove, stock)->parent = trial_edit(grove, branch)->parent = fork;
    Twig *twig = &grove->twigs.items[fork];
    if (grove->twigs.items[below].kind != NODE_PLATE_FOOT)
        twig->offset = joint_lean(grove, twig, grove->twigs.items[below].at);
    trial_ripple(grove, fork);
}

void trial_stand(Grove *grove, int32_t branch, const Foot *foot, Vec3 direction) {
    int32_t index = take_spare(grove, (Twig){.at = foot->at,
                                             .offset = direction,
                                             .normal = foot->normal,
                                             .cost_mm = foot->cost_mm,
                                             .parent = NO_NODE,
                                             .child = {branch, NO_NODE},
                                             .roof = NO_NODE,
                                             .kind = foot->kind});
    trial_edit(grove, branch)->parent = index;
}

void trial_swap(Grove *grove, int32_t a, int32_t b) {
    int32_t below[2] = {grove->twigs.items[a].parent, grove->twigs.items[b].parent};
    replace_child(grove, below[0], a, b);
    replace_child(grove, below[1], b, a);
    for (int k = 0; k < 2; k++) {
        Twig *twig = &grove->twigs.items[below[k]];
        if (twig->child[1] != NO_NODE)
            twig->offset = grove->twigs.items[twig->parent].kind == NODE_PLATE_FOOT
                               ? (Vec3){0, 0, 0}
                               : joint_lean(grove, twig, grove->twigs.items[twig->parent].at);
        trial_ripple(grove, below[k]);
    }
}

void trial_unbend(Grove *grove, int32_t bend) {
    const Twig *gone = &grove->twigs.items[bend];
    give_up(grove, bend);
    replace_child(grove, gone->parent, bend, gone->child[0]);
    trial_ripple(grove, gone->parent);
}

double trial_cost_mm(const Grove *grove) {
    double change = 0;
    for (size_t i = 0; i < grove->saved.count; i++)
        change +=
            grove->twigs.items[grove->saved.items[i].index].cost_mm - grove->saved.items[i].twig.cost_mm;
    return change;
}

static void end_trial(Grove *grove) {
    grove->saved.count = grove->spares_taken = 0;
    grove->trial++;
}

void trial_undo(Grove *grove) {
    for (size_t i = 0; i < grove->saved.count; i++)
        grove->twigs.items[grove->saved.items[i].index] = grove->saved.items[i].twig;
    end_trial(grove);
}

/* The feet were derived on flat ground; now each finds the real one. */
static bool land_feet(Grove *grove) {
    for (size_t i = 0; i < grove->saved.count; i++) {
        Twig *twig = &grove->twigs.items[grove->saved.items[i].index];
        Foot foot;
        if (twig->is_spare || !twig_is_foot(twig))
            continue;
        if (!obstacle_find_foot(grove->obstacle, grove->twigs.items[twig->child[0]].at, twig->offset,
                                INFINITY, &foot))
            return false;
        twig->at = foot.at;
        twig->normal = foot.normal;
        twig->kind = foot.kind;
        twig->cost_mm = foot.cost_mm;
    }
    return true;
}

static bool beams_are_clear(const Grove *grove, const SavedTwig *saved) {
    const Twig *bottom = &grove->twigs.items[saved->index];
    bool has_moved = saved->twig.is_spare || vec_distance_squared(bottom->at, saved->twig.at) > 0;
    for (int k = 0; k < 2 && !bottom->is_spare && bottom->child[k] != NO_NODE; k++) {
        const Twig *top = &grove->twigs.items[bottom->child[k]],
                   *was = trial_original(grove, bottom->child[k]);
        if (!has_moved && !was->is_spare && was->parent == saved->index &&
            vec_distance_squared(top->at, was->at) == 0)
            continue;
        if (!obstacle_admits_beam(grove->obstacle, top->at, top->kind, bottom->at, bottom->kind))
            return false;
    }
    return true;
}

bool trial_settle(Grove *grove, double allowance_mm) {
    bool keep =
        trial_cost_mm(grove) < allowance_mm && land_feet(grove) && trial_cost_mm(grove) < allowance_mm;
    keep = keep && (!grove->guard || guard_admits(grove->guard, grove));
    /* The last changed are the likeliest to collide. */
    for (size_t i = grove->saved.count; keep && i-- > 0;)
        keep = beams_are_clear(grove, &grove->saved.items[i]);
    if (grove->guard)
        guard_end_trial(grove->guard, grove, keep);
    if (!keep) {
        trial_undo(grove);
        return false;
    }
    grove->spares.count -= grove->spares_taken;
    for (size_t i = 0; i < grove->saved.count; i++)
        if (grove->twigs.items[grove->saved.items[i].index].is_spare)
            LIST_ADD(&grove->spares, grove->saved.items[i].index);
    end_trial(grove);
    return true;
}
