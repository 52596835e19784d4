#include "generate/forest.h"

static void forest_clear(Forest *forest) {
    g_free(forest->nodes);
}

DEFINE_SHARED(Forest, forest, forest_clear)

Forest *forest_new(void) {
    return g_atomic_rc_box_new0(Forest);
}

Forest *forest_copy(const Forest *forest) {
    Forest *copy = forest_new();
    forest_append(copy, forest);
    return copy;
}

int32_t forest_add(Forest *forest, TreeNode node) {
    if (forest->count == forest->capacity) {
        forest->capacity = 2 * forest->capacity + 16;
        forest->nodes = g_renew(TreeNode, forest->nodes, forest->capacity);
    }
    forest->nodes[forest->count] = node;
    return (int32_t)forest->count++;
}

void forest_append(Forest *forest, const Forest *more) {
    int32_t shift = (int32_t)forest->count;
    for (size_t i = 0; i < more->count; i++) {
        TreeNode node = more->nodes[i];
        if (node.below != NO_NODE)
            node.below += shift;

        forest_add(forest, node);
    }
}

size_t forest_count(const Forest *forest, NodeKind kind) {
    size_t count = 0;
    for (size_t i = 0; i < forest->count; i++)
        count += forest->nodes[i].kind == kind;
    return count;
}

double forest_length_mm(const Forest *forest) {
    double length = 0;
    for (size_t i = 0; i < forest->count; i++) {
        const TreeNode *node = &forest->nodes[i];
        if (node->below != NO_NODE)
            length += vec_distance(node->at, forest->nodes[node->below].at);
    }
    return length;
}

Forest *forest_standing(const Forest *forest) {
    Forest *standing = forest_new();
    g_autofree int32_t *added_as =
        g_new0(int32_t, forest->count + 1); /* each node's new index plus one, or 0 */
    for (int32_t tip = 0; tip < (int32_t)forest->count; tip++) {
        if (forest->nodes[tip].kind != NODE_TIP || forest->nodes[tip].below == NO_NODE)
            continue;
        for (int32_t node = tip; node != NO_NODE && !added_as[node]; node = forest->nodes[node].below)
            added_as[node] = forest_add(standing, forest->nodes[node]) + 1;
    }
    for (size_t i = 0; i < standing->count; i++)
        if (standing->nodes[i].below != NO_NODE)
            standing->nodes[i].below = added_as[standing->nodes[i].below] - 1;
    return standing;
}

Supports *forest_supports(const Forest *forest, double beam_radius_mm) {
    Supports *supports = supports_new();
    for (size_t i = 0; i < forest->count; i++) {
        const TreeNode *node = &forest->nodes[i];
        supports_add_node(supports, (Node){node->at, node->normal, node->contact, node->kind});
    }
    for (int32_t i = 0; i < (int32_t)forest->count; i++)
        if (forest->nodes[i].below != NO_NODE)
            supports_add_beam(supports, i, forest->nodes[i].below, beam_radius_mm);
    return supports;
}
