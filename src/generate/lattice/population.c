/* Selection, crossover, mutation and reinsertion, after Vaissier et al., "Genetic-algorithm based framework
 * for lattice support structure optimization in additive manufacturing", 2019.
 *
 * The method `published` starts from random chromosomes, as the paper does. The method `tree` starts from
 * paths along the tight arcs, and lets each child take, tree by tree, whatever its parents do better. With
 * local_search each child is rerouted before that. */
#include "generate/lattice/population.h"

#include "base/ranking.h"
#include "generate/lattice/routing.h"
#include "model/rules.h"

#include <string.h>

/* Returns the members' indices, cheapest first. Among equals the later member comes first, which lets a
 * population drift. */
static uint32_t *by_cost(const Chromosome *members, size_t count) {
    g_autofree Ranked *order = g_new0(Ranked, count);
    for (size_t i = 0; i < count; i++)
        order[i] = (Ranked){members[i].cost, (uint32_t)(count - 1 - i)};
    ranked_sort(order, count);
    uint32_t *indices = g_new0(uint32_t, count);
    for (size_t i = 0; i < count; i++)
        indices[i] = (uint32_t)(count - 1 - order[i].index);
    return indices;
}

/* Returns the roulette wheel: the running sum of the members' fitness. If all cost the same, all are equally
 * fit. */
static double *wheel_of(const Chromosome *members, size_t count) {
    double dearest = -INFINITY, sum = 0;
    for (size_t i = 0; i < count; i++)
        dearest = greater(dearest, members[i].cost);
    double *wheel = g_new0(double, count);
    for (size_t i = 0; i < count; i++)
        wheel[i] = sum += dearest - members[i].cost + EPSILON_MM;
    return wheel;
}

static uint32_t wheel_at(const double *wheel, size_t count, double share) {
    size_t low = 0, high = count - 1;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (wheel[middle] <= share * wheel[count - 1])
            low = middle + 1;
        else
            high = middle;
    }
    return (uint32_t)low;
}

static uint32_t tournament(const Chromosome *members, size_t count, Random *random) {
    uint32_t first = random_below(random, (uint32_t)count);
    uint32_t second = count > 1 ? (first + 1 + random_below(random, (uint32_t)count - 1)) % count : first;
    return members[first].cost <= members[second].cost ? first : second;
}

void population_select(Selection selection, const Chromosome *members, size_t count, uint32_t *parents,
                       size_t wanted, Random *random) {
    g_assert(count > 0);
    g_autofree uint32_t *ranks = selection == SELECTION_ELITE ? by_cost(members, count) : NULL;
    g_autofree double *wheel = wheel_of(members, count);
    double first_pointer = random_unit(random);
    for (size_t i = 0; i < wanted; i++) {
        if (ranks)
            parents[i] = ranks[i % count];
        else if (selection == SELECTION_ROULETTE)
            parents[i] = wheel_at(wheel, count, random_unit(random));
        else if (selection == SELECTION_UNIVERSAL)
            parents[i] = wheel_at(wheel, count, (first_pointer + (double)i) / (double)wanted);
        else
            parents[i] = tournament(members, count, random);
    }
    random_shuffle(random, parents, wanted);
}

/* Crosses eight genes at a time, with a mask whose bytes are each all ones or all zeros. */
static void cross_uniformly(Gene *genes, const Gene *other, size_t count, Random *random) {
    size_t done = 0;
    for (uint64_t bits = 0; done + 8 <= count; done += 8, bits >>= 1) {
        bits = done % 64 ? bits : random_bits(random);
        uint64_t own = 0, theirs = 0, mask = (bits & 0x0101010101010101U) * 0xff;
        memcpy(&own, genes + done, 8);
        memcpy(&theirs, other + done, 8);
        own ^= (own ^ theirs) & mask;
        memcpy(genes + done, &own, 8);
    }
    for (; done < count; done++)
        genes[done] = random_chance(random, 0.5) ? other[done] : genes[done];
}

/* Draws two positions from 0 to `limit` inclusive, and sorts them. */
static void random_span(Random *random, size_t limit, size_t *from, size_t *to) {
    size_t a = random_below(random, (uint32_t)limit + 1), b = random_below(random, (uint32_t)limit + 1);
    *from = MIN(a, b);
    *to = MAX(a, b);
}

void population_cross(Crossover crossover, Gene *genes, const Gene *second, const Gene *third, size_t count,
                      Random *random) {
    size_t from = 0, to = count;
    switch (crossover) {
    case CROSSOVER_UNIFORM:
        cross_uniformly(genes, second, count, random);
        return;
    case CROSSOVER_THREE_PARENTS:
        for (size_t i = 0; i < count; i++) {
            Gene own = genes[i], spare = third[i];
            genes[i] = own == second[i] ? own : spare;
        }
        return;
    case CROSSOVER_ONE_POINT:
        from = random_below(random, (uint32_t)count + 1);
        break;
    case CROSSOVER_TWO_POINTS:
        random_span(random, count, &from, &to);
        break;
    }
    memcpy(genes + from, second + from, to - from);
}

static void swap_genes(const Cluster *cluster, Gene *genes, size_t a, size_t b) {
    Gene held = genes[a];
    genes[a] = genes[b] % cluster->switches.items[a].degree;
    genes[b] = held % cluster->switches.items[b].degree;
}

void population_mutate(Mutation mutation, const Cluster *cluster, Gene *genes, Random *random) {
    size_t from = 0, to = 0;
    switch (mutation) {
    case MUTATION_REVERSE:
        for (random_span(random, cluster->switches.count - 1, &from, &to); from < to; from++, to--)
            swap_genes(cluster, genes, from, to);
        break;
    case MUTATION_TWORS:
        random_span(random, cluster->switches.count - 1, &from, &to);
        swap_genes(cluster, genes, from, to);
        break;
    case MUTATION_UNIFORM:
        from = random_below(random, (uint32_t)cluster->switches.count);
        genes[from] = (Gene)random_below(random, cluster->switches.items[from].degree);
        break;
    }
}

void population_reinsert(Reinsertion reinsertion, Chromosome *members, size_t old_count, size_t count,
                         size_t room, Random *random) {
    g_assert(old_count <= count && room > 0);
    if (reinsertion == REINSERTION_ELITIST) {
        g_autofree Chromosome *before = g_memdup2(members, count * sizeof *members);
        g_autofree uint32_t *order = by_cost(members, count);
        for (size_t i = 0; i < count; i++)
            members[i] = before[order[i]];
        return;
    }
    /* Uniform reinsertion: a child for which there is no room replaces a random member, whatever their costs.
     */
    for (size_t child = MAX(old_count, room); child < count; child++) {
        size_t place = random_below(random, (uint32_t)room);
        Chromosome held = members[place];
        members[place] = members[child];
        members[child] = held;
    }
}

/* One cluster's population. */

/* Costs that differ by less than this are equal. The arcs' costs are floats. */
#define SAME_COST_MM 1e-4

/* The greatest noise in a child's first local search; see routing_improve. */
#define MAX_NOISE 2.0

/* For the method `tree` at normal effort, a generation has stalled unless the best cost has fallen by this
 * share since the last gain. For `published`, any gain counts. */
#define LEAST_GAIN_SHARE 0.002

static double cost_of(const Cluster *cluster, const Gene *genes) {
    g_autofree bool *used = g_new0(bool, cluster->switches.count);
    return cluster_cost(cluster, genes, used);
}

static size_t capacity_of(const Settings *settings) {
    return 2 * (size_t)settings->population + (size_t)settings->span;
}

Population population_make(const Cluster *cluster, const Settings *settings, Random random,
                           const Control *control) {
    size_t count = cluster->switches.count;
    Population population = {.cluster = cluster,
                             .settings = settings,
                             .members = g_new0(Chromosome, capacity_of(settings)),
                             .parents = g_new0(uint32_t, settings->population),
                             .tight = g_new0(uint8_t, count),
                             .shortest = g_new0(Gene, count),
                             .cost_at_last_gain = INFINITY,
                             .random = random};
    routing_shortest(cluster, population.shortest);
    population.best =
        (Chromosome){g_memdup2(population.shortest, count), cost_of(cluster, population.shortest)};
    population.bound = cluster_lower_bound(cluster, population.tight, rules_work_factor(settings), control);
    return population;
}

void population_clear(Population *population) {
    for (size_t i = 0; i < capacity_of(population->settings); i++)
        g_free(population->members[i].genes);
    g_free(population->members);
    g_free(population->parents);
    g_free(population->best.genes);
    g_free(population->tight);
    g_free(population->shortest);
}

static void seed_chromosome(const Population *population, Gene *genes, Random *random,
                            const Control *control) {
    const Cluster *cluster = population->cluster;
    if (population->settings->method == METHOD_PUBLISHED) {
        for (size_t i = 0; i < cluster->switches.count; i++)
            genes[i] = (Gene)random_below(random, cluster->switches.items[i].degree);
        return;
    }
    memcpy(genes, population->shortest, cluster->switches.count);
    routing_construct(cluster, population->tight, genes, random, control);
    routing_improve(cluster, genes, 0, random, control);
}

static void breed_from_parents(const Population *population, size_t child, Gene *genes, Random *random,
                               const Control *control) {
    const Cluster *cluster = population->cluster;
    const Settings *settings = population->settings;
    const Gene *parents[3];
    for (size_t k = 0; k < G_N_ELEMENTS(parents); k++)
        parents[k] =
            population->members[population->parents[(child + k) % (size_t)settings->population]].genes;
    bool crosses = random_chance(random, settings->crossover_probability);
    memcpy(genes, parents[0], cluster->switches.count);
    if (crosses)
        population_cross(settings->crossover, genes, parents[1], parents[2], cluster->switches.count, random);
    if (random_chance(random, settings->mutation_probability))
        population_mutate(settings->mutation, cluster, genes, random);
    if (settings->local_search) {
        routing_improve(cluster, genes, MAX_NOISE * random_unit(random), random, control);
        routing_improve(cluster, genes, 0, random, control);
    }
    for (int k = 0; settings->method == METHOD_TREE && k <= crosses; k++)
        routing_take_better(cluster, genes, parents[k]);
}

void population_breed(Population *population, size_t child, Random random, const Control *control) {
    g_assert(child < (size_t)population->settings->population);
    Chromosome *member = &population->members[population->count + child];
    size_t count = population->cluster->switches.count;
    member->genes = member->genes ? member->genes : g_new0(Gene, count);
    if (control_stopped(control)) {
        memcpy(member->genes, population->best.genes, count);
        member->cost = population->best.cost;
        return;
    }
    if (population->generation == 0)
        seed_chromosome(population, member->genes, &random, control);
    else
        breed_from_parents(population, child, member->genes, &random, control);
    member->cost = cost_of(population->cluster, member->genes);
}

void population_advance(Population *population) {
    const Settings *settings = population->settings;
    size_t size = (size_t)settings->population, room = size + (size_t)settings->span,
           count = population->count + size;
    /* The shortest paths only stood in until now. The result must be one that the algorithm bred itself. */
    if (population->generation == 0)
        population->best.cost = INFINITY;
    for (const Chromosome *child = population->members + population->count;
         child < population->members + count; child++) {
        if (child->cost < population->best.cost) {
            memcpy(population->best.genes, child->genes, population->cluster->switches.count);
            population->best.cost = child->cost;
        }
    }
    population_reinsert(settings->reinsertion, population->members, population->count, count, room,
                        &population->random);
    population->count = MIN(count, room);
    population_select(settings->selection, population->members, population->count, population->parents, size,
                      &population->random);

    double least_gain = settings->method == METHOD_TREE
                            ? LEAST_GAIN_SHARE / rules_work_factor(settings) * population->best.cost
                            : 0;
    population->stalled++;
    if (population->best.cost < population->cost_at_last_gain - least_gain - SAME_COST_MM) {
        population->cost_at_last_gain = population->best.cost;
        population->stalled = 0;
    }
    population->generation++;
}

bool population_is_done(const Population *population) {
    return population->stalled >= (unsigned)population->settings->stall_limit ||
           population->best.cost <= population->bound + SAME_COST_MM;
}

Generation population_costs(const Population *population) {
    if (population->count == 0)
        return (Generation){population->best.cost, population->best.cost, population->best.cost};
    Generation costs = {INFINITY, 0, 0};
    for (const Chromosome *member = population->members; member < population->members + population->count;
         member++) {
        costs.best_mm = lesser(costs.best_mm, member->cost);
        costs.mean_mm += member->cost / (double)population->count;
        costs.worst_mm = greater(costs.worst_mm, member->cost);
    }
    return costs;
}
