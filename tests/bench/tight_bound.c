/* tight-bound FILE: measures how much of the gap between the genetic algorithm and its lower bound is due to
 * the bound being loose. It prints as JSON the algorithm's length, the bound from dual ascent, and a slower,
 * tighter bound from the flow relaxation.
 *
 * Each arc's cost is split into prices among the sources that can use it. Whatever the split, the sources'
 * cheapest paths at their own prices sum to a lower bound. The split is improved by moving cost toward the
 * sources that are likeliest to use the arc, ever more sharply. */
#include "generate/lattice/cluster.h"
#include "generate/lattice/evolve.h"
#include "generate/lattice/routing.h"
#include "io/json.h"
#include "pipeline/pipeline.h"
#include "support/one-part.h"

#include <stdio.h>

enum {
    ITERATIONS = 300,
    LEVELLING_PASSES = 4,
    GUIDES = 3
};
#define FIRST_SOFTNESS_MM 0.25
#define LAST_SOFTNESS_MM 0.01
#define DAMPING 0.13F
#define EXTRA_DEPTH_MM 2.5

/* One source's share of an arc. A source has shares only down to some depth, and below that its path is free.
 */
typedef struct {
    uint32_t arc, tail, head; /* head is WELL if it lies below the source's depth */
    float price;
} Share;

typedef struct {
    const Cluster *cluster;
    LIST(Share) shares; /* source by source, and within each by tail */
    Indices first_share;
    float *from_source, *to_well; /* for one source's nodes */
} Pricing;

/* Returns for each source the lowest z at which it gets shares. That is a little below where its path joins
 * another in a few good solutions. */
static double *depths_to_look(const Lattice *lattice, const Cluster *cluster, const uint8_t *tight) {
    size_t count = cluster->switches.count;
    double *lowest_z = g_new0(double, count);
    for (size_t i = 0; i < count; i++)
        lowest_z[i] = INFINITY;
    g_autofree Gene *genes = g_new0(Gene, count);
    g_autofree uint32_t *order = g_memdup2(cluster->sources.items, cluster->sources.count * sizeof *order);
    Random random = random_stream(1, 0);
    for (int guide = 0; guide < GUIDES; guide++) {
        g_autofree bool *used = g_new0(bool, count);
        routing_construct(cluster, tight, genes, &random, &(Control){0});
        random_shuffle(&random, order, cluster->sources.count);
        for (size_t i = 0; i < cluster->sources.count; i++) {
            for (uint32_t node = order[i], last = WELL; node != WELL && (last == WELL || !used[last]);
                 node = cluster_next(cluster, genes, node)) {
                lowest_z[order[i]] =
                    lesser(lowest_z[order[i]],
                           lattice->nodes.items[cluster->nodes.items[node]].at.z - EXTRA_DEPTH_MM);
                last = used[node] ? node : WELL;
                used[node] = true;
            }
        }
    }
    return lowest_z;
}

static void add_shares(Pricing *pricing, const Lattice *lattice, uint32_t source, double lowest_z,
                       uint32_t *reached_by) {
    const Cluster *cluster = pricing->cluster;
    LIST_ADD(&pricing->first_share, (uint32_t)pricing->shares.count);
    reached_by[source] = source;
    for (uint32_t node = source;
         node < cluster->switches.count && lattice->nodes.items[cluster->nodes.items[node]].at.z >= lowest_z;
         node++) {
        for (uint32_t k = 0; reached_by[node] == source && k < cluster->switches.items[node].degree; k++) {
            uint32_t head = cluster->switches.items[node].head[k];
            if (head != WELL && lattice->nodes.items[cluster->nodes.items[head]].at.z < lowest_z)
                head = WELL;
            if (head != WELL)
                reached_by[head] = source;
            LIST_ADD(&pricing->shares, (Share){node * LATTICE_DEGREE + k, node, head, 0});
        }
    }
}

static float soft_least(float a, float b, float softness) {
    float least = MIN(a, b), apart = MAX(a, b) - least;
    return apart < 10 * softness ? least - softness * log1pf(expf(-apart / softness)) : least;
}

/* Fills in `to_well`, and returns the source's cost to a well. That is a soft minimum over its paths, or the
 * true minimum if `softness` is 0. */
static float cost_to_well(const Pricing *pricing, const Share *first, const Share *end, float softness) {
    for (const Share *share = first; share < end; share++)
        pricing->from_source[share->tail] = pricing->to_well[share->tail] = INFINITY;
    for (const Share *share = end; share-- > first;)
        pricing->to_well[share->tail] =
            soft_least(pricing->to_well[share->tail],
                       share->price + (share->head == WELL ? 0 : pricing->to_well[share->head]), softness);
    return pricing->to_well[first->tail];
}

/* Lowers each of a source's prices by a part of the detour that using the arc would take. */
static void lower_prices(const Pricing *pricing, Share *first, const Share *end, float softness) {
    float cheapest = cost_to_well(pricing, first, end, softness);
    pricing->from_source[first->tail] = 0;
    for (Share *share = first; share < end; share++) {
        float there = pricing->from_source[share->tail] + share->price;
        if (share->head != WELL)
            pricing->from_source[share->head] =
                soft_least(pricing->from_source[share->head], there, softness);
        share->price -=
            DAMPING * (there + (share->head == WELL ? 0 : pricing->to_well[share->head]) - cheapest);
    }
}

/* Shifts the prices of each arc until the positive ones sum to its cost, and drops the others. */
static void level_prices(const Pricing *pricing) {
    size_t arcs = pricing->cluster->switches.count * LATTICE_DEGREE;
    g_autofree struct { float level, sum, count; } *totals = g_malloc0_n(arcs, sizeof *totals);
    for (int pass = 0; pass <= LEVELLING_PASSES; pass++) {
        for (size_t arc = 0; arc < arcs; arc++) {
            float cost = pricing->cluster->switches.items[arc / LATTICE_DEGREE].cost[arc % LATTICE_DEGREE];
            totals[arc].level = pass ? (totals[arc].sum - cost) / totals[arc].count : -INFINITY;
            totals[arc].sum = totals[arc].count = 0;
        }
        for (const Share *share = pricing->shares.items;
             share < pricing->shares.items + pricing->shares.count; share++) {
            totals[share->arc].sum += share->price > totals[share->arc].level ? share->price : 0;
            totals[share->arc].count += share->price > totals[share->arc].level ? 1 : 0;
        }
    }
    /* The last scaling makes the sum exact, so that the bound holds however far the shifting got. */
    for (Share *share = pricing->shares.items; share < pricing->shares.items + pricing->shares.count;
         share++) {
        float cost =
            pricing->cluster->switches.items[share->arc / LATTICE_DEGREE].cost[share->arc % LATTICE_DEGREE];
        float level = totals[share->arc].level,
              sum = totals[share->arc].sum - level * totals[share->arc].count;
        share->price = share->price > level ? (share->price - level) * cost / MAX(sum, cost) : 0;
    }
}

static double tight_bound(const Lattice *lattice, const Cluster *cluster) {
    size_t count = cluster->switches.count;
    g_autofree uint8_t *tight = g_new0(uint8_t, count);
    double by_ascent = cluster_lower_bound(cluster, tight, 1, &(Control){0}), by_prices = 0;
    g_autofree double *lowest_z = depths_to_look(lattice, cluster, tight);
    g_autofree uint32_t *reached_by = memset(g_new(uint32_t, count), 0xff, count * sizeof *reached_by);
    g_autofree float *from_source = g_new0(float, count), *to_well = g_new0(float, count);
    Pricing pricing = {.cluster = cluster, .from_source = from_source, .to_well = to_well};
    for (size_t i = 0; i < cluster->sources.count; i++)
        add_shares(&pricing, lattice, cluster->sources.items[i], lowest_z[cluster->sources.items[i]],
                   reached_by);
    LIST_ADD(&pricing.first_share, (uint32_t)pricing.shares.count);
    g_assert(pricing.shares.items);

    for (int iteration = 0; iteration <= ITERATIONS; iteration++) {
        float softness = (float)(FIRST_SOFTNESS_MM *
                                 pow(LAST_SOFTNESS_MM / FIRST_SOFTNESS_MM, (double)iteration / ITERATIONS));
        level_prices(&pricing);
        for (size_t i = 0; i < cluster->sources.count; i++) {
            Share *first = pricing.shares.items + pricing.first_share.items[i],
                  *end = pricing.shares.items + pricing.first_share.items[i + 1];
            if (iteration < ITERATIONS)
                lower_prices(&pricing, first, end, softness);
            else
                by_prices += cost_to_well(&pricing, first, end, 0);
        }
    }
    g_free(pricing.shares.items);
    g_free(pricing.first_share.items);
    return greater(by_ascent, by_prices);
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fputs("Usage: tight-bound FILE\n", stderr);
        return 2;
    }
    g_autoptr(GError) error = NULL;
    g_autoptr(Part) part = read_part_file(argv[1], &(Control){0}, &error);
    JobRequest request = {BUILD_OF_ONE(.part = part), .settings = settings_defaults()};
    request.settings.refine = false;
    g_autoptr(Job) job = part ? pipeline_run(&request, &(Control){0}, &error) : NULL;
    if (!job) {
        fprintf(stderr, "%s\n", error->message);
        return 1;
    }
    Problem problem = problem_make(job->lattice, true);
    double bound = problem.fixed_cost;
    for (size_t i = 0; i < problem.clusters.count; i++)
        bound += tight_bound(job->lattice, &problem.clusters.items[i]);
    problem_clear(&problem);

    g_autoptr(cJSON) figures = cJSON_CreateObject();
    json_add_measure(figures, "length_mm", job->summary.lattice_length_mm);
    json_add_measure(figures, "ascent_mm", job->summary.lower_bound_mm);
    json_add_measure(figures, "flow_mm", bound);
    g_autofree char *text = json_text(figures);
    fputs(text, stdout);
    return 0;
}
