#include "evolve/population.h"

#include "evolve/ascent.h"
#include "evolve/routing.h"
#include "rules/rules.h"

#include <string.h>

#define SAME_COST 1e-4

/* The most by which a child's first local search blurs the costs; see routing_improve. */
#define SHAKE 2.0

/* For `tree`, the share of the cost that counts as a gain at normal effort. For the paper, any does. */
#define LEAST_GAIN 0.002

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
                             .members = g_new0(Member, capacity_of(settings)),
                             .parents = g_new0(uint32_t, settings->population),
                             .tight = g_new0(uint8_t, count),
                             .shortest = g_new0(Gene, count),
                             .cost_at_last_gain = INFINITY,
                             .random = random};
    routing_shortest(cluster, population.shortest);
    population.best = (Member){g_memdup2(population.shortest, count), cost_of(cluster, population.shortest)};
    population.bound = ascent_bound(cluster, population.tight, work_factor(settings), control);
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

static void found(const Population *population, Gene *genes, Random *random, const Control *control) {
    const Cluster *cluster = population->cluster;
    if (population->settings->method == METHOD_PUBLISHED) {
        for (size_t i = 0; i < cluster->switches.count; i++)
            genes[i] = (Gene)random_below(random, cluster->switches.items[i].degree);
        return;
    }
    memcpy(genes, population->shortest, cluster->switches.count);
    routing_construct(cluster, population->tight, genes, random, control);
    if (population->settings->local_search)
        routing_improve(cluster, genes, 0, random, control);
}

static void descend(const Population *population, size_t child, Gene *genes, Random *random,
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
        cross_genes(settings->crossover, genes, parents[1], parents[2], cluster->switches.count, random);
    if (random_chance(random, settings->mutation_probability))
        mutate_genes(settings->mutation, cluster, genes, random);
    if (!settings->local_search)
        return;
    routing_improve(cluster, genes, SHAKE * random_unit(random), random, control);
    routing_improve(cluster, genes, 0, random, control);
    for (int k = 0; k <= crosses; k++)
        routing_take_better(cluster, genes, parents[k]);
}

void population_breed(Population *population, size_t child, Random random, const Control *control) {
    Member *member = &population->members[population->count + child];
    size_t count = population->cluster->switches.count;
    member->genes = member->genes ? member->genes : g_new0(Gene, count);
    if (control_stopped(control)) {
        memcpy(member->genes, population->best.genes, count);
        member->cost = population->best.cost;
        return;
    }
    if (population->generation == 0)
        found(population, member->genes, &random, control);
    else
        descend(population, child, member->genes, &random, control);
    member->cost = cost_of(population->cluster, member->genes);
}

void population_advance(Population *population) {
    const Settings *settings = population->settings;
    size_t size = (size_t)settings->population, room = size + (size_t)settings->span,
           count = population->count + size;
    /* The shortest paths were only a stand-in: the result is the GA's own. */
    if (population->generation == 0)
        population->best.cost = INFINITY;
    for (const Member *child = population->members + population->count; child < population->members + count;
         child++) {
        if (child->cost < population->best.cost) {
            memcpy(population->best.genes, child->genes, population->cluster->switches.count);
            population->best.cost = child->cost;
        }
    }
    reinsert_children(settings->reinsertion, population->members, population->count, count, room,
                      &population->random);
    population->count = MIN(count, room);
    select_parents(settings->selection, population->members, population->count, population->parents, size,
                   &population->random);

    double least_gain =
        settings->method == METHOD_TREE ? LEAST_GAIN / work_factor(settings) * population->best.cost : 0;
    population->stalled++;
    if (population->best.cost < population->cost_at_last_gain - least_gain - SAME_COST) {
        population->cost_at_last_gain = population->best.cost;
        population->stalled = 0;
    }
    population->generation++;
}

bool population_is_done(const Population *population) {
    return population->stalled >= (unsigned)population->settings->stall_limit ||
           population->best.cost <= population->bound + SAME_COST;
}

Generation population_costs(const Population *population) {
    if (population->count == 0)
        return (Generation){population->best.cost, population->best.cost, population->best.cost};
    Generation costs = {INFINITY, 0, 0};
    for (const Member *member = population->members; member < population->members + population->count;
         member++) {
        costs.best_mm = lesser(costs.best_mm, member->cost);
        costs.mean_mm += member->cost / (double)population->count;
        costs.worst_mm = greater(costs.worst_mm, member->cost);
    }
    return costs;
}
