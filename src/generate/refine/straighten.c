/* The post-processing step of Vaissier et al., "Genetic-algorithm based framework for lattice support
 * structure optimization in additive manufacturing", 2019. Going down each path, it greedily takes the
 * longest shortcut that is clear. */
#include "generate/refine/straighten.h"

#include "base/list.h"

static bool is_bend(const Forest *forest, const uint32_t *beams_in, int32_t node) {
    return forest->nodes[node].kind == NODE_JOINT && beams_in[node] == 1;
}

Forest *straighten(const Forest *forest, const Obstacle *obstacle, const Control *control) {
    g_autofree uint32_t *beams_in = g_new0(uint32_t, forest->count + 1);
    for (size_t i = 0; i < forest->count; i++)
        if (forest->nodes[i].below != NO_NODE)
            beams_in[forest->nodes[i].below]++;

    g_autoptr(Forest) straight = forest_copy(forest);
    LIST(int32_t) path = {0};
    for (int32_t start = 0; start < (int32_t)forest->count && !control_cancelled(control); start++) {
        if (is_bend(forest, beams_in, start) || forest->nodes[start].below == NO_NODE)
            continue;
        path.count = 0;
        LIST_ADD(&path, start);
        for (int32_t node = start; node == start || is_bend(forest, beams_in, node);) {
            node = forest->nodes[node].below;
            LIST_ADD(&path, node);
        }
        for (size_t from = 0, to = 0; from + 1 < path.count; from = to) {
            TreeNode *top = &straight->nodes[path.items[from]];
            for (to = path.count - 1; to > from + 1; to--) {
                const TreeNode *bottom = &forest->nodes[path.items[to]];
                if (obstacle_admits_beam(obstacle, top->at, top->kind, bottom->at, bottom->kind))
                    break;
            }
            top->below = path.items[to];
        }
    }
    g_free(path.items);
    return forest_standing(straight);
}
