/* The local search that the method `tree` adds to the genetic algorithm. Each path is found with Dijkstra's
 * algorithm, from a node down to the rest of the solution or to a well. */
#include "generate/lattice/routing.h"

#include "base/ranking.h"
#include "base/sets.h"

/* The least noise on the costs. It breaks ties at random, so that equally cheap paths all get their turn. */
#define LEAST_NOISE 1e-4

typedef struct {
    uint32_t load;        /* how many arcs of the solution end here, plus one for a source */
    uint32_t search, via; /* the last search to reach the node, and the arc by which it came */
    float distance;
} Mark;

typedef struct {
    const Cluster *cluster;
    const uint8_t *allowed; /* NULL for every arc */
    Gene *genes;
    Mark *marks;
    Heap heap;
    uint32_t search, salt;
    float noise;
} Router;

void routing_shortest(const Cluster *cluster, Gene *genes) {
    g_autofree float *to_well = g_new0(float, cluster->switches.count);
    for (size_t node = cluster->switches.count; node-- > 0;) {
        const SwitchNode *choice = &cluster->switches.items[node];
        to_well[node] = INFINITY;
        for (Gene k = 0; k < choice->degree; k++) {
            float cost = choice->cost[k] + (choice->head[k] == WELL ? 0 : to_well[choice->head[k]]);
            if (cost < to_well[node]) {
                to_well[node] = cost;
                genes[node] = k;
            }
        }
    }
}

static Router router_make(const Cluster *cluster, Gene *genes, double noise, Random *random) {
    return (Router){.cluster = cluster,
                    .genes = genes,
                    .marks = g_new0(Mark, cluster->switches.count),
                    .salt = (uint32_t)random_bits(random),
                    .noise = (float)greater(noise, LEAST_NOISE)};
}

static void router_clear(Router *router) {
    g_free(router->marks);
    g_free(router->heap.items);
}

static float blurred_cost(const Router *router, uint32_t node, uint32_t k) {
    uint32_t hash = (node * LATTICE_DEGREE + k + router->salt) * 0x9e3779b1U;
    hash = (hash ^ hash >> 15) * 0x85ebca6bU;
    return router->cluster->switches.items[node].cost[k] *
           (1 + router->noise * (float)(hash >> 8) * 0x1p-24F);
}

static void lay_path(Router *router, uint32_t top) {
    uint32_t node = cluster_next(router->cluster, router->genes, top);
    while (node != WELL && router->marks[node].load++ == 0)
        node = cluster_next(router->cluster, router->genes, node);
}

/* Removes the path below `top` as far as no other source needs it, and returns the cost of what was removed.
 */
static float lift_path(Router *router, uint32_t top) {
    float cost = 0;
    uint32_t node = top;
    do {
        cost += blurred_cost(router, node, router->genes[node]);
        node = cluster_next(router->cluster, router->genes, node);
    } while (node != WELL && --router->marks[node].load == 0);
    return cost;
}

/* Sets the genes along the cheapest path from `top` to the solution or a well, if there is one that costs
 * less than `limit`. Arcs only lead down, so the path cannot run into the branch that stands on `top`. */
static void route(Router *router, uint32_t top, float limit) {
    uint32_t last_arc = WELL;
    router->search++;
    router->heap.count = 0;
    router->marks[top].distance = 0;
    heap_push(&router->heap, 0, top);
    while (router->heap.count && router->heap.items[0].key < limit) {
        Ranked nearest = heap_pop(&router->heap);
        uint32_t node = nearest.index;
        const SwitchNode *choice = &router->cluster->switches.items[node];
        for (uint32_t k = 0; k < choice->degree && nearest.key <= router->marks[node].distance; k++) {
            float distance = (float)nearest.key + blurred_cost(router, node, k);
            if (distance >= limit || (router->allowed && !(router->allowed[node] >> k & 1)))
                continue;
            Mark *head = choice->head[k] == WELL ? NULL : &router->marks[choice->head[k]];
            if (!head || head->load > 0) {
                limit = distance;
                last_arc = node * LATTICE_DEGREE + k;
            } else if (head->search != router->search || distance < head->distance) {
                *head = (Mark){0, router->search, node * LATTICE_DEGREE + k, distance};
                heap_push(&router->heap, distance, choice->head[k]);
            }
        }
    }
    for (uint32_t arc = last_arc; arc != WELL;) {
        uint32_t node = arc / LATTICE_DEGREE;
        router->genes[node] = arc % LATTICE_DEGREE;
        arc = node == top ? WELL : router->marks[node].via;
    }
}

void routing_construct(const Cluster *cluster, const uint8_t *tight, Gene *genes, Random *random,
                       const Control *control) {
    Router router = router_make(cluster, genes, 0.1, random);
    router.allowed = tight;
    Indices order = {0};
    for (size_t i = 0; i < cluster->sources.count; i++) {
        LIST_ADD(&order, cluster->sources.items[i]);
        router.marks[cluster->sources.items[i]].load = 1;
    }
    random_shuffle(random, order.items, order.count);
    for (size_t i = 0; i < order.count && !control_stopped(control); i++) {
        route(&router, order.items[i], INFINITY);
        lay_path(&router, order.items[i]);
    }
    g_free(order.items);
    router_clear(&router);
}

void routing_improve(const Cluster *cluster, Gene *genes, double noise, Random *random,
                     const Control *control) {
    Router router = router_make(cluster, genes, noise, random);
    for (size_t i = 0; i < cluster->sources.count; i++)
        router.marks[cluster->sources.items[i]].load = 1;
    for (size_t i = 0; i < cluster->sources.count; i++)
        lay_path(&router, cluster->sources.items[i]);
    Indices tops = {0};
    for (uint32_t node = 0; node < cluster->switches.count; node++)
        if (router.marks[node].load > 1 ||
            (router.marks[node].load && cluster->switches.items[node].is_source))
            LIST_ADD(&tops, node);
    random_shuffle(random, tops.items, tops.count);
    for (size_t i = 0; i < tops.count && !control_stopped(control); i++) {
        uint32_t top = tops.items[i];
        if (router.marks[top].load == 0)
            continue;
        route(&router, top, lift_path(&router, top));
        lay_path(&router, top);
    }
    g_free(tops.items);
    router_clear(&router);
}

void routing_take_better(const Cluster *cluster, Gene *genes, const Gene *other) {
    size_t count = cluster->switches.count;
    const Gene *trees[2] = {genes, other};
    g_autofree bool *used = g_new0(bool, 2 * count);
    g_autofree uint32_t *piece = sets_new(count);
    g_autofree double *saving = g_new0(double, count);
    Indices nodes = {0};
    cluster_cost(cluster, genes, used);
    cluster_cost(cluster, other, used + count);
    for (uint32_t node = 0; node < count; node++)
        if (used[node] || used[count + node])
            LIST_ADD(&nodes, node);

    /* A node that both solutions use leads to a well whichever side it takes, so it separates the pieces. */
    for (size_t i = 0; i < 2 * nodes.count; i++) {
        uint32_t node = nodes.items[i / 2], head = cluster_next(cluster, trees[i % 2], node);
        if (used[i % 2 * count + node] && head != WELL && used[head] != used[count + head])
            sets_join(piece, node, head);
    }
    for (size_t i = 0; i < nodes.count; i++) {
        uint32_t node = nodes.items[i];
        const float *cost = cluster->switches.items[node].cost;
        saving[sets_find(piece, node)] +=
            (used[node] ? cost[genes[node]] : 0.0) - (used[count + node] ? cost[other[node]] : 0.0);
    }
    for (size_t i = 0; i < nodes.count; i++) {
        uint32_t node = nodes.items[i];
        if (used[count + node] && saving[sets_find(piece, node)] > ROUNDING_MM)
            genes[node] = other[node];
    }
    g_free(nodes.items);
}
