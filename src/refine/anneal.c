#include "refine/anneal.h"

#include "base/ranking.h"
#include "refine/guard.h"
#include "refine/joint.h"
#include "refine/trial.h"

enum {
    NEIGHBOURS = 12
};

typedef struct {
    Grove *grove;
    Random random;
    int32_t (*neighbours)[NEIGHBOURS]; /* for each twig that is a tip, the nearest others */
    double allowance_mm;               /* of the move in hand */
} Annealer;

static void find_neighbours(Annealer *annealer, const Indices *tips) {
    const Twig *twigs = annealer->grove->twigs.items;
    for (size_t i = 0; i < tips->count; i++) {
        int32_t *nearest = annealer->neighbours[tips->items[i]];
        double distances[NEIGHBOURS];
        for (int k = 0; k < NEIGHBOURS; k++) {
            nearest[k] = (int32_t)tips->items[(i + 1 + k) % tips->count];
            distances[k] = INFINITY;
        }
        for (size_t j = 0; j < tips->count; j++) {
            double distance = vec_distance_squared(twigs[tips->items[i]].at, twigs[tips->items[j]].at);
            if (distance >= distances[NEIGHBOURS - 1] || j == i)
                continue;
            int k = NEIGHBOURS - 1;
            for (; k > 0 && distances[k - 1] > distance; k--) {
                distances[k] = distances[k - 1];
                nearest[k] = nearest[k - 1];
            }
            distances[k] = distance;
            nearest[k] = (int32_t)tips->items[j];
        }
    }
}

static const Twig *twig_at(const Annealer *annealer, int32_t index) {
    return &annealer->grove->twigs.items[index];
}

static int32_t any_twig(Annealer *annealer) {
    for (;;) {
        int32_t index = (int32_t)random_below(&annealer->random, (uint32_t)annealer->grove->twigs.count);
        if (!twig_at(annealer, index)->is_spare)
            return index;
    }
}

static bool stands_on(const Annealer *annealer, int32_t twig, int32_t trunk) {
    double lowest = twig_at(annealer, trunk)->at.z - SAME_PLACE_MM;
    while (twig != NO_NODE && twig != trunk && twig_at(annealer, twig)->at.z >= lowest)
        twig = twig_at(annealer, twig)->parent;
    return twig == trunk;
}

/* A twig near the branch: from one of its tips to a neighbour, and down to about its height. */
static int32_t twig_near(Annealer *annealer, int32_t branch) {
    uint64_t bits = random_bits(&annealer->random);
    int32_t index = branch;
    for (const Twig *twig; (twig = twig_at(annealer, index))->kind != NODE_TIP; bits = bits >> 1 | bits << 63)
        index = twig->child[twig->child[1] != NO_NODE && (bits & 1)];
    double share = random_unit(&annealer->random);
    index = annealer->neighbours[index][(int)(NEIGHBOURS * share * (index == branch ? share : 1))];
    double level = twig_at(annealer, branch)->at.z - annealer->grove->obstacle->rules.clear_mm;
    for (bits = random_bits(&annealer->random);; bits >>= 4) {
        int32_t below = twig_at(annealer, index)->parent;
        if (twig_is_foot(twig_at(annealer, below)) ||
            (double)(bits & 15) >= (twig_at(annealer, below)->at.z > level ? 13 : 6))
            return index;
        index = below;
    }
}

/* The nearest of a few twigs from anywhere, for trunks that pass far below other overhangs. */
static int32_t twig_afar(Annealer *annealer, int32_t branch) {
    Vec3 at = twig_at(annealer, branch)->at;
    int32_t best = branch;
    double least = INFINITY;
    for (int i = 0; i < 8; i++) {
        int32_t index = any_twig(annealer);
        const Twig *twig = twig_at(annealer, index);
        if (twig_is_foot(twig) || index == branch)
            continue;
        Segment beam = {twig->at, twig_at(annealer, twig->parent)->at};
        double distance = vec_distance_squared(segment_nearest_point(beam, at), at);
        if (distance < least) {
            least = distance;
            best = index;
        }
    }
    return best;
}

/* A lower bound, nearly, on what a beam from the branch to the stock's beam adds. */
static bool is_hopeless(const Annealer *annealer, const Twig *branch, const Twig *stock) {
    Segment beam = {stock->at, twig_at(annealer, stock->parent)->at};
    double now = vec_distance(branch->at, twig_at(annealer, branch->parent)->at);
    return vec_distance_squared(segment_nearest_point(beam, branch->at), branch->at) >
           squared(1.5 * now + 1.0 * annealer->grove->obstacle->rules.hold_mm);
}

static void regraft(Annealer *annealer, int32_t branch, bool swaps) {
    int32_t stock =
        random_chance(&annealer->random, 0.05) ? twig_afar(annealer, branch) : twig_near(annealer, branch);
    const Twig *twig = twig_at(annealer, branch), *other = twig_at(annealer, stock);
    if (other->parent == twig->parent || stock == twig->parent || is_hopeless(annealer, twig, other) ||
        stands_on(annealer, stock, branch))
        return;
    if (swaps && !stands_on(annealer, branch, stock)) {
        trial_swap(annealer->grove, branch, stock);
    } else {
        trial_cut(annealer->grove, branch);
        if (twig_at(annealer, stock)->is_spare) {
            trial_undo(annealer->grove);
            return;
        }
        trial_graft(annealer->grove, branch, stock);
    }
    trial_settle(annealer->grove, annealer->allowance_mm);
}

/* The nearest direction to `wanted` that is steep enough. */
static Vec3 steep_direction(const Annealer *annealer, Vec3 wanted) {
    double least_drop = annealer->grove->obstacle->rules.slope * sqrt(squared(wanted.x) + squared(wanted.y));
    wanted.z = lesser(wanted.z, -greater(least_drop, 1e-9));
    return vec_unit(wanted);
}

static Vec3 random_step(Annealer *annealer, double size) {
    double x = random_signed(&annealer->random), y = random_signed(&annealer->random);
    return (Vec3){size * x, size * y, 0};
}

static const Twig *foot_below(const Annealer *annealer, int32_t index) {
    while (!twig_is_foot(twig_at(annealer, index)))
        index = twig_at(annealer, index)->parent;
    return twig_at(annealer, index);
}

/* Straight down, square to the ground that it or a neighbour stands on, near that, or anywhere. */
static Vec3 foot_direction(Annealer *annealer, int32_t branch) {
    uint32_t choice = random_below(&annealer->random, 8);
    const Twig *foot = foot_below(annealer, choice == 0 ? twig_near(annealer, branch) : branch);
    if (choice < 4)
        return steep_direction(annealer, vec_scale(foot->normal, -1));
    if (choice < 6 && foot->kind == NODE_PART_FOOT)
        return steep_direction(annealer, vec_add(foot->offset, random_step(annealer, 0.2)));
    return choice < 7 ? VEC_DOWN : steep_direction(annealer, random_step(annealer, 1));
}

static void ground(Annealer *annealer, int32_t branch) {
    Grove *grove = annealer->grove;
    Vec3 direction = foot_direction(annealer, branch);
    const Twig *below = twig_at(annealer, twig_at(annealer, branch)->parent);
    if (twig_is_foot(below) && vec_distance_squared(below->offset, direction) < squared(SAME_PLACE_MM))
        return;
    trial_cut(grove, branch);
    Foot foot;
    if (!foot_along(grove->obstacle, twig_at(annealer, branch)->at, direction,
                    annealer->allowance_mm - trial_cost_mm(grove), &foot)) {
        trial_undo(grove);
        return;
    }
    trial_stand(grove, branch, &foot, direction);
    trial_settle(grove, annealer->allowance_mm);
}

static void shift_joint(Annealer *annealer, int32_t index) {
    Grove *grove = annealer->grove;
    uint32_t choice = random_below(&annealer->random, 8);
    if (choice == 0 && twig_at(annealer, index)->child[1] == NO_NODE) {
        trial_unbend(grove, index);
    } else {
        Twig *joint = trial_edit(grove, index);
        double size = joint->cost_mm * 0.3 * squared(random_unit(&annealer->random));
        Vec3 step = random_step(annealer, size), before = joint->offset;
        if (choice <= 1)
            joint->offset = (Vec3){0, joint->offset.y, 0};
        else if (choice == 2)
            joint->offset.z = step.x < 0 && joint->offset.z != 0 ? 0 : joint->offset.z + step.y;
        else
            joint->offset = vec_add(joint->offset, (Vec3){choice < 5 ? step.x : 0, step.y, 0});
        if (vec_distance_squared(before, joint->offset) == 0)
            joint->offset.y += step.y;
        trial_ripple(grove, index);
    }
    trial_settle(grove, lesser(annealer->allowance_mm, 0.1 * annealer->allowance_mm));
}

/* Mostly toward the joint that it stands on. */
static void slide_tip(Annealer *annealer, int32_t index) {
    Grove *grove = annealer->grove;
    const Twig *tip = twig_at(annealer, index);
    Vec3 inward = vec_sub(twig_at(annealer, tip->parent)->at, tip->at);
    inward.z = 0;
    Vec3 step = vec_step(random_step(annealer, 1), vec_unit(inward), 0.75);
    double size = 0.1 * grove->obstacle->rules.hold_mm * random_unit(&annealer->random);
    if (guard_slide(grove->guard, grove, index, vec_step(tip->at, step, size)))
        trial_settle(grove, annealer->allowance_mm);
}

static void try_move(Annealer *annealer) {
    int32_t index = any_twig(annealer);
    const Twig *twig = twig_at(annealer, index);
    double choice = random_unit(&annealer->random);
    bool is_small = annealer->grove->guard && random_chance(&annealer->random, 0.9);
    if (is_small && twig->kind == NODE_TIP)
        slide_tip(annealer, index);
    else if (is_small && twig->kind == NODE_JOINT && choice < 0.7)
        shift_joint(annealer, index);
    else if (twig_is_foot(twig))
        ground(annealer, twig->child[0]);
    else if (choice < 0.05)
        ground(annealer, index);
    else if (choice < 0.3 && twig->kind == NODE_JOINT)
        shift_joint(annealer, index);
    else
        regraft(annealer, index, choice > 1 - 0.25);
}

void anneal(Grove *grove, double moves_per_tip, double temperature_mm, Random random,
            const Control *control) {
    Indices tips = {0};
    for (uint32_t i = 0; i < grove->twigs.count; i++)
        if (grove->twigs.items[i].kind == NODE_TIP)
            LIST_ADD(&tips, i);
    Annealer annealer = {grove, random, g_malloc0_n(grove->twigs.count + 1, sizeof *annealer.neighbours), 0};
    find_neighbours(&annealer, &tips);
    size_t moves = (size_t)(moves_per_tip * (double)tips.count);
    for (size_t move = 0; move < moves && !control_stopped(control); move++) {
        annealer.allowance_mm = -temperature_mm * logf((float)(1 - random_unit(&annealer.random)));
        try_move(&annealer);
    }
    g_free(annealer.neighbours);
    g_free(tips.items);
}
