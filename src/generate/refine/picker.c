#include "generate/refine/picker.h"

#include "base/ranking.h"

/* The chances, in sixteenths, that a pick goes on down to a joint that is above the branch's height, or below
 * it. */
enum {
    DESCENT_ABOVE = 13,
    DESCENT_BELOW = 6
};

static void keep_if_near(double distances[PICKER_NEIGHBOURS], int32_t nearest[PICKER_NEIGHBOURS],
                         double distance, int32_t tip) {
    if (distance >= distances[PICKER_NEIGHBOURS - 1])
        return;
    int k = PICKER_NEIGHBOURS - 1;
    for (; k > 0 && distances[k - 1] > distance; k--) {
        distances[k] = distances[k - 1];
        nearest[k] = nearest[k - 1];
    }
    distances[k] = distance;
    nearest[k] = tip;
}

/* `tips` is sorted by x, so the search can end on each side where x alone is too far. */
static void find_nearest(const Vec3 *places, const Ranked *tips, size_t count, size_t own,
                         int32_t nearest[PICKER_NEIGHBOURS]) {
    double distances[PICKER_NEIGHBOURS];
    for (size_t k = 0; k < PICKER_NEIGHBOURS; k++) {
        nearest[k] = (int32_t)tips[(own + 1 + k) % count].index; /* in case there are too few tips */
        distances[k] = INFINITY;
    }
    for (size_t apart = 1, open = 1; open > 0; apart++) {
        const size_t sides[] = {own - apart, own + apart};
        open = 0;
        for (size_t k = 0; k < 2; k++) {
            if (sides[k] >= count ||
                squared(places[sides[k]].x - places[own].x) >= distances[PICKER_NEIGHBOURS - 1])
                continue;
            keep_if_near(distances, nearest, vec_distance_squared(places[own], places[sides[k]]),
                         (int32_t)tips[sides[k]].index);
            open++;
        }
    }
}

Picker picker_make(const Partition *partition, Random random) {
    LIST(Ranked) tips = {0};
    for (uint32_t i = 0; i < partition->nodes.count; i++)
        if (partition->nodes.items[i].kind == NODE_TIP)
            LIST_ADD(&tips, (Ranked){partition->nodes.items[i].at.x, i});
    ranked_sort(tips.items, tips.count);
    g_autofree Vec3 *places = g_new(Vec3, tips.count + 1);
    for (size_t i = 0; i < tips.count; i++)
        places[i] = partition->nodes.items[tips.items[i].index].at;
    Picker picker = {partition, random, tips.count,
                     g_malloc0_n(partition->nodes.count + 1, sizeof *picker.neighbours)};
    for (size_t i = 0; i < tips.count; i++)
        find_nearest(places, tips.items, tips.count, i, picker.neighbours[tips.items[i].index]);
    g_free(tips.items);
    return picker;
}

void picker_clear(Picker *picker) {
    g_free(picker->neighbours);
}

int32_t picker_node_near(Picker *picker, int32_t branch) {
    const PartitionNode *nodes = picker->partition->nodes.items;
    int32_t index = branch;
    for (uint64_t bits = random_bits(&picker->random); nodes[index].kind != NODE_TIP;
         bits = bits >> 1 | bits << 63)
        index = nodes[index].child[nodes[index].child[1] != NO_NODE && (bits & 1)];
    /* A single tip favours its nearest neighbours. A larger branch does not, since the nearest tips are
     * mostly its own. */
    double share = random_unit(&picker->random);
    index = picker->neighbours[index][(int)(PICKER_NEIGHBOURS * share * (index == branch ? share : 1))];
    double level = nodes[branch].at.z - picker->partition->obstacle->rules.clear_mm;
    for (uint64_t bits = random_bits(&picker->random);; bits = bits >> 4 | bits << 60) {
        const PartitionNode *below = &nodes[nodes[index].parent];
        if (partition_node_is_foot(below) ||
            (bits & 15) >= (below->at.z > level ? DESCENT_ABOVE : DESCENT_BELOW))
            return index;
        index = nodes[index].parent;
    }
}
