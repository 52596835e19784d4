/* Shortens a tour with a small genetic algorithm in which local search improves every child.
 *
 * A route is stored as a sequence of ends. Two dummy ends, one at each end of the sequence, are at no
 * distance from anything, which lets the tour start and end anywhere. The ends at positions 2 k and 2 k + 1
 * are linked by a jump, so every end has exactly one mate.
 *
 * Local search uses Lin and Kernighan's sequential exchanges, of two or three links. Crossover uses the
 * AB-cycles of Nagata and Kobayashi's edge assembly crossover. */
#include "layers/toolpaths/tour.h"

#include "layers/plane/nearest.h"

enum {
    ROUTE_NEIGHBOURS = 8
};

/* What the routes of one problem share. */
typedef struct {
    const Vec2 *ends;
    uint32_t end_count;   /* not counting the two dummy ends */
    uint32_t *neighbours; /* ROUTE_NEIGHBOURS for each end, the nearest first; short lists repeat the last */
    uint32_t *scratch;
    Indices pending; /* the ends whose link has changed since the last route_improve */
    bool *is_pending;
} Problem;

typedef struct {
    Problem *problem;
    uint32_t *sequence, *positions; /* the ends in order, and each end's index among them */
    double jumps_mm;
} Route;

static void problem_clear(Problem *problem) {
    g_free(problem->neighbours);
    g_free(problem->scratch);
    g_free(problem->pending.items);
    g_free(problem->is_pending);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Problem, problem_clear)

enum {
    ROUTE_POPULATION = 3,
    ITEMS_PER_MUTATION = 16,
};

static const int generations[] = {[EFFORT_QUICK] = 2, [EFFORT_NORMAL] = 6, [EFFORT_THOROUGH] = 30};

/* Sorts the routes, the shortest first. */
static void rank_population(Route *population) {
    for (int i = 1; i < ROUTE_POPULATION; i++) {
        for (int k = i; k > 0 && population[k].jumps_mm < population[k - 1].jumps_mm; k--) {
            Route held = population[k];
            population[k] = population[k - 1];
            population[k - 1] = held;
        }
    }
}

static Route route_copy(const Route *route) {
    size_t size = (route->problem->end_count + 2) * sizeof *route->sequence;
    return (Route){route->problem, g_memdup2(route->sequence, size), g_memdup2(route->positions, size),
                   route->jumps_mm};
}

static void route_clear(Route *route) {
    g_free(route->sequence);
    g_free(route->positions);
}

/* Every change to a route is an exchange of links along a cycle of ends t: the links t0-t1, t2-t3, ... are
 * replaced by t1-t2, t3-t4, ... and one from the last end to t0. */

enum {
    SEARCHED_LINKS = 3,
    MAX_CYCLE = 128,
    MAX_SPAN = 32768, /* positions that one exchange may rewrite; keeps the work linear */
    MAX_MUTATED_RUN = 8,
};

static double jump_mm(const Problem *problem, uint32_t a, uint32_t b) {
    return MAX(a, b) < problem->end_count ? vec2_distance(problem->ends[a], problem->ends[b]) : 0;
}

static uint32_t mate(const Route *route, uint32_t end) {
    return route->sequence[route->positions[end] ^ 1];
}

/* A smaller gain may be mere rounding, and accepting it could loop for ever. */
#define LEAST_GAIN_MM 1e-7

static void make_pending(Problem *problem, uint32_t end) {
    if (!problem->is_pending[end])
        LIST_ADD(&problem->pending, end);
    problem->is_pending[end] = true;
}

static double gain_mm(const Route *route, const uint32_t *cycle, size_t count) {
    double gain = 0;
    for (size_t i = 0; i < count; i += 2)
        gain += jump_mm(route->problem, cycle[i], cycle[i + 1]) -
                jump_mm(route->problem, cycle[i + 1], cycle[(i + 2) % count]);
    return gain;
}

/* The positions of a cycle's ends in ascending order, and the partner that the new links give each. These
 * cuts divide the sequence into runs, each from an odd-numbered cut to the next cut. */
typedef struct {
    uint32_t positions[MAX_CYCLE];
    uint8_t partners[MAX_CYCLE];
} Cuts;

static void sort_cuts(const Route *route, const uint32_t *cycle, size_t count, Cuts *cuts) {
    uint8_t ranks[MAX_CYCLE] = {0};
    for (size_t i = 0; i < count; i++) {
        for (size_t other = 0; other < count; other++)
            ranks[i] += route->positions[cycle[other]] < route->positions[cycle[i]];
        cuts->positions[ranks[i]] = route->positions[cycle[i]];
    }
    for (size_t i = 1; i < count; i += 2) {
        cuts->partners[ranks[i]] = ranks[(i + 1) % count];
        cuts->partners[ranks[(i + 1) % count]] = ranks[i];
    }
}

static size_t far_cut(size_t cut) {
    return cut % 2 ? cut + 1 : cut - 1;
}

/* Applies an exchange. Returns false, and changes nothing, if it would split the route or rewrite too much of
 * it. */
static bool exchange(Route *route, const uint32_t *cycle, size_t count) {
    Cuts cuts = {0};
    sort_cuts(route, cycle, count, &cuts);
    size_t runs = 0, length = 0;
    for (size_t cut = cuts.partners[0]; cut != count - 1; cut = cuts.partners[far_cut(cut)])
        runs++;
    if (runs != count / 2 - 1 || cuts.positions[count - 1] - cuts.positions[0] > MAX_SPAN)
        return false;

    route->jumps_mm -= gain_mm(route, cycle, count);
    uint32_t *rewritten = route->problem->scratch;
    for (size_t cut = cuts.partners[0]; cut != count - 1; cut = cuts.partners[far_cut(cut)]) {
        int64_t step = cut % 2 ? 1 : -1, past = cuts.positions[far_cut(cut)] + step;
        for (int64_t position = cuts.positions[cut]; position != past; position += step)
            rewritten[length++] = route->sequence[position];
    }
    for (uint32_t i = 0, position = cuts.positions[0] + 1; i < length; i++, position++) {
        route->sequence[position] = rewritten[i];
        route->positions[rewritten[i]] = position;
    }
    for (size_t i = 0; i < count; i++)
        make_pending(route->problem, cycle[i]);
    return true;
}

static bool is_in_cycle(const uint32_t *cycle, size_t count, uint32_t end) {
    for (size_t i = 0; i < count; i++)
        if (cycle[i] == end)
            return true;
    return false;
}

/* Searches depth first for a way to extend the cycle into an exchange that shortens the route, and applies
 * the first it finds. `gain` is that of the cycle so far, without the link that would close it. */
static bool extend(Route *route, uint32_t *cycle, size_t count, double gain) {
    const Problem *problem = route->problem;
    uint32_t last = cycle[count - 1];
    if (count > 2 && gain - jump_mm(problem, last, cycle[0]) > LEAST_GAIN_MM && exchange(route, cycle, count))
        return true;
    if (count / 2 == SEARCHED_LINKS || last >= problem->end_count)
        return false;
    /* The first new link may also go to a dummy end, which moves the tour's start or end. */
    for (int i = count == 2 ? -2 : 0; i < ROUTE_NEIGHBOURS; i++) {
        uint32_t next = i < 0 ? problem->end_count + (uint32_t)(i + 2)
                              : problem->neighbours[(size_t)last * ROUTE_NEIGHBOURS + (size_t)i];
        double left = gain - jump_mm(problem, last, next);
        if (left <= LEAST_GAIN_MM)
            break;
        cycle[count] = next;
        cycle[count + 1] = mate(route, next);
        if (!is_in_cycle(cycle, count, next) &&
            extend(route, cycle, count + 2, left + jump_mm(problem, next, cycle[count + 1])))
            return true;
    }
    return false;
}

/* Local search: applies exchanges at the pending ends until none shortens the route. */
static void route_improve(Route *route) {
    Problem *problem = route->problem;
    while (problem->pending.count) {
        uint32_t end = problem->pending.items[--problem->pending.count];
        problem->is_pending[end] = false;
        uint32_t cycle[2 * SEARCHED_LINKS] = {mate(route, end), end};
        extend(route, cycle, 2, jump_mm(problem, cycle[0], end));
    }
}

/* Swaps two short, adjacent runs at a random position. */
static void route_mutate(Route *route, Random *random) {
    uint32_t count = route->problem->end_count / 2;
    size_t first = random_below(random, count - 1);
    size_t second = first + 1 + random_below(random, MIN(MAX_MUTATED_RUN, count - 1 - first));
    size_t third = second + 1 + random_below(random, MIN(MAX_MUTATED_RUN, count - second));
    const uint32_t *sequence = route->sequence;
    uint32_t cycle[] = {sequence[2 * first + 1], sequence[2 * first],     sequence[2 * second + 1],
                        sequence[2 * second],    sequence[2 * third + 1], sequence[2 * third]};
    exchange(route, cycle, G_N_ELEMENTS(cycle));
}

/* Crossover. The links that two routes do not share form cycles that alternate between the routes. This
 * adopts each such cycle that shortens `route` and leaves it in one piece. */
static void route_inherit(Route *route, const Route *other) {
    uint32_t end_count = route->problem->end_count + 2;
    g_autofree bool *is_seen = g_new0(bool, end_count);
    for (uint32_t first = 0; first < end_count; first++) {
        uint32_t cycle[MAX_CYCLE];
        size_t count = 0;
        for (uint32_t end = first; !is_seen[end]; end = mate(other, mate(route, end)), count += 2) {
            is_seen[end] = is_seen[mate(route, end)] = true;
            cycle[count % MAX_CYCLE] = end;
            cycle[count % MAX_CYCLE + 1] = mate(route, end);
        }
        if (count > 2 && count <= MAX_CYCLE && gain_mm(route, cycle, count) > LEAST_GAIN_MM)
            exchange(route, cycle, count);
    }
}

/* One generation. The best route is crossed with a mutant of a random route. If the child beats the best, it
 * replaces the worst. */
static void breed(Route *population, Random *random) {
    Route mutant = route_copy(&population[random_below(random, ROUTE_POPULATION)]);
    for (uint32_t i = 0; i <= mutant.problem->end_count / 2 / ITEMS_PER_MUTATION; i++)
        route_mutate(&mutant, random);
    route_improve(&mutant);

    bool is_better = mutant.jumps_mm < population[0].jumps_mm;
    Route child = route_copy(is_better ? &mutant : &population[0]);
    route_inherit(&child, is_better ? &population[0] : &mutant);
    route_improve(&child);
    route_clear(&mutant);
    if (child.jumps_mm < population[0].jumps_mm) {
        route_clear(&population[ROUTE_POPULATION - 1]);
        population[ROUTE_POPULATION - 1] = child;
        rank_population(population);
    } else {
        route_clear(&child);
    }
}

/* Needs at least two items. */
static Problem problem_make(const Vec2 *ends, size_t count) {
    size_t end_count = 2 * count;
    Problem problem = {.ends = ends,
                       .end_count = (uint32_t)end_count,
                       .neighbours = g_new(uint32_t, end_count * ROUTE_NEIGHBOURS),
                       .scratch = g_new(uint32_t, end_count + 2),
                       .is_pending = g_new0(bool, end_count + 2)};
    g_auto(Nearest) tree = nearest_make(ends, end_count);
    for (size_t end = 0; end < end_count; end++) {
        uint32_t found[ROUTE_NEIGHBOURS + 2], *neighbours = &problem.neighbours[end * ROUTE_NEIGHBOURS];
        size_t found_count = nearest_find(&tree, ends[end], G_N_ELEMENTS(found), found), kept = 0;
        for (size_t i = 0; i < found_count; i++)
            if (found[i] / 2 != end / 2)
                found[kept++] = found[i];
        for (size_t i = 0; i < ROUTE_NEIGHBOURS; i++)
            neighbours[i] = found[MIN(i, kept - 1)];
    }
    return problem;
}

/* Makes a route from an order, and marks all its ends as pending. */
static Route route_make(Problem *problem, const uint32_t *order) {
    uint32_t end_count = problem->end_count;
    Route route = {problem, g_new(uint32_t, end_count + 2), g_new(uint32_t, end_count + 2),
                   tour_jumps_mm(problem->ends, end_count / 2, order)};
    route.sequence[0] = end_count;
    route.sequence[end_count + 1] = end_count + 1;
    for (uint32_t i = 0; i < end_count; i++) {
        route.sequence[i + 1] = order[i / 2] ^ (i % 2);
        make_pending(problem, i);
    }
    for (uint32_t position = 0; position < end_count + 2; position++)
        route.positions[route.sequence[position]] = position;
    return route;
}

static void route_order(const Route *route, uint32_t *order) {
    for (size_t i = 0; i < route->problem->end_count / 2; i++)
        order[i] = route->sequence[2 * i + 1];
}

void tour_nearest(const Vec2 *ends, size_t count, Vec2 start, uint32_t *order) {
    g_auto(Nearest) unvisited = nearest_make(ends, 2 * count);
    for (size_t i = 0; i < count; i++) {
        nearest_find(&unvisited, i ? ends[order[i - 1] ^ 1] : start, 1, &order[i]);
        nearest_take(&unvisited, order[i]);
        nearest_take(&unvisited, order[i] ^ 1);
    }
}

double tour_jumps_mm(const Vec2 *ends, size_t count, const uint32_t *order) {
    double length = 0;
    for (size_t i = 1; i < count; i++)
        length += vec2_distance(ends[order[i - 1] ^ 1], ends[order[i]]);
    return length;
}

void tour_evolve(const Vec2 *ends, size_t count, Effort effort, Random *random, uint32_t *order) {
    g_assert((size_t)effort < G_N_ELEMENTS(generations));
    if (count < 2)
        return;
    g_auto(Problem) problem = problem_make(ends, count);
    Route population[ROUTE_POPULATION];
    for (int i = 0; i < ROUTE_POPULATION; i++) {
        if (i > 0)
            tour_nearest(ends, count, ends[random_below(random, problem.end_count)], order);
        population[i] = route_make(&problem, order);
        route_improve(&population[i]);
    }
    rank_population(population);
    for (int generation = 0; generation < generations[effort]; generation++)
        breed(population, random);
    route_order(&population[0], order);
    for (int i = 0; i < ROUTE_POPULATION; i++)
        route_clear(&population[i]);
}
