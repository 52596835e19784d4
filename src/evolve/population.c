#include "evolve/population.h"

#include "evolve/ascent.h"
#include "evolve/routing.h"

#include <string.h>

#define SAME_COST 1e-4
#define SHAKE 0.8

static double cost_of(const Cluster *cluster, const Gene *genes) {
    g_autofree bool *used = g_new0(bool, cluster->switches.count);
    return cluster_cost(cluster, genes, used);
}

Population population_make(const Cluster *cluster, const Settings *settings, const Control *control) {
    size_t count = cluster->switches.count, size = (size_t)settings->population;
    Population population = {.cluster = cluster,
                             .settings = settings,
                             .members = g_new0(Member, 2 * size),
                             .size = size,
                             .tight = g_new0(uint8_t, count),
                             .shortest = g_new0(Gene, count)};
    routing_shortest(cluster, population.shortest);
    population.bound = ascent_bound(cluster, population.tight, control);
    for (size_t i = 0; i < 2 * size; i++)
        population.members[i] = (Member){g_new0(Gene, count), INFINITY};
    memcpy(population.members[0].genes, population.shortest, count);
    population.members[0].cost = cost_of(cluster, population.shortest);
    return population;
}

void population_clear(Population *population) {
    for (size_t i = 0; i < 2 * population->size; i++)
        g_free(population->members[i].genes);
    g_free(population->members);
    g_free(population->tight);
    g_free(population->shortest);
}

static void construct(const Population *population, Gene *genes, Random *random, const Control *control) {
    memcpy(genes, population->shortest, population->cluster->switches.count);
    routing_construct(population->cluster, population->tight, genes, random, control);
    if (population->settings->local_search)
        routing_improve(population->cluster, genes, 0, random, control);
}

static void descend(const Population *population, Gene *genes, Random *random, const Control *control) {
    const Cluster *cluster = population->cluster;
    const Settings *settings = population->settings;
    const Gene *mother = select_by_tournament(population->members, population->size, random)->genes;
    const Gene *father = select_by_tournament(population->members, population->size, random)->genes;
    bool crosses = random_chance(random, settings->crossover_probability);
    memcpy(genes, mother, cluster->switches.count);
    if (crosses)
        cross_uniformly(genes, father, cluster->switches.count, random);
    if (random_chance(random, settings->mutation_probability))
        mutate_twors(cluster, genes, random);
    if (!settings->local_search)
        return;
    routing_improve(cluster, genes, SHAKE * random_unit(random), random, control);
    routing_improve(cluster, genes, 0, random, control);
    routing_take_better(cluster, genes, mother);
    if (crosses)
        routing_take_better(cluster, genes, father);
}

void population_breed(Population *population, size_t child, Random random, const Control *control) {
    Member *member = &population->members[population->size + child];
    member->cost = INFINITY;
    if (control_stopped(control))
        return;
    (population->generation ? descend : construct)(population, member->genes, &random, control);
    member->cost = cost_of(population->cluster, member->genes);
}

void population_reinsert(Population *population) {
    double before = population->members[0].cost;
    reinsert_elite(population->members, 2 * population->size);
    population->stalled = population->members[0].cost < before - SAME_COST ? 0 : population->stalled + 1;
    population->generation++;
}

bool population_is_done(const Population *population) {
    return population->stalled >= (unsigned)population->settings->stall_limit ||
           population->members[0].cost <= population->bound + SAME_COST;
}
