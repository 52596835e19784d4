/* The volume, the warp and the overloads are weighed against each other by prices. One adjoint solve gives
 * what each beam's stiffness is worth at those prices, and a beam grows or shrinks until that equals its
 * volume. Legs come and go by the same measure. */
#include "generate/anchor/criteria.h"

#include "base/ranking.h"
#include "generate/anchor/leaning.h"

/* Lowering the worst overloads by a share is worth this many times that share of the volume. Once no beam is
 * over the tolerated load, it is worth less and less. */
#define OVERLOAD_PRICE 0.95
#define TOLERATED_LOAD 1.1
#define OVERLOAD_PRICE_STEP 3.0

/* A beam's weight keeps this share from the round before, or else the worst beams would take turns. */
#define WEIGHT_MEMORY 0.5

/* The warp's price follows these powers of its excess and of its change, by at most the step. */
#define FIRST_WARP_PRICE 0.6
#define LOWEST_WARP_PRICE 0.1
#define HIGHEST_WARP_PRICE 8.0
#define EXCESS_POWER 3
#define LAST_EXCESS_POWER 10
#define CHANGE_POWER 2
#define WARP_PRICE_STEP 2.0

/* A thin candidate's cost is raised toward that of a real leg, by this power of how much it lacks. */
#define CANDIDATE_PENALTY 0.25

/* In the last rounds, a section grows by at least this factor or not at all. */
#define LEAST_GROWTH 1.15

/* A rejected leg returns if it gains this many times its volume, and a thin anchor goes if it gains less than
 * this many times. */
#define RETURNING_WORTH 3.0
#define DROPPING_WORTH 0.6

/* Each leg is judged as if it were the only one to come or go. So the gains of all that do in one round are
 * held to these shares of the volume, and those that return keep some voxels apart. */
#define RETURNING_SHARE 0.2
#define DROPPING_SHARE 0.02
#define RETURNING_VOXELS 2.0

/* A leg of up to this many least radii gives way if, above this load, its overload costs this many times what
 * it gains. */
#define YIELDING_RADII 1.3
#define YIELDING_LOAD 0.95
#define YIELDING_WORTH 5.0

enum {
    PATIENT_ROUNDS = 2, /* a tree that stays overloaded for this long loses a tip to an anchor */
};

typedef struct {
    Ground *ground;
    const Supports *design;
    const Response *response;
    RoundTerms terms;
    Outlook *outlooks; /* for each beam of the ground */
    double volume_mm3;
    double overload_mm3; /* the worth of a unit of overload_of() */
} Round;

/* Fills in the loads, and returns their weights for each beam of the design. */
static double *weigh_loads(Round *round, Prices *prices) {
    const Supports *design = round->design;
    double overload = overload_of(TOLERATED_LOAD);
    for (size_t i = 0; i < design->beams.count; i++) {
        uint32_t beam = design->beams.items[i].twist;
        GroundBeam *own = &round->ground->beams[beam];
        double load = round->response->loads[i] + own->fine_load;
        own->overloads = load > LOAD_MARGIN ? own->overloads + 1 : 0;
        round->outlooks[beam] = (Outlook){.is_used = true, .load = load};
        round->volume_mm3 += M_PI * squared(design->beams.items[i].radius_mm) * own->length_mm;
        overload += ground_presence(round->ground, beam) * overload_of(load);
    }
    double wanted_mm3 = OVERLOAD_PRICE * round->volume_mm3 / (OVERLOAD_POWER * overload);
    round->overload_mm3 = prices->overload_mm3 =
        prices->overload_mm3 > 0 ? lesser(wanted_mm3, OVERLOAD_PRICE_STEP * prices->overload_mm3)
                                 : wanted_mm3;
    double *weights = g_new0(double, design->beams.count + 1);
    for (size_t i = 0; i < design->beams.count; i++) {
        uint32_t beam = design->beams.items[i].twist;
        double *weight_mm3 = &round->ground->beams[beam].weight_mm3;
        weights[i] = *weight_mm3 =
            WEIGHT_MEMORY * *weight_mm3 + (1 - WEIGHT_MEMORY) * round->overload_mm3 *
                                              ground_presence(round->ground, beam) *
                                              overload_slope(round->outlooks[beam].load);
    }
    round->overload_mm3 *= round->terms.urgency;
    return weights;
}

static void price_warp(Prices *prices, double warp_mm, RoundTerms terms) {
    if (prices->warp == 0)
        *prices = (Prices){FIRST_WARP_PRICE, prices->overload_mm3, warp_mm};
    /* The last rounds are few, so they answer an excess more sharply. */
    int power = terms.only_strengthens && warp_mm > terms.warp_mm ? LAST_EXCESS_POWER : EXCESS_POWER;
    double factor = pow(warp_mm / terms.warp_mm, power) * pow(warp_mm / prices->last_warp_mm, CHANGE_POWER);
    prices->warp = clamped(prices->warp * clamped(factor, 1 / WARP_PRICE_STEP, WARP_PRICE_STEP),
                           LOWEST_WARP_PRICE, HIGHEST_WARP_PRICE);
    prices->last_warp_mm = warp_mm;
}

static double cost_mm3(const Ground *ground, size_t beam) {
    return M_PI * squared(*ground_radius_mm(ground, beam)) * ground->beams[beam].length_mm /
           pow(ground_presence(ground, beam), CANDIDATE_PENALTY);
}

static void resize_beam(const Round *round, size_t beam) {
    Ground *ground = round->ground;
    GroundBeam *own = &ground->beams[beam];
    const Outlook *outlook = &round->outlooks[beam];
    double wanted = sqrt(greater(outlook->gain_mm3, 0) / cost_mm3(ground, beam));
    /* A beam that is about to be overloaded has no weight yet, and must not shrink into that. */
    if (outlook->load < TOLERATED_LOAD && own->role != BEAM_CANDIDATE)
        wanted = greater(wanted, lesser(outlook->load / LOAD_MARGIN, 1));
    /* Where nothing may shrink, mere noise would add up. */
    if (round->terms.only_strengthens && wanted < LEAST_GROWTH)
        wanted = 1;
    if (round->terms.urgency > 1 && outlook->load > YIELDING_LOAD && outlook->gain_mm3 > 0)
        wanted = greater(wanted, outlook->load / LOAD_MARGIN);
    double step = pow(round->terms.step, pace_follow(&own->sizing, (Vec3){wanted - 1, 0, 0}));
    *ground_radius_mm(ground, beam) *=
        sqrt(clamped(wanted, round->terms.only_strengthens ? 1 : 1 / step, step));
}

static void resize(const Round *round) {
    Ground *ground = round->ground;
    /* A beam that is out of use must not keep those below it thick. */
    for (size_t i = 0; i < ground->all->beams.count; i++)
        if (round->outlooks[i].is_used)
            resize_beam(round, i);
        else
            *ground_radius_mm(ground, i) = ground->beams[i].least_mm;
}

static double least_volume_mm3(const Ground *ground, size_t leg) {
    return M_PI * squared(ground->beams[leg].least_mm) * ground->beams[leg].length_mm;
}

/* Whether a branch's leg could take its place. */
static bool has_leg_to_offer(const Round *round, size_t branch) {
    const GroundBeam *own = &round->ground->beams[branch];
    if (own->role != BEAM_OF_TREE || own->partner == NO_BEAM || !round->outlooks[branch].is_used)
        return false;
    const Outlook *leg = &round->outlooks[own->partner];
    return leg->is_used || leg->is_offered;
}

static double pull_mm2(const Round *round, int32_t beam) {
    return round->outlooks[beam].load * squared(*ground_radius_mm(round->ground, (size_t)beam));
}

/* A beam that stays overloaded loses the tip above it that pulls hardest. */
static void relieve_trees(const Round *round) {
    Ground *ground = round->ground;
    g_autofree int32_t *strongest = g_new0(int32_t, ground->all->beams.count + 1);
    for (size_t i = 0; i < ground->all->beams.count; i++)
        strongest[i] = has_leg_to_offer(round, i) ? (int32_t)i : NO_BEAM;
    for (size_t k = ground->all->nodes.count; k-- > 0;) {
        const LoadPath *path = &ground->paths.paths[ground->paths.upward[k]];
        if (path->beam == NO_BEAM || strongest[path->beam] == NO_BEAM)
            continue;
        int32_t tip = strongest[path->beam], below = ground->paths.paths[path->below].beam;
        size_t leg = (size_t)ground->beams[tip].partner;
        double saved_mm3 = round->overload_mm3 * (overload_of(round->outlooks[path->beam].load) -
                                                  overload_of(round->outlooks[leg].load));
        if (ground->beams[path->beam].overloads >= PATIENT_ROUNDS &&
            saved_mm3 > least_volume_mm3(ground, leg)) {
            ground->beams[leg].role = BEAM_ANCHOR;
            ground->beams[leg].stays = true;
        }
        if (below != NO_BEAM &&
            (strongest[below] == NO_BEAM || pull_mm2(round, tip) > pull_mm2(round, strongest[below])))
            strongest[below] = tip;
    }
}

static void bring_back_legs(const Round *round) {
    Ground *ground = round->ground;
    LIST(Ranked) order = {0};
    for (uint32_t i = 0; i < ground->all->beams.count; i++) {
        const Outlook *outlook = &round->outlooks[i];
        if (!outlook->is_offered || ground->beams[i].role != BEAM_REJECTED)
            continue;
        double worth = (outlook->gain_mm3 - round->overload_mm3 * overload_of(outlook->load)) /
                       least_volume_mm3(ground, i);
        if (worth > RETURNING_WORTH)
            LIST_ADD(&order, (Ranked){-worth, i});
    }
    ranked_sort(order.items, order.count);
    double apart_mm = RETURNING_VOXELS * round->response->testbed->grids.voxels->size_mm;
    Points returned = {0};
    double left_mm3 = RETURNING_SHARE * round->volume_mm3;
    for (size_t i = 0; i < order.count && left_mm3 > 0; i++) {
        Vec3 at = ground_top(ground, order.items[i].index)->at;
        if (points_come_within(&returned, at, apart_mm))
            continue;
        LIST_ADD(&returned, at);
        left_mm3 -= round->outlooks[order.items[i].index].gain_mm3;
        ground->beams[order.items[i].index].role = BEAM_ANCHOR;
    }
    g_free(returned.items);
    g_free(order.items);
}

static void drop_needless_anchors(const Round *round) {
    Ground *ground = round->ground;
    LIST(Ranked) order = {0};
    for (uint32_t i = 0; i < ground->all->beams.count; i++) {
        const GroundBeam *own = &ground->beams[i];
        if (own->role == BEAM_ANCHOR && round->outlooks[i].is_used && !own->stays && own->asked_mm == 0 &&
            *ground_radius_mm(ground, i) < own->least_mm + ROUNDING_MM)
            LIST_ADD(&order, (Ranked){round->outlooks[i].gain_mm3 / cost_mm3(ground, i), i});
    }
    ranked_sort(order.items, order.count);
    double left_mm3 = DROPPING_SHARE * round->volume_mm3;
    for (size_t i = 0; i < order.count && order.items[i].key < DROPPING_WORTH && left_mm3 > 0; i++) {
        ground->beams[order.items[i].index].role = BEAM_REJECTED;
        left_mm3 -= greater(round->outlooks[order.items[i].index].gain_mm3, 0);
    }
    g_free(order.items);
}

static void mark_yielding_legs(const Round *round) {
    Ground *ground = round->ground;
    for (size_t i = 0; i < ground->all->beams.count; i++) {
        GroundBeam *own = &ground->beams[i];
        const Outlook *outlook = &round->outlooks[i];
        own->gives_way =
            own->role == BEAM_ANCHOR && outlook->is_used && own->asked_mm == 0 &&
            *ground_radius_mm(ground, i) < YIELDING_RADII * own->least_mm && outlook->load > YIELDING_LOAD &&
            round->overload_mm3 * overload_of(outlook->load) > YIELDING_WORTH * outlook->gain_mm3;
    }
}

bool criteria_apply(Ground *ground, const Supports *design, const Response *response, RoundTerms terms,
                    Prices *prices, const Control *control) {
    g_autofree Outlook *outlooks = g_new0(Outlook, ground->all->beams.count + 1);
    Round round = {ground, design, response, terms, outlooks, 0, 0};
    g_autofree double *weights = weigh_loads(&round, prices);
    price_warp(prices, response->warp_mm, terms);
    g_auto(Sensitivity) worth = {0};
    if (!response_find_slopes(response, prices->warp * round.volume_mm3, weights, control, &worth))
        return false;
    for (size_t i = 0; i < design->beams.count; i++)
        outlooks[design->beams.items[i].twist].gain_mm3 = worth.gains[i];
    leaning_choose(ground, design, response,
                   (LeaningTerms){&worth, round.overload_mm3, terms.lean_step, terms.only_strengthens},
                   outlooks, control);
    mark_yielding_legs(&round);
    relieve_trees(&round);
    if (terms.may_drop)
        drop_needless_anchors(&round);
    bring_back_legs(&round);
    resize(&round);
    return true;
}
