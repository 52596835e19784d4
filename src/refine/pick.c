#include "refine/pick.h"

#define LONG_BEAM_CHANCE 0.2

/* The chances, in sixteenths, of going on down to a joint above the branch's height, and below it. */
enum {
    DESCENT_ABOVE = 13,
    DESCENT_BELOW = 6,
    LONG_BEAM_DRAWS = 8
};

static void find_nearest(const Twig *twigs, const Indices *tips, size_t own, int32_t nearest[NEIGHBOURS]) {
    double distances[NEIGHBOURS];
    for (int k = 0; k < NEIGHBOURS; k++) {
        nearest[k] = (int32_t)tips->items[(own + 1 + k) % tips->count]; /* if there are too few */
        distances[k] = INFINITY;
    }
    for (size_t other = 0; other < tips->count; other++) {
        double distance = vec_distance_squared(twigs[tips->items[own]].at, twigs[tips->items[other]].at);
        if (distance >= distances[NEIGHBOURS - 1] || other == own)
            continue;
        int k = NEIGHBOURS - 1;
        for (; k > 0 && distances[k - 1] > distance; k--) {
            distances[k] = distances[k - 1];
            nearest[k] = nearest[k - 1];
        }
        distances[k] = distance;
        nearest[k] = (int32_t)tips->items[other];
    }
}

Picker picker_make(const Grove *grove, Random random) {
    Indices tips = {0};
    for (uint32_t i = 0; i < grove->twigs.count; i++)
        if (grove->twigs.items[i].kind == NODE_TIP)
            LIST_ADD(&tips, i);
    Picker picker = {grove, random, tips.count,
                     g_malloc0_n(grove->twigs.count + 1, sizeof *picker.neighbours)};
    for (size_t i = 0; i < tips.count; i++)
        find_nearest(grove->twigs.items, &tips, i, picker.neighbours[tips.items[i]]);
    g_free(tips.items);
    return picker;
}

void picker_clear(Picker *picker) {
    g_free(picker->neighbours);
}

static int32_t any_twig(Picker *picker) {
    for (;;) {
        int32_t index = (int32_t)random_below(&picker->random, (uint32_t)picker->grove->twigs.count);
        if (!picker->grove->twigs.items[index].is_spare)
            return index;
    }
}

static double beam_length_squared(const Twig *twigs, int32_t index) {
    const Twig *twig = &twigs[index];
    return vec_distance_squared(twig->at, twigs[twig_is_foot(twig) ? twig->child[0] : twig->parent].at);
}

int32_t pick_twig(Picker *picker) {
    const Twig *twigs = picker->grove->twigs.items;
    int32_t index = any_twig(picker);
    for (int draws = random_chance(&picker->random, LONG_BEAM_CHANCE) ? LONG_BEAM_DRAWS : 0; draws > 0;
         draws--) {
        int32_t other = any_twig(picker);
        index = beam_length_squared(twigs, other) > beam_length_squared(twigs, index) ? other : index;
    }
    return index;
}

int32_t pick_twig_near(Picker *picker, int32_t branch) {
    const Twig *twigs = picker->grove->twigs.items;
    int32_t index = branch;
    for (uint64_t bits = random_bits(&picker->random); twigs[index].kind != NODE_TIP;
         bits = bits >> 1 | bits << 63)
        index = twigs[index].child[twigs[index].child[1] != NO_NODE && (bits & 1)];
    /* A tip favours its nearest neighbours; those of a larger branch are mostly its own. */
    double share = random_unit(&picker->random);
    index = picker->neighbours[index][(int)(NEIGHBOURS * share * (index == branch ? share : 1))];
    double level = twigs[branch].at.z - picker->grove->obstacle->rules.clear_mm;
    for (uint64_t bits = random_bits(&picker->random);; bits = bits >> 4 | bits << 60) {
        const Twig *below = &twigs[twigs[index].parent];
        if (twig_is_foot(below) || (bits & 15) >= (below->at.z > level ? DESCENT_ABOVE : DESCENT_BELOW))
            return index;
        index = twigs[index].parent;
    }
}
