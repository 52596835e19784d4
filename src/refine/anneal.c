#include "refine/anneal.h"

#include "refine/guard.h"
#include "refine/joint.h"
#include "refine/pick.h"
#include "refine/trial.h"

/* The mix of moves. While tips slide, most moves are small ones, as the cover refuses the others. */
#define GROUND_CHANCE 0.1
#define SHIFT_CHANCE 0.2
#define SWAP_CHANCE 0.2
#define SMALL_MOVE_CHANCE 0.9

/* The longest steps: a share of a joint's beams, and of a contact's radius of hold. */
#define SHIFT_STEP 0.3
#define SLIDE_STEP 0.1

/* Joints are shifted this much cooler, or their jitter would drown the choice of branches. */
#define SHIFT_COOLING 0.1

typedef struct {
    Grove *grove;
    Picker picker;
    Random random;
    double allowance_mm; /* of the move in hand */
} Annealer;

static const Twig *twig_at(const Annealer *annealer, int32_t index) {
    return &annealer->grove->twigs.items[index];
}

static bool stands_on(const Annealer *annealer, int32_t twig, int32_t trunk) {
    double lowest = twig_at(annealer, trunk)->at.z - SAME_PLACE_MM;
    while (twig != NO_NODE && twig != trunk && twig_at(annealer, twig)->at.z >= lowest)
        twig = twig_at(annealer, twig)->parent;
    return twig == trunk;
}

/* A cheap guess, which saves trying a stock that is much farther than the present one. */
static bool is_hopeless(const Annealer *annealer, const Twig *branch, const Twig *stock) {
    Segment beam = {stock->at, twig_at(annealer, stock->parent)->at};
    double now = vec_distance(branch->at, twig_at(annealer, branch->parent)->at);
    return vec_distance_squared(segment_nearest_point(beam, branch->at), branch->at) >
           squared(1.5 * now + annealer->grove->obstacle->rules.hold_mm);
}

static void regraft(Annealer *annealer, int32_t branch, bool swaps) {
    int32_t stock = pick_twig_near(&annealer->picker, branch);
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

/* Half of the time anywhere at the angle. Otherwise square to the ground that it or a neighbour
 * stands on, near its present direction, or straight down. */
static Vec3 foot_direction(Annealer *annealer, int32_t branch) {
    uint32_t sixteenths = random_below(&annealer->random, 16);
    if (sixteenths >= 8)
        return steep_direction(annealer, random_step(annealer, 1));
    const Twig *foot =
        foot_below(annealer, sixteenths == 0 ? pick_twig_near(&annealer->picker, branch) : branch);
    if (sixteenths < 4)
        return steep_direction(annealer, vec_scale(foot->normal, -1));
    if (sixteenths < 7 && foot->kind == NODE_PART_FOOT)
        return steep_direction(annealer, vec_add(foot->offset, random_step(annealer, 0.2)));
    return VEC_DOWN;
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

/* Takes out a bend, puts a joint back on its cones, or changes its depth or its place in plan. */
static void shift_joint(Annealer *annealer, int32_t index) {
    Grove *grove = annealer->grove;
    uint32_t choice = random_below(&annealer->random, 8);
    if (choice == 0 && twig_at(annealer, index)->child[1] == NO_NODE) {
        trial_unbend(grove, index);
    } else {
        Twig *joint = trial_edit(grove, index);
        double size = joint->cost_mm * SHIFT_STEP * squared(random_unit(&annealer->random));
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
    trial_settle(grove, SHIFT_COOLING * annealer->allowance_mm);
}

/* Mostly toward the joint that it stands on. */
static void slide_tip(Annealer *annealer, int32_t index) {
    Grove *grove = annealer->grove;
    const Twig *tip = twig_at(annealer, index);
    Vec3 inward = vec_sub(twig_at(annealer, tip->parent)->at, tip->at);
    inward.z = 0;
    Vec3 step = vec_step(random_step(annealer, 1), vec_unit(inward), 0.75);
    double size = SLIDE_STEP * grove->obstacle->rules.hold_mm * random_unit(&annealer->random);
    if (guard_slide(grove->guard, grove, index, vec_step(tip->at, step, size)))
        trial_settle(grove, annealer->allowance_mm);
}

static void try_move(Annealer *annealer) {
    int32_t index = pick_twig(&annealer->picker);
    const Twig *twig = twig_at(annealer, index);
    double choice = random_unit(&annealer->random);
    bool is_small = annealer->grove->guard && random_chance(&annealer->random, SMALL_MOVE_CHANCE);
    if (twig_is_foot(twig))
        ground(annealer, twig->child[0]);
    else if (is_small && twig->kind == NODE_TIP)
        slide_tip(annealer, index);
    else if (choice < GROUND_CHANCE)
        ground(annealer, index);
    else if (twig->kind == NODE_JOINT && (is_small || choice < GROUND_CHANCE + SHIFT_CHANCE))
        shift_joint(annealer, index);
    else
        regraft(annealer, index, choice > 1 - SWAP_CHANCE);
}

void anneal(Grove *grove, double moves_per_tip, double temperature_mm, Random random,
            const Control *control) {
    Annealer annealer = {.grove = grove,
                         .picker = picker_make(grove, random_stream(random_bits(&random), 0))};
    annealer.random = random;
    size_t moves = (size_t)(moves_per_tip * (double)annealer.picker.tip_count);
    for (size_t move = 0; move < moves && !control_stopped(control); move++) {
        annealer.allowance_mm = -temperature_mm * logf((float)(1 - random_unit(&annealer.random)));
        try_move(&annealer);
    }
    picker_clear(&annealer.picker);
}
