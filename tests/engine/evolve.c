/* Tests the genetic algorithm and its lower bound against exhaustive search, and the published method's
 * lattice. */
#include "support/files.h"
#include "support/solids.h"

#include "generate/lattice/cluster.h"
#include "generate/lattice/evolve.h"

enum {
    LAYERS = 4,
    WIDTH = 3,
    NODES = LAYERS * WIDTH
};

/* Makes layers of three nodes at random places over a row of feet. Each node has up to three beams down. */
static Lattice *random_lattice(Random *random) {
    Lattice *lattice = g_atomic_rc_box_new0(Lattice);
    lattice->pillars = forest_new();
    for (uint32_t i = 0; i < NODES + WIDTH; i++) {
        uint32_t layer = i / WIDTH;
        LatticeNode node = {.at = {3 * random_unit(random), 0, LAYERS - layer},
                            .kind = layer < LAYERS ? NODE_JOINT : NODE_PLATE_FOOT};
        node.at.y = 3 * random_unit(random);
        for (uint32_t k = 0; k < WIDTH && layer < LAYERS; k++)
            if (k == i % WIDTH || random_chance(random, 0.6))
                node.below[node.degree++] = (layer + 1) * WIDTH + k;
        if (i < WIDTH) {
            node.kind = NODE_TIP;
            node.pillar = (uint32_t)forest_add(lattice->pillars, (TreeNode){.at = node.at, .kind = NODE_TIP});
        }
        LIST_ADD(&lattice->nodes, node);
    }
    return lattice;
}

/* Returns the least cost of taking the needed nodes, from `from` on, down to the feet. `needed` has a bit for
 * each node that carries a tip. */
static double exhaustive_cost(const Lattice *lattice, uint32_t from, uint32_t needed) {
    while (from < NODES && !(needed >> from & 1))
        from++;
    double least = from < NODES ? INFINITY : 0;
    for (int k = 0; from < NODES && k < lattice->nodes.items[from].degree; k++)
        least = lesser(least, lattice_cost(lattice, from, k) +
                                  exhaustive_cost(lattice, from + 1,
                                                  needed | 1U << lattice->nodes.items[from].below[k]));
    return least;
}

static Evolution *evolve_with(const Lattice *lattice, const char *changes) {
    Settings settings = settings_from(changes);
    settings = settings_resolved(&settings);
    return evolve(lattice, &settings, &(Control){.threads = 1}, NULL);
}

static void test_against_exhaustive_search(gconstpointer changes) {
    enum {
        GRAPHS = 150
    };
    Random random = random_stream(7, 0);
    int optimal = 0, tight = 0;
    for (int i = 0; i < GRAPHS; i++) {
        g_autoptr(Lattice) lattice = random_lattice(&random);
        g_autoptr(Evolution) evolution = evolve_with(lattice, changes);
        double optimum = exhaustive_cost(lattice, 0, (1U << WIDTH) - 1);
        g_assert_cmpfloat(evolution->lower_bound_mm, <=, optimum + 1e-4);
        g_assert_cmpfloat(evolution->cost_mm, >=, optimum - 1e-4);
        g_assert_cmpfloat_with_epsilon(forest_length_mm(evolution->forest), evolution->cost_mm, 1e-4);
        g_assert_cmpuint(forest_count(evolution->forest, NODE_TIP), ==, WIDTH);
        optimal += evolution->cost_mm < optimum + 1e-4;
        tight += evolution->lower_bound_mm > optimum - 1e-4;
    }
    g_assert_cmpint(optimal, >=, GRAPHS - 2);
    g_assert_cmpint(tight, >=, GRAPHS * 3 / 4);
}

static void test_preoptimization_fixes_what_has_no_choice(void) {
    /* Tip 0 has one beam, to node 2. Tip 1 can join it there or take a longer beam to a foot. */
    const LatticeNode nodes[] = {
        {.at = {0, 0, 4}, .below = {2}, .degree = 1, .kind = NODE_TIP},
        {.at = {1, 0, 4}, .below = {2, 3}, .degree = 2, .pillar = 1, .kind = NODE_TIP},
        {.at = {0, 0, 3}, .below = {3, 4}, .degree = 2, .kind = NODE_JOINT},
        {.at = {1, 0, 0}, .kind = NODE_PLATE_FOOT},
        {.at = {0, 0, 0}, .kind = NODE_PLATE_FOOT},
    };
    g_autoptr(Lattice) lattice = g_atomic_rc_box_new0(Lattice);
    lattice->pillars = forest_new();
    for (size_t i = 0; i < G_N_ELEMENTS(nodes); i++) {
        LIST_ADD(&lattice->nodes, nodes[i]);
        forest_add(lattice->pillars, (TreeNode){.at = nodes[i].at, .kind = NODE_TIP});
    }
    g_autoptr(Evolution) evolution = evolve_with(lattice, "");
    g_assert_cmpfloat_with_epsilon(evolution->cost_mm, 4 + M_SQRT2, 1e-6);
    g_assert_cmpfloat_with_epsilon(pow(10, evolution->whole_space.activation_log10), 32, 1e-6);
    g_assert_cmpfloat_with_epsilon(pow(10, evolution->whole_space.switch_node_log10), 4, 1e-6);
    g_assert_cmpfloat_with_epsilon(pow(10, evolution->reduced_space.activation_log10), 4, 1e-6);
    g_assert_cmpfloat_with_epsilon(pow(10, evolution->reduced_space.switch_node_log10), 2, 1e-6);
}

static Job *support_slab(const char *changes) {
    g_autoptr(GArray) slab = triangles_new();
    add_box(slab, (Vec3){0, 0, 0}, (Vec3){9, 9, 1});
    return support_triangles(slab, changes);
}

static void test_the_stall_limit_and_the_history(void) {
    enum {
        STALL_LIMIT = 7
    };
    g_autoptr(Job) job = support_slab("method=published population=20 span=10 stall_limit=7 lift=7");
    const Generation *history = job->evolution->history.items;
    size_t count = job->evolution->history.count;
    g_assert_cmpuint(count, >, STALL_LIMIT + 1);
    g_assert_cmpfloat_with_epsilon(history[count - 1].best_mm, history[count - 1 - STALL_LIMIT].best_mm,
                                   1e-4);
    g_assert_cmpfloat(history[count - 1 - STALL_LIMIT].best_mm, <, history[count - 2 - STALL_LIMIT].best_mm);
    g_assert_cmpfloat_with_epsilon(history[count - 1].best_mm, job->summary.lattice_length_mm, 1e-6);
    for (size_t i = 0; i < count; i++) {
        g_assert_cmpfloat(history[i].best_mm, <=, history[i].mean_mm + 1e-6);
        g_assert_cmpfloat(history[i].mean_mm, <=, history[i].worst_mm + 1e-6);
    }
}

static void test_without_crossover_or_mutation_nothing_new_appears(void) {
    const char *const probabilities[] = {"crossover_probability=0 mutation_probability=0",
                                         "crossover_probability=1 mutation_probability=0",
                                         "crossover_probability=0 mutation_probability=1"};
    for (size_t i = 0; i < G_N_ELEMENTS(probabilities); i++) {
        g_autofree char *changes = g_strconcat("method=published population=20 span=1 stall_limit=5 lift=7 ",
                                               probabilities[i], NULL);
        g_autoptr(Job) job = support_slab(changes);
        bool improved = job->summary.lattice_length_mm < job->evolution->history.items[0].best_mm - 1e-6;
        g_assert_cmpint(improved, ==, i > 0);
    }
}

static void test_local_search_beats_the_bare_operators(void) {
    g_autoptr(Job) with = support_slab("refine=false lift=9 local_search=true");
    g_autoptr(Job) without = support_slab("refine=false lift=9");
    g_assert_cmpfloat(with->summary.lattice_length_mm, <, without->summary.lattice_length_mm);
    g_assert_cmpfloat(with->summary.length_mm, <,
                      with->summary.lattice_length_mm); /* straightening shortens it */
}

/* If the ceiling is level with a layer of nodes, all of a cell's beams meet it at one point, so the contacts
 * are a whole cell apart. */
static void test_the_papers_cell_leaves_gaps_that_a_tighter_one_closes(void) {
    g_autoptr(Job) wide =
        support_slab("method=published population=10 stall_limit=2 cell_size=2.12 lift=3.1");
    g_autoptr(Job) tight =
        support_slab("method=published population=10 stall_limit=2 cell_size=1.5 lift=2.6");
    g_assert_cmpfloat(wide->verdict->unsupported_mm2, >, 0.5);
    g_assert_cmpfloat(tight->verdict->unsupported_mm2, <, wide->verdict->unsupported_mm2 / 10);
    g_assert_cmpfloat_with_epsilon((double)tight->summary.contacts, 6 * 81 / (1.5 * 1.5), 30);
    g_assert_cmpuint(count_faults(tight->verdict, FAULT_UNSUPPORTED), ==, tight->verdict->count);
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_data_func("/evolve/exhaustive/tree", "local_search=true", test_against_exhaustive_search);
    g_test_add_data_func("/evolve/exhaustive/published", "method=published population=100 stall_limit=20",
                         test_against_exhaustive_search);
    g_test_add_func("/evolve/preoptimization", test_preoptimization_fixes_what_has_no_choice);
    g_test_add_func("/evolve/stall-limit", test_the_stall_limit_and_the_history);
    g_test_add_func("/evolve/probabilities", test_without_crossover_or_mutation_nothing_new_appears);
    g_test_add_func("/evolve/local-search", test_local_search_beats_the_bare_operators);
    g_test_add_func("/evolve/published-cell", test_the_papers_cell_leaves_gaps_that_a_tighter_one_closes);
    return g_test_run();
}
