/* The tree is stored implicitly: the root of a range of nodes is the node in its middle. Each root counts the
 * points left in its range, so that a search can skip the subtrees that are empty. */
#include "layers/plane/nearest.h"

typedef struct NearestNode {
    Vec2 at;
    uint32_t point;
    uint32_t remaining; /* the points not yet taken in this node's subtree */
    bool splits_y, is_taken;
} NearestNode;

static double coordinate(Vec2 at, bool is_y) {
    return is_y ? at.y : at.x;
}

/* Quickselect: afterwards no node before `middle` is greater than that node, and none after it is less. */
static void select_median(NearestNode *nodes, int64_t low, int64_t high, int64_t middle, bool is_y) {
    while (low < high) {
        double pivot = coordinate(nodes[middle].at, is_y);
        int64_t i = low, j = high;
        while (i <= j) {
            while (coordinate(nodes[i].at, is_y) < pivot)
                i++;
            while (coordinate(nodes[j].at, is_y) > pivot)
                j--;
            if (i <= j) {
                NearestNode held = nodes[i];
                nodes[i++] = nodes[j];
                nodes[j--] = held;
            }
        }
        low = j < middle ? i : low;
        high = middle < i ? j : high;
    }
}

static void split(Nearest *tree, uint32_t from, uint32_t to) {
    if (from == to)
        return;
    Rect bounds = RECT_EMPTY;
    for (uint32_t i = from; i < to; i++)
        bounds = rect_with(bounds, tree->nodes[i].at);
    bool is_y = bounds.high.y - bounds.low.y > bounds.high.x - bounds.low.x;
    uint32_t middle = (from + to) / 2;
    select_median(tree->nodes, from, to - 1, middle, is_y);
    tree->nodes[middle].splits_y = is_y;
    tree->nodes[middle].remaining = to - from;
    tree->slots[tree->nodes[middle].point] = middle;
    split(tree, from, middle);
    split(tree, middle + 1, to);
}

Nearest nearest_make(const Vec2 *points, size_t count) {
    Nearest tree = {g_new(NearestNode, count + 1), g_new(uint32_t, count + 1), (uint32_t)count};
    for (uint32_t i = 0; i < tree.count; i++)
        tree.nodes[i] = (NearestNode){.at = points[i], .point = i};
    split(&tree, 0, tree.count);
    return tree;
}

void nearest_clear(Nearest *tree) {
    g_free(tree->nodes);
    g_free(tree->slots);
}

typedef struct {
    const NearestNode *nodes;
    Vec2 at;
    size_t wanted, count;
    uint32_t *found;
    double squares[NEAREST_MAX_COUNT]; /* the squared distances of the points found */
} Query;

static bool would_rank(const Query *query, double square) {
    return query->count < query->wanted || square < query->squares[query->count - 1];
}

static void rank(Query *query, uint32_t point, double square) {
    query->count += query->count < query->wanted;
    size_t slot = query->count - 1;
    for (; slot > 0 && query->squares[slot - 1] > square; slot--) {
        query->squares[slot] = query->squares[slot - 1];
        query->found[slot] = query->found[slot - 1];
    }
    query->squares[slot] = square;
    query->found[slot] = point;
}

static void search(Query *query, uint32_t from, uint32_t to) {
    uint32_t middle = (from + to) / 2;
    const NearestNode *node = &query->nodes[middle];
    if (from == to || node->remaining == 0)
        return;
    Vec2 offset = vec2_sub(query->at, node->at);
    double beyond = coordinate(offset, node->splits_y), square = vec2_dot(offset, offset);
    search(query, beyond < 0 ? from : middle + 1, beyond < 0 ? middle : to);
    if (!would_rank(query, squared(beyond)))
        return;
    if (!node->is_taken && would_rank(query, square))
        rank(query, node->point, square);
    search(query, beyond < 0 ? middle + 1 : from, beyond < 0 ? to : middle);
}

size_t nearest_find(const Nearest *tree, Vec2 at, size_t wanted, uint32_t *found) {
    g_assert(wanted > 0 && wanted <= NEAREST_MAX_COUNT);
    Query query = {.nodes = tree->nodes, .at = at, .wanted = wanted};
    query.found = found;
    search(&query, 0, tree->count);
    return query.count;
}

void nearest_take(Nearest *tree, uint32_t point) {
    uint32_t slot = tree->slots[point], from = 0, to = tree->count;
    tree->nodes[slot].is_taken = true;
    for (uint32_t middle = UINT32_MAX; middle != slot;) {
        middle = (from + to) / 2;
        tree->nodes[middle].remaining--;
        if (slot < middle)
            to = middle;
        else
            from = middle + 1;
    }
}

bool nearest_is_taken(const Nearest *tree, uint32_t point) {
    return tree->nodes[tree->slots[point]].is_taken;
}
