/* Each round deals the trees into small groves of neighbours, along new lines, and anneals the
 * groves side by side. The dealing does not depend on the number of threads. */
#include "refine/refine.h"

#include "base/parallel.h"
#include "base/ranking.h"
#include "refine/anneal.h"

/* At normal effort. Temperatures are shares of a contact's radius of hold. */
#define MOVES_PER_TIP 1000
#define ROUNDS 24
#define FIRST_TEMPERATURE 0.2
#define LAST_TEMPERATURE 0.02

enum {
    TIPS_PER_GROVE = 256,
    LEAST_TIPS_TO_SHARE = 64
};

typedef struct {
    Vec3 centre; /* of its tips */
    size_t tips;
    const Grove *grove;
    int32_t foot;
} Tree;

typedef LIST(Grove) Groves;

typedef struct {
    Groves groves;
    double moves_per_tip, temperature_mm;
    uint64_t seed;
    const Control *control;
} Round;

static void add_tips(Tree *tree, int32_t index) {
    const Twig *twig = &tree->grove->twigs.items[index];
    if (twig->kind == NODE_TIP)
        tree->centre = vec_mix(tree->centre, twig->at, 1.0 / (double)++tree->tips);
    for (int k = 0; k < 2 && twig->child[k] != NO_NODE; k++)
        add_tips(tree, twig->child[k]);
}

/* Sorts them along a random direction that favours the way in which they spread. */
static void line_up(Tree *trees, size_t count, Random *random) {
    Box bounds = BOX_EMPTY;
    for (size_t i = 0; i < count; i++)
        bounds = box_with(bounds, trees[i].centre);
    Vec3 direction = box_size(bounds);
    direction.x *= random_signed(random);
    direction.y *= random_signed(random);
    direction.z *= random_signed(random) / 4;
    g_autofree Tree *before = g_memdup2(trees, count * sizeof *trees);
    g_autofree Ranked *order = g_new0(Ranked, count);
    for (uint32_t i = 0; i < count; i++)
        order[i] = (Ranked){vec_dot(trees[i].centre, direction), i};
    ranked_sort(order, count);
    for (size_t i = 0; i < count; i++)
        trees[i] = before[order[i].index];
}

static void deal(Tree *trees, size_t count, size_t tips, size_t shares, Random *random, Groves *groves) {
    if (count == 1 || shares == 1) {
        Grove grove = grove_make(trees[0].grove->obstacle);
        for (size_t i = 0; i < count; i++)
            grove_transplant(&grove, trees[i].grove, trees[i].foot);
        LIST_ADD(groves, grove);
        return;
    }
    line_up(trees, count, random);
    size_t first_count = 1, first_tips = trees[0].tips, wanted = tips * (shares / 2) / shares;
    while (first_count + 1 < count && first_tips + trees[first_count].tips / 2 < wanted)
        first_tips += trees[first_count++].tips;
    deal(trees, first_count, first_tips, shares / 2, random, groves);
    deal(trees + first_count, count - first_count, tips - first_tips, shares - shares / 2, random, groves);
}

static void groves_clear(Groves *groves) {
    for (size_t i = 0; i < groves->count; i++)
        grove_clear(&groves->items[i]);
    g_free(groves->items);
}

static void deal_again(Groves *groves, Random *random) {
    LIST(Tree) trees = {0};
    size_t tips = 0;
    for (size_t i = 0; i < groves->count; i++) {
        const Grove *grove = &groves->items[i];
        for (int32_t index = 0; index < (int32_t)grove->twigs.count; index++) {
            if (grove->twigs.items[index].is_spare || !twig_is_foot(&grove->twigs.items[index]))
                continue;
            Tree tree = {.grove = grove, .foot = index};
            add_tips(&tree, index);
            tips += tree.tips;
            LIST_ADD(&trees, tree);
        }
    }
    Groves dealt = {0};
    size_t shares = tips < LEAST_TIPS_TO_SHARE ? 1 : 2 * (tips / (2 * (size_t)TIPS_PER_GROVE) + 1);
    if (trees.count)
        deal(trees.items, trees.count, tips, shares, random, &dealt);
    groves_clear(groves);
    *groves = dealt;
    g_free(trees.items);
}

static void anneal_grove(size_t index, void *data) {
    const Round *round = data;
    /* On the stack, so that two threads do not write to one cache line. */
    Grove grove = round->groves.items[index];
    anneal(&grove, round->moves_per_tip, round->temperature_mm, random_stream(round->seed, index),
           round->control);
    round->groves.items[index] = grove;
}

static double cost_of(const Groves *groves) {
    double cost = 0;
    for (size_t i = 0; i < groves->count; i++)
        cost += grove_cost_mm(&groves->items[i]);
    return cost;
}

static Forest *forest_of(const Groves *groves) {
    Forest *forest = forest_new();
    for (size_t i = 0; i < groves->count; i++) {
        g_autoptr(Forest) more = grove_forest(&groves->items[i]);
        forest_append(forest, more);
    }
    return forest;
}

Forest *refine(const Forest *forest, const Contacts *contacts, const Obstacle *obstacle,
               const Settings *settings, const Control *control) {
    double work = work_factor(settings);
    int rounds = (int)greater(ROUNDS * sqrt(work), 3);
    Round round = {.moves_per_tip = MOVES_PER_TIP * work / rounds, .control = control};
    LIST_ADD(&round.groves, grove_make(obstacle));
    grove_plant(&round.groves.items[0], forest, contacts);
    Forest *best = forest_copy(forest);
    double least_cost = cost_of(&round.groves);

    Random random = random_stream((uint64_t)settings->seed, STAGE_REFINE);
    for (int step = 0; step < rounds && !control_stopped(control); step++) {
        double cooled = (double)step / (rounds - 2);
        round.temperature_mm = cooled > 1 ? 0
                                          : obstacle->rules.hold_mm * FIRST_TEMPERATURE *
                                                pow(LAST_TEMPERATURE / FIRST_TEMPERATURE, cooled);
        round.seed = random_bits(&random);
        deal_again(&round.groves, &random);
        parallel_for(control, round.groves.count, anneal_grove, &round);
        double cost = cost_of(&round.groves);
        g_printerr("%.1f ", cost * 0.19635);
        if (cost < least_cost) {
            least_cost = cost;
            forest_unref(best);
            best = forest_of(&round.groves);
        }
        control_report(control, (Progress){.stage = STAGE_REFINE,
                                           .fraction = (step + 1.0) / rounds,
                                           .forest = control->wants_previews ? best : NULL});
    }
    groves_clear(&round.groves);
    return best;
}
