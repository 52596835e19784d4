#include "refine/groves.h"

#include "base/ranking.h"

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

Groves groves_plant(const Obstacle *obstacle, const Forest *forest) {
    Groves groves = {0};
    LIST_ADD(&groves, grove_make(obstacle));
    grove_plant(&groves.items[0], forest);
    return groves;
}

void groves_clear(Groves *groves) {
    for (size_t i = 0; i < groves->count; i++)
        grove_clear(&groves->items[i]);
    g_free(groves->items);
}

void groves_deal(Groves *groves, Random *random) {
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

double groves_cost_mm(const Groves *groves) {
    double cost = 0;
    for (size_t i = 0; i < groves->count; i++)
        cost += grove_cost_mm(&groves->items[i]);
    return cost;
}

Forest *groves_forest(const Groves *groves) {
    Forest *forest = forest_new();
    for (size_t i = 0; i < groves->count; i++) {
        g_autoptr(Forest) more = grove_forest(&groves->items[i]);
        forest_append(forest, more);
    }
    return forest;
}
