/* Tests the defining property of each operator of the genetic algorithm. */
#include "support/files.h"
#include "support/solids.h"

#include "generate/lattice/population.h"

#include <string.h>

enum {
    MEMBERS = 4,
    DRAWS = 60000,
    GENES = 203,
    TRIES = 200
};

/* A member's fitness is the greatest cost less its own: 2, 0, 3 and 1. */
static const Chromosome members[MEMBERS] = {{NULL, 11}, {NULL, 13}, {NULL, 10}, {NULL, 12}};

static void count_selected(Selection selection, size_t wanted, uint64_t seed, double counts[MEMBERS]) {
    Random random = random_stream(seed, 0);
    g_autofree uint32_t *parents = g_new0(uint32_t, wanted);
    population_select(selection, members, MEMBERS, parents, wanted, &random);
    memset(counts, 0, MEMBERS * sizeof *counts);
    for (size_t i = 0; i < wanted; i++)
        counts[parents[i]]++;
}

static void test_elite_takes_the_cheapest(void) {
    double counts[MEMBERS];
    count_selected(SELECTION_ELITE, 2, 1, counts);
    g_assert_true(counts[0] == 1 && counts[2] == 1);
}

static void test_roulette_follows_fitness_by_chance(void) {
    double counts[MEMBERS];
    count_selected(SELECTION_ROULETTE, DRAWS, 1, counts);
    double off = 0;
    for (int i = 0; i < MEMBERS; i++)
        off = greater(off, fabs(counts[i] - DRAWS * (13 - members[i].cost) / 6));
    g_assert_cmpfloat(off, <, 0.01 * DRAWS);
    g_assert_cmpfloat(off, >, 1);
}

static void test_universal_sampling_follows_fitness_to_within_one(void) {
    for (uint64_t seed = 0; seed < TRIES; seed++) {
        double counts[MEMBERS];
        count_selected(SELECTION_UNIVERSAL, 100, seed, counts);
        for (int i = 0; i < MEMBERS; i++)
            g_assert_cmpfloat_with_epsilon(counts[i], 100 * (13 - members[i].cost) / 6, 1);
    }
}

/* There are six possible pairs, and a member wins each pair in which the other is dearer. */
static void test_tournament_follows_rank_alone(void) {
    const Chromosome uneven[MEMBERS] = {{NULL, 2}, {NULL, 1000}, {NULL, 1}, {NULL, 3}};
    const double wins[MEMBERS] = {2, 0, 3, 1};
    double counts[MEMBERS] = {0};
    Random random = random_stream(1, 0);
    g_autofree uint32_t *parents = g_new0(uint32_t, DRAWS);
    population_select(SELECTION_TOURNAMENT, uneven, MEMBERS, parents, DRAWS, &random);
    for (size_t i = 0; i < DRAWS; i++)
        counts[parents[i]]++;
    for (int i = 0; i < MEMBERS; i++)
        g_assert_cmpfloat_with_epsilon(counts[i] / DRAWS, wins[i] / 6, 0.01);
}

/* Crosses a parent of all zeros with one of all ones, many times. Returns the most switches between parents
 * in any child, and sets the mean share of ones. */
static int most_changes(Crossover crossover, double *share_of_second) {
    Random random = random_stream(2, 0);
    Gene ones[GENES];
    int most = 0;
    memset(ones, 1, GENES);
    *share_of_second = 0;
    for (int attempt = 0; attempt < TRIES; attempt++) {
        Gene child[GENES] = {0};
        population_cross(crossover, child, ones, NULL, GENES, &random);
        int changes = child[0];
        for (int i = 0; i < GENES; i++) {
            g_assert_cmpint(child[i], <=, 1);
            changes += i > 0 && child[i] != child[i - 1];
            *share_of_second += (double)child[i] / (GENES * TRIES);
        }
        most = MAX(most, changes);
    }
    return most;
}

static void test_point_crossovers_change_parent_that_often(void) {
    double share = 0;
    g_assert_cmpint(most_changes(CROSSOVER_ONE_POINT, &share), ==, 1);
    g_assert_cmpfloat_with_epsilon(share, 0.5, 0.06);
    g_assert_cmpint(most_changes(CROSSOVER_TWO_POINTS, &share), ==, 2);
}

static void test_uniform_crossover_draws_each_gene(void) {
    double share = 0;
    g_assert_cmpfloat_with_epsilon(most_changes(CROSSOVER_UNIFORM, &share), 0.6 * GENES, 0.08 * GENES);
    g_assert_cmpfloat_with_epsilon(share, 0.5, 0.01);
}

static void test_a_third_parent_settles_disputes(void) {
    Gene child[] = {0, 1, 2, 3};
    const Gene second[] = {0, 2, 2, 1}, third[] = {4, 3, 4, 0}, expected[] = {0, 3, 2, 0};
    population_cross(CROSSOVER_THREE_PARENTS, child, second, third, 4, &(Random){0});
    g_assert_cmpmem(child, 4, expected, 4);
}

/* A cluster of sources whose arcs all lead straight to a well. */
static Cluster row_of_switches(size_t count, uint8_t degree) {
    Cluster cluster = {0};
    for (uint32_t i = 0; i < count; i++) {
        LIST_ADD(&cluster.switches,
                 (SwitchNode){{WELL, WELL, WELL, WELL, WELL}, {1, 2, 3, 4, 5}, degree, true});
        LIST_ADD(&cluster.sources, i);
    }
    return cluster;
}

static void cluster_free(Cluster *cluster) {
    g_free(cluster->switches.items);
    g_free(cluster->sources.items);
}

/* Mutates the genes 0 1 2 3 4 many times, and returns the most that changed at once. */
static int most_mutated(Mutation mutation, bool (*is_right)(const Gene *genes, int first, int last)) {
    Cluster cluster = row_of_switches(5, 5);
    Random random = random_stream(3, 0);
    int most = 0;
    for (int attempt = 0; attempt < TRIES; attempt++) {
        Gene genes[] = {0, 1, 2, 3, 4};
        population_mutate(mutation, &cluster, genes, &random);
        int changed = 0, first = 4, last = 0;
        for (int i = 0; i < 5; i++) {
            if (genes[i] == i)
                continue;
            changed++;
            first = MIN(first, i);
            last = i;
        }
        g_assert_true(changed == 0 || is_right(genes, first, last));
        most = MAX(most, changed);
    }
    cluster_free(&cluster);
    return most;
}

static bool is_reversed(const Gene *genes, int first, int last) {
    for (int i = first; i <= last; i++)
        if (genes[i] != first + last - i)
            return false;
    return true;
}

static bool is_swapped(const Gene *genes, int first, int last) {
    return genes[first] == last && genes[last] == first;
}

static bool is_an_allele(const Gene *genes, int first, G_GNUC_UNUSED int last) {
    return genes[first] < 5;
}

static void test_mutations(void) {
    g_assert_cmpint(most_mutated(MUTATION_REVERSE, is_reversed), ==, 4);
    g_assert_cmpint(most_mutated(MUTATION_TWORS, is_swapped), ==, 2);
    g_assert_cmpint(most_mutated(MUTATION_UNIFORM, is_an_allele), ==, 1);
}

static void test_only_elitist_reinsertion_goes_by_cost(void) {
    Random random = random_stream(4, 0);
    int cheapest_lost = 0;
    for (int attempt = 0; attempt < TRIES; attempt++) {
        Chromosome elite[MEMBERS], any[MEMBERS];
        population_reinsert(REINSERTION_ELITIST, memcpy(elite, members, sizeof members), 3, MEMBERS, 3,
                            &random);
        g_assert_true(elite[0].cost == 10 && elite[1].cost == 11 && elite[2].cost == 12);
        population_reinsert(REINSERTION_UNIFORM, memcpy(any, members, sizeof members), 3, MEMBERS, 3,
                            &random);
        g_assert_cmpfloat(any[3].cost, !=, 12); /* the child always gets in */
        cheapest_lost += any[3].cost == 10;
    }
    g_assert_cmpfloat_with_epsilon((double)cheapest_lost / TRIES, 1.0 / 3, 0.1);
}

static void test_the_population_grows_from_its_least_size_by_the_span(void) {
    Cluster cluster = row_of_switches(40, 3);
    Settings settings = settings_from(
        "method=published population=6 span=9 stall_limit=9 local_search=false mutation=reverse");
    Population population = population_make(&cluster, &settings, random_stream(5, 0), &(Control){0});
    const size_t sizes[] = {6, 12, 15, 15};
    for (size_t generation = 0; generation < G_N_ELEMENTS(sizes); generation++) {
        for (size_t child = 0; child < 6; child++)
            population_breed(&population, child, random_stream(generation, child), &(Control){0});
        population_advance(&population);
        g_assert_cmpuint(population.count, ==, sizes[generation]);
    }
    g_assert_cmpfloat(population.bound, ==, 40);
    g_assert_cmpfloat(population.best.cost, >, 50); /* it started at random */
    population_clear(&population);
    cluster_free(&cluster);
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/operators/selection/elite", test_elite_takes_the_cheapest);
    g_test_add_func("/operators/selection/roulette", test_roulette_follows_fitness_by_chance);
    g_test_add_func("/operators/selection/universal", test_universal_sampling_follows_fitness_to_within_one);
    g_test_add_func("/operators/selection/tournament", test_tournament_follows_rank_alone);
    g_test_add_func("/operators/crossover/points", test_point_crossovers_change_parent_that_often);
    g_test_add_func("/operators/crossover/uniform", test_uniform_crossover_draws_each_gene);
    g_test_add_func("/operators/crossover/three-parents", test_a_third_parent_settles_disputes);
    g_test_add_func("/operators/mutations", test_mutations);
    g_test_add_func("/operators/reinsertion", test_only_elitist_reinsertion_goes_by_cost);
    g_test_add_func("/operators/sizes", test_the_population_grows_from_its_least_size_by_the_span);
    return g_test_run();
}
