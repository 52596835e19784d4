/* Pre-optimization, clustering and a lower bound for the pruning of a lattice.
 *
 * Pre-optimization follows Vaissier et al., "Genetic-algorithm based framework for lattice support structure
 * optimization in additive manufacturing", 2019. The clusters are the connected components of what it leaves.
 * The bound follows Wong, "A dual ascent approach for Steiner tree problems on a directed graph", 1984. */
#include "generate/lattice/cluster.h"

#include "base/ranking.h"
#include "base/sets.h"

typedef enum {
    UNREACHED,
    OPTIONAL,
    SOURCE,
    FIXED
} Role;

/* Returns the beam that a node must take, or UNDECIDED. A node has no choice if it has only one beam, or if
 * its cheapest beam ends at a well. */
static Gene decide(const Lattice *lattice, uint32_t index) {
    const LatticeNode *node = &lattice->nodes.items[index];
    int cheapest = 0;
    double least = INFINITY;
    for (int k = 0; k < node->degree; k++) {
        double cost = lattice_cost(lattice, index, k);
        if (cost < least) {
            least = cost;
            cheapest = k;
        }
    }
    return node->degree == 1 || lattice->nodes.items[node->below[cheapest]].degree == 0 ? (Gene)cheapest
                                                                                        : UNDECIDED;
}

/* Returns a Role for each node. A source with no choice is fixed, and the node below it becomes a source in
 * its place. */
static uint8_t *assign_roles(const Lattice *lattice, Problem *problem) {
    uint8_t *roles = g_new0(uint8_t, lattice->nodes.count + 1);
    for (uint32_t i = 0; i < lattice->nodes.count; i++) {
        const LatticeNode *node = &lattice->nodes.items[i];
        problem->decided[i] = UNDECIDED;
        if (node->kind == NODE_TIP)
            roles[i] = SOURCE;
        if (node->degree == 0)
            roles[i] = FIXED;
        if (node->degree == 0 || roles[i] == UNREACHED)
            continue;
        Gene only = problem->decided[i] = decide(lattice, i);
        if (roles[i] == SOURCE && only != UNDECIDED) {
            roles[i] = FIXED;
            problem->fixed_cost += lattice_cost(lattice, i, only);
        }
        for (int k = 0; k < node->degree; k++)
            if (only == UNDECIDED || only == k)
                roles[node->below[k]] = MAX(roles[node->below[k]], roles[i] == FIXED ? SOURCE : OPTIONAL);
    }
    return roles;
}

static bool is_switch(uint8_t role) {
    return role == OPTIONAL || role == SOURCE;
}

static uint32_t *join_clusters(const Lattice *lattice, const Problem *problem, const uint8_t *roles) {
    uint32_t *sets = sets_new(lattice->nodes.count);
    for (uint32_t i = 0; i < lattice->nodes.count; i++) {
        const LatticeNode *node = &lattice->nodes.items[i];
        for (int k = 0; k < node->degree && is_switch(roles[i]); k++)
            if ((problem->decided[i] == UNDECIDED || problem->decided[i] == k) &&
                is_switch(roles[node->below[k]]))
                sets_join(sets, i, node->below[k]);
    }
    sets_flatten(sets, lattice->nodes.count);
    return sets;
}

static void fill_switches(Cluster *cluster, const Lattice *lattice, const Gene *decided, const uint8_t *roles,
                          const uint32_t *local) {
    for (uint32_t i = 0; i < cluster->nodes.count; i++) {
        uint32_t index = cluster->nodes.items[i];
        const LatticeNode *node = &lattice->nodes.items[index];
        SwitchNode added = {.is_source = roles[index] == SOURCE};
        for (int k = 0; k < node->degree; k++) {
            if (decided[index] != UNDECIDED && decided[index] != k)
                continue;
            /* A fixed node leads down in every solution, so it serves as a well. */
            added.head[added.degree] = is_switch(roles[node->below[k]]) ? local[node->below[k]] : WELL;
            added.cost[added.degree++] = (float)lattice_cost(lattice, index, k);
        }
        LIST_ADD(&cluster->switches, added);
        if (added.is_source)
            LIST_ADD(&cluster->sources, i);
    }
}

Problem problem_make(const Lattice *lattice, bool in_clusters) {
    Problem problem = {.decided = g_new0(Gene, lattice->nodes.count + 1)};
    g_autofree uint8_t *roles = assign_roles(lattice, &problem);
    g_autofree uint32_t *cluster_of = join_clusters(lattice, &problem, roles);
    g_autofree uint32_t *local = g_new0(uint32_t, lattice->nodes.count + 1);
    LIST(Cluster) found = {0};
    for (uint32_t i = 0; i < lattice->nodes.count; i++) {
        if (!is_switch(roles[i]))
            continue;
        if (!in_clusters && found.count) {
            cluster_of[i] = 0;
        } else if (cluster_of[i] == i) {
            cluster_of[i] = (uint32_t)found.count;
            LIST_ADD(&found, (Cluster){0});
        } else {
            cluster_of[i] = cluster_of[cluster_of[i]];
        }
        g_assert(cluster_of[i] < found.count);
        local[i] = (uint32_t)found.items[cluster_of[i]].nodes.count;
        LIST_ADD(&found.items[cluster_of[i]].nodes, i);
    }
    g_autofree Ranked *order = g_new0(Ranked, found.count + 1);
    for (uint32_t i = 0; i < found.count; i++) {
        fill_switches(&found.items[i], lattice, problem.decided, roles, local);
        order[i] = (Ranked){-(double)found.items[i].nodes.count, i};
    }
    ranked_sort(order, found.count);
    for (size_t i = 0; i < found.count; i++)
        LIST_ADD(&problem.clusters, found.items[order[i].index]);
    g_free(found.items);
    return problem;
}

void problem_clear(Problem *problem) {
    for (size_t i = 0; i < problem->clusters.count; i++) {
        g_free(problem->clusters.items[i].switches.items);
        g_free(problem->clusters.items[i].sources.items);
        g_free(problem->clusters.items[i].nodes.items);
    }
    g_free(problem->clusters.items);
    g_free(problem->decided);
}

double cluster_cost(const Cluster *cluster, const Gene *genes, bool *used) {
    double cost = 0;
    for (size_t i = 0; i < cluster->sources.count; i++) {
        for (uint32_t node = cluster->sources.items[i]; node != WELL && !used[node];
             node = cluster_next(cluster, genes, node)) {
            used[node] = true;
            cost += cluster->switches.items[node].cost[genes[node]];
        }
    }
    return cost;
}

/* Dual ascent. Every solution must leave the set of nodes that a source reaches along arcs with no cost left.
 * The arcs out of that set form a cut, and the least cost left on any of them can be added to the bound and
 * subtracted from them all. Small cuts go first, since they use up the fewest arcs. */

/* An arc with no more than this left of its cost is free. */
#define USED_UP_MM 1e-9

/* A source keeps its turn until its cut is larger than the smallest waiting cut by this factor. */
#define LEEWAY 1.25

/* After this many steps for each switch node, every source finishes in a single turn. That gives a looser
 * bound, but quickly. */
#define PATIENCE 150

typedef struct {
    const Cluster *cluster;
    double *left; /* of each arc's cost */
    uint32_t *seen_in, turn;
    uint32_t *reached_from;
    bool *grounded;
    Indices open, cut;
    size_t steps;
    double patient_steps;
} Ascent;

static uint32_t head_of(const Ascent *ascent, uint32_t arc) {
    return ascent->cluster->switches.items[arc / LATTICE_DEGREE].head[arc % LATTICE_DEGREE];
}

static bool is_inside(const Ascent *ascent, uint32_t node) {
    return node != WELL && ascent->seen_in[node] == ascent->turn;
}

/* Adds the head of a free arc to the set. Returns true if the source has reached a well, another source or a
 * node that leads to one, and so needs no more turns. */
static bool cross(Ascent *ascent, uint32_t arc) {
    uint32_t tail = arc / LATTICE_DEGREE, head = head_of(ascent, arc);
    if (head == WELL || ascent->grounded[head] || ascent->cluster->switches.items[head].is_source) {
        for (uint32_t node = tail; node != WELL; node = ascent->reached_from[node])
            ascent->grounded[node] = true;
        return true;
    }
    if (!is_inside(ascent, head)) {
        ascent->seen_in[head] = ascent->turn;
        ascent->reached_from[head] = tail;
        LIST_ADD(&ascent->open, head);
    }
    return false;
}

static bool explore(Ascent *ascent) {
    while (ascent->open.count) {
        uint32_t node = ascent->open.items[--ascent->open.count];
        ascent->steps++;
        for (uint32_t k = 0; k < ascent->cluster->switches.items[node].degree; k++) {
            uint32_t arc = node * LATTICE_DEGREE + k;
            if (ascent->left[arc] > USED_UP_MM)
                LIST_ADD(&ascent->cut, arc);
            else if (cross(ascent, arc))
                return true;
        }
    }
    return false;
}

/* Drops the arcs that no longer leave the set, and returns the least cost of the others. */
static double trim_cut(Ascent *ascent) {
    size_t kept = 0;
    double least = INFINITY;
    for (size_t i = 0; i < ascent->cut.count; i++) {
        uint32_t arc = ascent->cut.items[i];
        if (!is_inside(ascent, head_of(ascent, arc))) {
            ascent->cut.items[kept++] = arc;
            least = lesser(least, ascent->left[arc]);
        }
    }
    ascent->steps += ascent->cut.count / LATTICE_DEGREE;
    ascent->cut.count = kept;
    return least;
}

/* Raises the bound for one source until it is done or must wait again. Returns the gain. */
static double take_turn(Ascent *ascent, uint32_t source, Heap *waiting) {
    ascent->seen_in[source] = ++ascent->turn;
    ascent->reached_from[source] = WELL;
    ascent->open.count = ascent->cut.count = 0;
    LIST_ADD(&ascent->open, source);
    double gain = 0;
    for (bool done = false; !done && !explore(ascent);) {
        double least = trim_cut(ascent), size = (double)ascent->cut.count;
        if (waiting->count && size > LEEWAY * waiting->items[0].key &&
            (double)ascent->steps < ascent->patient_steps) {
            heap_push(waiting, size, source);
            break;
        }
        gain += least;
        for (size_t i = 0; i < ascent->cut.count; i++)
            if ((ascent->left[ascent->cut.items[i]] -= least) <= USED_UP_MM)
                done |= cross(ascent, ascent->cut.items[i]);
    }
    return gain;
}

double cluster_lower_bound(const Cluster *cluster, uint8_t *tight, double work, const Control *control) {
    size_t count = cluster->switches.count;
    g_autofree double *left = g_new0(double, count *LATTICE_DEGREE);
    g_autofree uint32_t *seen_in = g_new0(uint32_t, count), *reached_from = g_new0(uint32_t, count);
    g_autofree bool *grounded = g_new0(bool, count);
    Ascent ascent = {.cluster = cluster,
                     .left = left,
                     .seen_in = seen_in,
                     .reached_from = reached_from,
                     .grounded = grounded,
                     .patient_steps = PATIENCE * work * (double)count};
    for (size_t arc = 0; arc < count * LATTICE_DEGREE; arc++)
        left[arc] = cluster->switches.items[arc / LATTICE_DEGREE].cost[arc % LATTICE_DEGREE];

    Heap waiting = {0};
    for (size_t i = 0; i < cluster->sources.count; i++)
        heap_push(&waiting, cluster->switches.items[cluster->sources.items[i]].degree,
                  cluster->sources.items[i]);
    double bound = 0;
    while (waiting.count && !control_stopped(control))
        bound += take_turn(&ascent, heap_pop(&waiting).index, &waiting);

    for (size_t node = 0; node < count; node++) {
        tight[node] = 0;
        for (int k = 0; k < cluster->switches.items[node].degree; k++)
            tight[node] |= (left[node * LATTICE_DEGREE + k] <= USED_UP_MM) << k;
    }
    g_free(waiting.items);
    g_free(ascent.open.items);
    g_free(ascent.cut.items);
    return bound;
}
