/* Every tree must leave the set of switches that a source reaches for free. So the cheapest arc out
 * of that set can be charged to the bound and taken off all of them. Small cuts go first, since
 * they use up the fewest arcs. */
#include "evolve/ascent.h"

#include "base/ranking.h"

#define USED_UP 1e-9

/* A source keeps its turn until its cut is this much larger than the next one's. */
#define LEEWAY 1.25

/* Steps for each switch, after which sources stop taking turns: the bound is then looser but quick. */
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

/* Takes in the head of a free arc. True if the source now needs no more turns of its own. */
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
            if (ascent->left[arc] > USED_UP)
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
            if ((ascent->left[ascent->cut.items[i]] -= least) <= USED_UP)
                done |= cross(ascent, ascent->cut.items[i]);
    }
    return gain;
}

double ascent_bound(const Cluster *cluster, uint8_t *tight, double work, const Control *control) {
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
            tight[node] |= (left[node * LATTICE_DEGREE + k] <= USED_UP) << k;
    }
    g_free(waiting.items);
    g_free(ascent.open.items);
    g_free(ascent.cut.items);
    return bound;
}
