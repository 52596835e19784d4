/* Runs the genetic algorithm of Vaissier et al., "Genetic-algorithm based framework for lattice support
 * structure optimization in additive manufacturing", 2019.
 *
 * Each cluster has its own population. All go through each generation together, and their children are shared
 * out among the threads. Every child has its own random stream, so the result does not depend on the number
 * of threads. */
#include "generate/lattice/evolve.h"

#include "base/error.h"
#include "base/headroom.h"
#include "base/parallel.h"
#include "generate/lattice/population.h"

/* Every one of the first generations gets a preview; later ones get ever fewer. */
enum {
    PREVIEWS_PER_DOUBLING = 32
};

typedef struct {
    const Lattice *lattice;
    const Settings *settings;
    const Control *control;
    Problem problem;
    Population *populations;
    Indices active;
    unsigned generation;
    Evolution *evolution;
} Run;

static void evolution_clear(Evolution *evolution) {
    forest_unref(evolution->forest);
    g_free(evolution->history.items);
}

DEFINE_SHARED(Evolution, evolution, evolution_clear)

/* The lattice beam that a gene stands for. A switch node whose beam was decided has only that one arc. */
static int beam_of(const Run *run, uint32_t node, int gene) {
    return run->problem.decided[node] == UNDECIDED ? gene : run->problem.decided[node];
}

static Forest *best_forest(const Run *run) {
    const Lattice *lattice = run->lattice;
    g_autofree Gene *beams = g_memdup2(run->problem.decided, lattice->nodes.count + 1);
    for (size_t i = 0; i < run->problem.clusters.count; i++) {
        const Indices *nodes = &run->problem.clusters.items[i].nodes;
        for (size_t k = 0; k < nodes->count; k++)
            beams[nodes->items[k]] = (Gene)beam_of(run, nodes->items[k], run->populations[i].best.genes[k]);
    }
    Forest *forest = forest_new();
    g_autofree int32_t *added_as =
        g_new0(int32_t, lattice->nodes.count + 1); /* each node's index in the forest plus one, or 0 */
    for (uint32_t tip = 0; tip < lattice->nodes.count; tip++) {
        if (lattice->nodes.items[tip].kind != NODE_TIP)
            continue;
        for (uint32_t index = tip; !added_as[index];) {
            const LatticeNode *node = &lattice->nodes.items[index];
            int32_t added = forest_add(
                forest, index == tip ? lattice->pillars->nodes[node->pillar]
                                     : (TreeNode){.at = node->at, .below = NO_NODE, .kind = node->kind});
            added_as[index] = added + 1;
            if (node->degree == 0)
                break;
            index = node->below[beams[index]];
            forest->nodes[added].below = added_as[index] ? added_as[index] - 1 : added + 1;
        }
    }
    return forest;
}

/* For previews: how much each of a node's beams is still in use, from 0 to UINT8_MAX. */
typedef uint8_t NodeUse[LATTICE_DEGREE];

/* Before the first generation, every arc that is left counts as used in full: all of a cluster's arcs while
 * it has no population, and then the tight ones. */
static void mark_possible(const Run *run, size_t number, NodeUse *use) {
    const Cluster *cluster = &run->problem.clusters.items[number];
    for (size_t node = 0; node < cluster->switches.count; node++) {
        uint32_t index = cluster->nodes.items[node];
        for (int gene = 0; gene < cluster->switches.items[node].degree; gene++) {
            bool is_left = !run->populations || run->populations[number].tight[node] >> gene & 1;
            use[index][beam_of(run, index, gene)] = is_left ? UINT8_MAX : 0;
        }
    }
}

/* Gives each arc the share of the members that use it, rounded up. */
static void mark_used(const Run *run, const Population *population, NodeUse *use) {
    const Cluster *cluster = population->cluster;
    size_t count = cluster->switches.count, members = MAX(population->count, 1);
    g_autofree bool *used = g_new0(bool, count);
    g_autofree uint32_t *users = g_new0(uint32_t, count * LATTICE_DEGREE);
    for (size_t i = 0; i < members; i++) {
        const Gene *genes = population->count ? population->members[i].genes : population->best.genes;
        cluster_cost(cluster, genes, memset(used, 0, count));
        for (size_t node = 0; node < count; node++)
            users[node * LATTICE_DEGREE + genes[node]] += used[node];
    }
    for (size_t node = 0; node < count; node++) {
        uint32_t index = cluster->nodes.items[node];
        for (int gene = 0; gene < cluster->switches.items[node].degree; gene++)
            use[index][beam_of(run, index, gene)] =
                (uint8_t)((UINT8_MAX * (size_t)users[node * LATTICE_DEGREE + gene] + members - 1) / members);
    }
}

/* A byte for each beam, in the order of lattice_beams; see Progress. */
static GBytes *alive_beams(const Run *run) {
    const Lattice *lattice = run->lattice;
    g_autofree NodeUse *use = g_new0(NodeUse, lattice->nodes.count + 1);
    for (size_t node = 0; node < lattice->nodes.count; node++)
        if (run->problem.decided[node] != UNDECIDED)
            use[node][run->problem.decided[node]] = UINT8_MAX;
    for (size_t i = 0; i < run->problem.clusters.count; i++) {
        if (run->generation == 0)
            mark_possible(run, i, use);
        else
            mark_used(run, &run->populations[i], use);
    }
    LIST(uint8_t) alive = {0};
    for (size_t node = 0; node < lattice->nodes.count; node++)
        for (int k = 0; k < lattice->nodes.items[node].degree; k++)
            LIST_ADD(&alive, use[node][k]);
    return g_bytes_new_take(alive.items, alive.count);
}

static void report(const Run *run) {
    unsigned stride = 1U << g_bit_storage(run->generation / PREVIEWS_PER_DOUBLING) >> 1;
    bool previews = run->control->wants_previews && run->generation % stride == 0;
    g_autoptr(Forest) forest = previews && run->generation > 0 ? best_forest(run) : NULL;
    g_autoptr(GBytes) alive = previews ? alive_beams(run) : NULL;
    /* The end is not known in advance, so the bar only creeps toward it. */
    double fraction = run->generation / (run->generation + 2.0 * run->settings->stall_limit);
    control_report(run->control, (Progress){STAGE_EVOLVE, fraction, NULL, forest, alive, run->generation,
                                            run->evolution->history.items, run->evolution->lower_bound_mm,
                                            .supports = NULL});
}

static void make_population(size_t index, void *data) {
    Run *run = data;
    run->populations[index] =
        population_make(&run->problem.clusters.items[index], run->settings,
                        random_stream((uint64_t)run->settings->seed, ~(uint64_t)index), run->control);
}

static void breed_child(size_t index, void *data) {
    Run *run = data;
    size_t size = (size_t)run->settings->population;
    uint64_t cluster = run->active.items[index / size];
    Random random = random_stream((uint64_t)run->settings->seed,
                                  cluster << 40 | (uint64_t)run->generation << 16 | index % size);
    population_breed(&run->populations[cluster], index % size, random, run->control);
}

static void record_generation(Run *run) {
    double fixed = run->problem.fixed_cost;
    Generation sum = {fixed, fixed, fixed};
    for (size_t i = 0; i < run->problem.clusters.count; i++) {
        Generation costs = population_costs(&run->populations[i]);
        sum = (Generation){sum.best_mm + costs.best_mm, sum.mean_mm + costs.mean_mm,
                           sum.worst_mm + costs.worst_mm};
    }
    LIST_ADD(&run->evolution->history, sum);
    run->generation++;
}

/* Returns false if no cluster had anything left to try. */
static bool run_generation(Run *run) {
    run->active.count = 0;
    for (uint32_t i = 0; i < run->problem.clusters.count; i++)
        if (!population_is_done(&run->populations[i]))
            LIST_ADD(&run->active, i);
    if (run->active.count == 0)
        return false;
    parallel_for(run->control, run->active.count * (size_t)run->settings->population, breed_child, run);
    for (size_t i = 0; i < run->active.count; i++)
        population_advance(&run->populations[run->active.items[i]]);
    record_generation(run);
    return true;
}

/* Counts one node's choices in both encodings. With activation each beam is on or off; with switch nodes the
 * node picks one of its beams. */
static void add_choice(SearchSpace *space, int beams) {
    space->activation_log10 += beams * log10(2);
    space->switch_node_log10 += log10(MAX(beams, 1));
}

static void measure_spaces(const Run *run) {
    for (size_t i = 0; i < run->lattice->nodes.count; i++)
        add_choice(&run->evolution->whole_space, run->lattice->nodes.items[i].degree);
    for (size_t i = 0; i < run->problem.clusters.count; i++)
        for (size_t k = 0; k < run->problem.clusters.items[i].switches.count; k++)
            add_choice(&run->evolution->reduced_space,
                       run->problem.clusters.items[i].switches.items[k].degree);
}

/* Measured. Each member adds a byte to it. */
#define PRUNING_BYTES_PER_NODE 160

double evolve_bytes(const Lattice *lattice, double members) {
    return (PRUNING_BYTES_PER_NODE + members) * (double)lattice->nodes.count;
}

Evolution *evolve(const Lattice *lattice, const Settings *settings, const Control *control, GError **error) {
    g_assert(settings->population > 0 && settings->span >= 0);
    double members = 2.0 * settings->population + settings->span;
    if (members * (double)lattice->nodes.count > MAX_GENE_BYTES) {
        g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT,
                    "A population of %d on %zu lattice nodes needs over %.0f GB. Lower population or span, "
                    "or raise cell_size.",
                    settings->population, lattice->nodes.count, MAX_GENE_BYTES / 1e9);
        return NULL;
    }
    if (!headroom_check((MemoryNeed){evolve_bytes(lattice, members), .activity = stage_activity(STAGE_EVOLVE),
                                     .remedy = "raise cell_size, or lower population and span"},
                        error))
        return NULL;
    Evolution *evolution = g_atomic_rc_box_new0(Evolution);
    Run run = {.lattice = lattice,
               .settings = settings,
               .control = control,
               .evolution = evolution,
               .problem = problem_make(lattice, settings->method == METHOD_TREE)};
    size_t clusters = run.problem.clusters.count;
    measure_spaces(&run);
    report(&run);
    run.populations = g_new0(Population, clusters + 1);
    parallel_for(control, clusters, make_population, &run);
    evolution->cost_mm = evolution->lower_bound_mm = run.problem.fixed_cost;
    for (size_t i = 0; i < clusters; i++)
        evolution->lower_bound_mm += run.populations[i].bound;

    report(&run);
    while (!control_stopped(control) && run_generation(&run))
        report(&run);

    evolution->forest = best_forest(&run);
    for (size_t i = 0; i < clusters; i++) {
        evolution->cost_mm += run.populations[i].best.cost;
        population_clear(&run.populations[i]);
    }
    g_free(run.populations);
    g_free(run.active.items);
    problem_clear(&run.problem);
    return evolution;
}
