/* All clusters go through each generation together, their children shared out among the threads. */
#include "evolve/evolve.h"

#include "base/error.h"
#include "base/parallel.h"
#include "evolve/population.h"

#define MAX_GENE_BYTES 4e9

/* At normal effort. */
#define MOST_GENERATIONS 8

typedef struct {
    const Lattice *lattice;
    const Settings *settings;
    const Control *control;
    Problem problem;
    Population *populations;
    Indices active;
    unsigned generation;
} Run;

static void evolution_clear(Evolution *evolution) {
    forest_unref(evolution->forest);
}

DEFINE_SHARED(Evolution, evolution, evolution_clear)

static int beam_of(const Run *run, uint32_t node, int gene) {
    return run->problem.decided[node] == UNDECIDED ? gene : run->problem.decided[node];
}

static Forest *best_forest(const Run *run) {
    const Lattice *lattice = run->lattice;
    g_autofree Gene *beams = g_memdup2(run->problem.decided, lattice->nodes.count + 1);
    for (size_t i = 0; i < run->problem.clusters.count; i++) {
        const Indices *nodes = &run->problem.clusters.items[i].nodes;
        for (size_t k = 0; k < nodes->count; k++)
            beams[nodes->items[k]] =
                (Gene)beam_of(run, nodes->items[k], run->populations[i].members[0].genes[k]);
    }
    Forest *forest = forest_new();
    g_autofree int32_t *added_as = g_new0(int32_t, lattice->nodes.count + 1); /* plus one */
    for (uint32_t tip = 0; tip < lattice->nodes.count; tip++) {
        if (lattice->nodes.items[tip].kind != NODE_TIP)
            continue;
        for (uint32_t index = tip; !added_as[index];) {
            const LatticeNode *node = &lattice->nodes.items[index];
            int32_t added = forest_add(
                forest, index == tip ? lattice->pillars->nodes[node->pillar]
                                     : (Node){.at = node->at, .below = NO_NODE, .kind = node->kind});
            added_as[index] = added + 1;
            if (node->degree == 0)
                break;
            index = node->below[beams[index]];
            forest->nodes[added].below = added_as[index] ? added_as[index] - 1 : added + 1;
        }
    }
    return forest;
}

/* Before the first generation, the tight arcs; after it, those that a member uses. */
static void mark_alive(const Run *run, const Population *population, uint8_t *beams) {
    const Cluster *cluster = population->cluster;
    size_t count = cluster->switches.count;
    g_autofree bool *used = g_new0(bool, count);
    for (size_t node = 0; node < count; node++)
        beams[cluster->nodes.items[node]] =
            run->generation ? 0 : population->tight[node] << beam_of(run, cluster->nodes.items[node], 0);
    for (size_t i = 0; i < population->size && population->members[i].cost < INFINITY; i++) {
        const Gene *genes = population->members[i].genes;
        cluster_cost(cluster, genes, memset(used, 0, count));
        for (size_t node = 0; node < count; node++)
            if (used[node])
                beams[cluster->nodes.items[node]] |= 1
                                                     << beam_of(run, cluster->nodes.items[node], genes[node]);
    }
}

static GBytes *alive_beams(const Run *run) {
    const Lattice *lattice = run->lattice;
    g_autofree uint8_t *beams = g_new0(uint8_t, lattice->nodes.count + 1); /* a bit for each */
    for (size_t node = 0; node < lattice->nodes.count; node++)
        if (run->problem.decided[node] != UNDECIDED)
            beams[node] = 1 << run->problem.decided[node];
    for (size_t i = 0; i < run->problem.clusters.count; i++)
        mark_alive(run, &run->populations[i], beams);
    LIST(uint8_t) alive = {0};
    for (size_t node = 0; node < lattice->nodes.count; node++)
        for (int k = 0; k < lattice->nodes.items[node].degree; k++)
            LIST_ADD(&alive, beams[node] >> k & 1);
    return g_bytes_new_take(alive.items, alive.count);
}

static void report(const Run *run, unsigned most_generations) {
    g_autoptr(Forest) forest = run->control->wants_previews ? best_forest(run) : NULL;
    g_autoptr(GBytes) alive = run->control->wants_previews ? alive_beams(run) : NULL;
    control_report(run->control, (Progress){.stage = STAGE_EVOLVE,
                                            .fraction = (double)run->generation / most_generations,
                                            .forest = forest,
                                            .alive = alive,
                                            .generation = run->generation});
}

static void found_population(size_t index, void *data) {
    Run *run = data;
    run->populations[index] =
        population_make(&run->problem.clusters.items[index], run->settings, run->control);
}

static void breed_child(size_t index, void *data) {
    Run *run = data;
    size_t size = (size_t)run->settings->population;
    uint64_t cluster = run->active.items[index / size];
    Random random = random_stream((uint64_t)run->settings->seed,
                                  cluster << 40 | (uint64_t)run->generation << 16 | index % size);
    population_breed(&run->populations[cluster], index % size, random, run->control);
}

/* Returns false if no cluster had anything left to try. */
static bool run_generation(Run *run) {
    run->active.count = 0;
    for (uint32_t i = 0; i < run->problem.clusters.count; i++)
        if (!population_is_done(&run->populations[i]))
            LIST_ADD(&run->active, i);
    parallel_for(run->control, run->active.count * (size_t)run->settings->population, breed_child, run);
    for (size_t i = 0; i < run->active.count; i++)
        population_reinsert(&run->populations[run->active.items[i]]);
    run->generation += run->active.count > 0;
    return run->active.count > 0;
}

Evolution *evolve(const Lattice *lattice, const Settings *settings, const Control *control, GError **error) {
    if (2.0 * settings->population * (double)lattice->nodes.count > MAX_GENE_BYTES) {
        g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT,
                    "A population of %d on %zu lattice nodes needs over %.0f GB. Lower population, or raise "
                    "cell_size.",
                    settings->population, lattice->nodes.count, MAX_GENE_BYTES / 1e9);
        return NULL;
    }
    Run run = {
        .lattice = lattice, .settings = settings, .control = control, .problem = problem_make(lattice)};
    run.populations = g_new0(Population, run.problem.clusters.count + 1);
    parallel_for(control, run.problem.clusters.count, found_population, &run);
    unsigned most_generations = (unsigned)ceil(MOST_GENERATIONS * work_factor(settings));
    do
        report(&run, most_generations);
    while (run.generation < most_generations && !control_stopped(control) && run_generation(&run));

    Evolution *evolution = g_atomic_rc_box_new0(Evolution);
    *evolution =
        (Evolution){best_forest(&run), run.problem.fixed_cost, run.problem.fixed_cost, run.generation};
    for (size_t i = 0; i < run.problem.clusters.count; i++) {
        evolution->cost_mm += run.populations[i].members[0].cost;
        evolution->lower_bound_mm += run.populations[i].bound;
        population_clear(&run.populations[i]);
    }
    g_free(run.populations);
    g_free(run.active.items);
    problem_clear(&run.problem);
    return evolution;
}
