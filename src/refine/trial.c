#include "refine/trial.h"

#include "refine/guard.h"
#include "refine/joint.h"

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
        if (!foot_along(grove->obstacle, grove->twigs.items[twig->child[0]].at, twig->offset, INFINITY,
                        &foot))
            return false;
        twig->at = foot.at;
        twig->normal = foot.normal;
        twig->kind = foot.kind;
        twig->cost_mm = foot.cost_mm;
    }
    return true;
}

const Twig *trial_original(const Grove *grove, int32_t index) {
    const Twig *twig = &grove->twigs.items[index];
    for (size_t i = 0; twig->saved_in == grove->trial && i < grove->saved.count; i++)
        if (grove->saved.items[i].index == index)
            return &grove->saved.items[i].twig;
    return twig;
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
        if (!beam_is_clear(grove->obstacle, top->at, top->kind, bottom->at, bottom->kind))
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
