#include "layers/toolpaths/tour.h"

#include "layers/plane/nearest.h"

/* One tour as a row of ends, and the ways to change it. Two more ends stand for "anywhere", one at each end
 * of the row. The ends at the places 2 k and 2 k + 1 are then linked by a jump, and every end has one such
 * mate. */

enum {
    ROUTE_NEIGHBOURS = 8
};

/* What the routes of one problem share. */
typedef struct {
    const Vec2 *ends;
    uint32_t end_count;   /* without the two for anywhere */
    uint32_t *neighbours; /* ROUTE_NEIGHBOURS for each end, the nearest first; short lists repeat the last */
    uint32_t *scratch;
    Indices pending; /* ends whose link has changed since route_improve */
    bool *is_pending;
} Territory;

typedef struct {
    Territory *territory;
    uint32_t *row, *places;
    double jumps_mm;
} Route;

void territory_clear(Territory *territory);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Territory, territory_clear)

/* A genetic algorithm in which local search improves every child. */

enum {
    POPULATION = 3,
    THINGS_A_MUTATION = 16,
};

static const int generations[] = {[EFFORT_QUICK] = 2, [EFFORT_NORMAL] = 6, [EFFORT_THOROUGH] = 30};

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

/* The shortest first. */
static void rank_population(Route *population) {
    for (int i = 1; i < POPULATION; i++) {
        for (int k = i; k > 0 && population[k].jumps_mm < population[k - 1].jumps_mm; k--) {
            Route held = population[k];
            population[k] = population[k - 1];
            population[k - 1] = held;
        }
    }
}

static Route route_copy(const Route *route) {
    size_t size = (route->territory->end_count + 2) * sizeof *route->row;
    return (Route){route->territory, g_memdup2(route->row, size), g_memdup2(route->places, size),
                   route->jumps_mm};
}

static void route_clear(Route *route) {
    g_free(route->row);
    g_free(route->places);
}

/* Every change is an exchange of links along a cycle of ends t: the links t0-t1, t2-t3, ... give way to
 * t1-t2, t3-t4, ... and the last end to t0 (Lin and Kernighan's sequential exchange). */

enum {
    SEARCHED_LINKS = 3,
    MAX_CYCLE = 128,
    MAX_SPAN = 32768, /* of the row that one exchange may rewrite, which keeps the work linear */
    MAX_MUTATED_RUN = 8,
};

static double jump_mm(const Territory *territory, uint32_t a, uint32_t b) {
    return MAX(a, b) < territory->end_count ? vec2_distance(territory->ends[a], territory->ends[b]) : 0;
}

static uint32_t mate(const Route *route, uint32_t end) {
    return route->row[route->places[end] ^ 1];
}

#define LEAST_GAIN_MM 1e-7

static void make_pending(Territory *territory, uint32_t end) {
    if (!territory->is_pending[end])
        LIST_ADD(&territory->pending, end);
    territory->is_pending[end] = true;
}

static double gain_mm(const Route *route, const uint32_t *cycle, size_t count) {
    double gain = 0;
    for (size_t i = 0; i < count; i += 2)
        gain += jump_mm(route->territory, cycle[i], cycle[i + 1]) -
                jump_mm(route->territory, cycle[i + 1], cycle[(i + 2) % count]);
    return gain;
}

/* The places of a cycle's ends, in rising order, and which two of them each new link joins.
 * The row falls into runs, from each odd cut to the next. */
typedef struct {
    uint32_t places[MAX_CYCLE];
    uint8_t partners[MAX_CYCLE];
} Cuts;

static void sort_cuts(const Route *route, const uint32_t *cycle, size_t count, Cuts *cuts) {
    uint8_t ranks[MAX_CYCLE] = {0};
    for (size_t i = 0; i < count; i++) {
        for (size_t other = 0; other < count; other++)
            ranks[i] += route->places[cycle[other]] < route->places[cycle[i]];
        cuts->places[ranks[i]] = route->places[cycle[i]];
    }
    for (size_t i = 1; i < count; i += 2) {
        cuts->partners[ranks[i]] = ranks[(i + 1) % count];
        cuts->partners[ranks[(i + 1) % count]] = ranks[i];
    }
}

static size_t far_cut(size_t cut) {
    return cut % 2 ? cut + 1 : cut - 1;
}

/* Returns false, and changes nothing, if the route would fall apart. */
static bool exchange(Route *route, const uint32_t *cycle, size_t count) {
    Cuts cuts = {0};
    sort_cuts(route, cycle, count, &cuts);
    size_t runs = 0, length = 0;
    for (size_t cut = cuts.partners[0]; cut != count - 1; cut = cuts.partners[far_cut(cut)])
        runs++;
    if (runs != count / 2 - 1 || cuts.places[count - 1] - cuts.places[0] > MAX_SPAN)
        return false;

    route->jumps_mm -= gain_mm(route, cycle, count);
    uint32_t *rewritten = route->territory->scratch;
    for (size_t cut = cuts.partners[0]; cut != count - 1; cut = cuts.partners[far_cut(cut)]) {
        int64_t step = cut % 2 ? 1 : -1, past = cuts.places[far_cut(cut)] + step;
        for (int64_t place = cuts.places[cut]; place != past; place += step)
            rewritten[length++] = route->row[place];
    }
    for (uint32_t i = 0, place = cuts.places[0] + 1; i < length; i++, place++) {
        route->row[place] = rewritten[i];
        route->places[rewritten[i]] = place;
    }
    for (size_t i = 0; i < count; i++)
        make_pending(route->territory, cycle[i]);
    return true;
}

static bool is_in_cycle(const uint32_t *cycle, size_t count, uint32_t end) {
    for (size_t i = 0; i < count; i++)
        if (cycle[i] == end)
            return true;
    return false;
}

/* `gain` is that of the cycle so far, before the link that would close it. */
static bool extend(Route *route, uint32_t *cycle, size_t count, double gain) {
    const Territory *territory = route->territory;
    uint32_t last = cycle[count - 1];
    if (count > 2 && gain - jump_mm(territory, last, cycle[0]) > LEAST_GAIN_MM &&
        exchange(route, cycle, count))
        return true;
    if (count / 2 == SEARCHED_LINKS || last >= territory->end_count)
        return false;
    /* The first new link may also go to anywhere, which moves the tour's start or end. */
    for (int i = count == 2 ? -2 : 0; i < ROUTE_NEIGHBOURS; i++) {
        uint32_t next = i < 0 ? territory->end_count + (uint32_t)(i + 2)
                              : territory->neighbours[(size_t)last * ROUTE_NEIGHBOURS + (size_t)i];
        double left = gain - jump_mm(territory, last, next);
        if (left <= LEAST_GAIN_MM)
            break;
        cycle[count] = next;
        cycle[count + 1] = mate(route, next);
        if (!is_in_cycle(cycle, count, next) &&
            extend(route, cycle, count + 2, left + jump_mm(territory, next, cycle[count + 1])))
            return true;
    }
    return false;
}

/* Exchanges two or three links at a time, round the pending ends, until that gains no more. */
static void route_improve(Route *route) {
    Territory *territory = route->territory;
    while (territory->pending.count) {
        uint32_t end = territory->pending.items[--territory->pending.count];
        territory->is_pending[end] = false;
        uint32_t cycle[2 * SEARCHED_LINKS] = {mate(route, end), end};
        extend(route, cycle, 2, jump_mm(territory, cycle[0], end));
    }
}

/* Swaps two short runs that follow each other, somewhere. */
static void route_mutate(Route *route, Random *random) {
    uint32_t count = route->territory->end_count / 2;
    size_t first = random_below(random, count - 1);
    size_t second = first + 1 + random_below(random, MIN(MAX_MUTATED_RUN, count - 1 - first));
    size_t third = second + 1 + random_below(random, MIN(MAX_MUTATED_RUN, count - second));
    const uint32_t *row = route->row;
    uint32_t cycle[] = {row[2 * first + 1], row[2 * first],     row[2 * second + 1],
                        row[2 * second],    row[2 * third + 1], row[2 * third]};
    exchange(route, cycle, G_N_ELEMENTS(cycle));
}

/* The links that two routes do not share form cycles, in turn of the one and of the other: the AB-cycles
 * of Nagata and Kobayashi's edge assembly crossover. */
/* Takes over each difference of the other route that shortens this one and leaves it in one piece. */
static void route_inherit(Route *route, const Route *other) {
    uint32_t end_count = route->territory->end_count + 2;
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

/* The best member takes what is better in a mutant of any member, and that child replaces the worst. */
static void breed(Route *population, Random *random) {
    Route mutant = route_copy(&population[random_below(random, POPULATION)]);
    for (uint32_t i = 0; i <= mutant.territory->end_count / 2 / THINGS_A_MUTATION; i++)
        route_mutate(&mutant, random);
    route_improve(&mutant);

    bool is_better = mutant.jumps_mm < population[0].jumps_mm;
    Route child = route_copy(is_better ? &mutant : &population[0]);
    route_inherit(&child, is_better ? &population[0] : &mutant);
    route_improve(&child);
    route_clear(&mutant);
    if (child.jumps_mm < population[0].jumps_mm) {
        route_clear(&population[POPULATION - 1]);
        population[POPULATION - 1] = child;
        rank_population(population);
    } else {
        route_clear(&child);
    }
}

/* For two things or more. */
static Territory territory_make(const Vec2 *ends, size_t count) {
    size_t end_count = 2 * count;
    Territory territory = {.ends = ends,
                           .end_count = (uint32_t)end_count,
                           .neighbours = g_new(uint32_t, end_count * ROUTE_NEIGHBOURS),
                           .scratch = g_new(uint32_t, end_count + 2),
                           .is_pending = g_new0(bool, end_count + 2)};
    g_auto(Nearest) tree = nearest_make(ends, end_count);
    for (size_t end = 0; end < end_count; end++) {
        uint32_t found[ROUTE_NEIGHBOURS + 2], *neighbours = &territory.neighbours[end * ROUTE_NEIGHBOURS];
        size_t found_count = nearest_find(&tree, ends[end], G_N_ELEMENTS(found), found), kept = 0;
        for (size_t i = 0; i < found_count; i++)
            if (found[i] / 2 != end / 2)
                found[kept++] = found[i];
        for (size_t i = 0; i < ROUTE_NEIGHBOURS; i++)
            neighbours[i] = found[MIN(i, kept - 1)];
    }
    return territory;
}

/* All its ends are pending. */
static Route route_make(Territory *territory, const uint32_t *order) {
    uint32_t end_count = territory->end_count;
    Route route = {territory, g_new(uint32_t, end_count + 2), g_new(uint32_t, end_count + 2),
                   tour_jumps_mm(territory->ends, end_count / 2, order)};
    route.row[0] = end_count;
    route.row[end_count + 1] = end_count + 1;
    for (uint32_t i = 0; i < end_count; i++) {
        route.row[i + 1] = order[i / 2] ^ (i % 2);
        make_pending(territory, i);
    }
    for (uint32_t place = 0; place < end_count + 2; place++)
        route.places[route.row[place]] = place;
    return route;
}

static void route_order(const Route *route, uint32_t *order) {
    for (size_t i = 0; i < route->territory->end_count / 2; i++)
        order[i] = route->row[2 * i + 1];
}

void tour_evolve(const Vec2 *ends, size_t count, Effort effort, Random *random, uint32_t *order) {
    if (count < 2)
        return;
    g_auto(Territory) territory = territory_make(ends, count);
    Route population[POPULATION];
    for (int i = 0; i < POPULATION; i++) {
        if (i > 0)
            tour_nearest(ends, count, ends[random_below(random, territory.end_count)], order);
        population[i] = route_make(&territory, order);
        route_improve(&population[i]);
    }
    rank_population(population);
    for (int generation = 0; generation < generations[effort]; generation++)
        breed(population, random);
    route_order(&population[0], order);
    for (int i = 0; i < POPULATION; i++)
        route_clear(&population[i]);
}

void territory_clear(Territory *territory) {
    g_free(territory->neighbours);
    g_free(territory->scratch);
    g_free(territory->pending.items);
    g_free(territory->is_pending);
}
