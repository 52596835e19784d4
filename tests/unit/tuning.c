/* Tests the orthogonal design that tunes the genetic algorithm, its statistics, and the sweeps. */
#include "pipeline/tuning.h"
#include "base/error.h"
#include "pipeline/job.h"
#include "pipeline/sweep.h"
#include "support/files.h"
#include "support/solids.h"

static void test_orthogonality(void) {
    for (int one = 0; one < COLUMNS; one++) {
        for (int other = one + 1; other < COLUMNS; other++) {
            int seen[MOST_LEVELS][MOST_LEVELS] = {0}, levels = one == 0 ? 2 : 4;
            for (int i = 0; i < EXPERIMENTS; i++)
                seen[l32_level(i, one)][l32_level(i, other)]++;
            for (int pair = 0; pair < levels * 4; pair++)
                g_assert_cmpint(seen[pair / 4][pair % 4], ==, EXPERIMENTS / (levels * 4));
        }
    }
}

static void test_factors(void) {
    for (Method method = METHOD_TREE; method <= METHOD_PUBLISHED; method++) {
        unsigned columns = 0;
        for (int k = 0; k < FACTORS; k++) {
            Factor factor = design_factor(method, k);
            Settings settings = settings_defaults();
            unsigned tried = 0;
            for (int i = 0; i < EXPERIMENTS; i++) {
                tried |= 1U << design_level(&factor, i);
                g_assert_true(
                    settings_set(&settings, factor.info, factor.values[design_level(&factor, i)], NULL));
            }
            g_assert_cmpuint(tried, ==, (1U << factor.level_count) - 1);
            g_assert_false(columns >> factor.column & 1);
            columns |= 1U << factor.column;
        }
    }
    g_assert_cmpfloat(design_factor(METHOD_PUBLISHED, 4).values[3], ==, 1000);
    g_assert_cmpfloat(design_factor(METHOD_TREE, 4).values[3], ==, 32);
}

static void test_trimmed_mean(void) {
    Response mean = trimmed_mean((Response[]){{4, 100}, {1, 2}, {90, 2}, {5, 2}, {9, 5}});
    g_assert_cmpfloat_with_epsilon(mean.length_mm, 6, 1e-12);
    g_assert_cmpfloat_with_epsilon(mean.time_s, 3, 1e-12);
}

/* Selection adds 0, 8, 16 or 24 mm, which is 12 mm on average. Mutation adds 8, 0 or 16 mm in 8, 16 and 8
 * experiments, which is 6 mm on average. A constant 82 mm makes the mean 100 mm. Reinsertion takes 1 or 3 s.
 */
static void test_effects_by_hand(void) {
    Factor selection = design_factor(METHOD_PUBLISHED, 0), crossover = design_factor(METHOD_PUBLISHED, 1),
           mutation = design_factor(METHOD_PUBLISHED, 2), reinsertion = design_factor(METHOD_PUBLISHED, 3);
    Response responses[EXPERIMENTS];
    for (int i = 0; i < EXPERIMENTS; i++)
        responses[i] = (Response){82 + 8 * design_level(&selection, i) +
                                      (double[]){8, 0, 16}[design_level(&mutation, i)],
                                  1 + 2 * design_level(&reinsertion, i)};
    for (int level = 0; level < 4; level++) {
        g_assert_cmpfloat_with_epsilon(main_effects(&selection, responses).length[level], 0.88 + 0.08 * level,
                                       1e-12);
        g_assert_cmpfloat_with_epsilon(main_effects(&crossover, responses).length[level], 1, 1e-12);
    }
    Effects effects = main_effects(&mutation, responses);
    g_assert_cmpfloat_with_epsilon(effects.length[0], 1.02, 1e-12);
    g_assert_cmpfloat_with_epsilon(effects.length[1], 0.94, 1e-12);
    g_assert_cmpfloat_with_epsilon(effects.length[2], 1.10, 1e-12);
    g_assert_cmpfloat_with_epsilon(effects.time[1], 1, 1e-12);
    g_assert_cmpint(effects.best_level, ==, 1);
    g_assert_cmpfloat_with_epsilon(main_effects(&reinsertion, responses).time[1], 1.5, 1e-12);
}

static int best_of(const Response by_level[MOST_LEVELS]) {
    Factor factor = design_factor(METHOD_PUBLISHED, 4);
    Response responses[EXPERIMENTS];
    for (int i = 0; i < EXPERIMENTS; i++)
        responses[i] = by_level[design_level(&factor, i)];
    return main_effects(&factor, responses).best_level;
}

static void test_time_breaks_only_near_ties(void) {
    g_assert_cmpint(best_of((Response[]){{1002, 1}, {1000.5, 3}, {1000, 4}, {1000.7, 3.2}}), ==, 1);
    g_assert_cmpint(best_of((Response[]){{1002, 1}, {1000.5, 3.9}, {1000, 4}, {1000.7, 5}}), ==, 2);
}

static void test_gap(void) {
    g_assert_cmpfloat(summary_gap_percent(&(Summary){.lattice_length_mm = 100.71, .lower_bound_mm = 100}), ==,
                      0.8);
    g_assert_cmpfloat(summary_gap_percent(&(Summary){.lattice_length_mm = 100.01, .lower_bound_mm = 100}), ==,
                      0.1);
    g_assert_cmpfloat(summary_gap_percent(&(Summary){.lattice_length_mm = 100, .lower_bound_mm = 100}), ==,
                      0);
    g_assert_cmpfloat(summary_gap_percent(&(Summary){0}), <, 0);
}

static Part *tile(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){3, 3, 1});
    return part_of(triangles);
}

static void test_same_lengths_on_any_threads(void) {
    g_autoptr(Part) part = tile();
    JobRequest request = {BUILD_OF_ONE(.part = part),
                          .settings = settings_from("lift=6 cell_size=0.8 method=tree")};
    g_autofree Tuning *alone = tuning_run(&request, &(Control){.threads = 1}, NULL);
    g_autoptr(Job) job = pipeline_run(&request, &(Control){0}, NULL);
    request.earlier = job;
    g_autofree Tuning *shared = tuning_run(&request, &(Control){.threads = 3}, NULL);
    g_assert_cmpfloat(alone->lower_bound_mm, ==, job->summary.lower_bound_mm);
    bool differ = false;
    for (int i = 0; i < EXPERIMENTS; i++) {
        g_assert_cmpfloat(alone->responses[i].length_mm, ==, shared->responses[i].length_mm);
        g_assert_cmpfloat(alone->responses[i].length_mm, >=, alone->lower_bound_mm - 1e-3);
        differ |= alone->responses[i].length_mm != alone->responses[0].length_mm;
    }
    g_assert_true(differ);
}

typedef struct {
    Control control;
    GThread *caller;
    double cancel_at, furthest;
} Watcher;

static void watch(const Progress *progress, void *data) {
    Watcher *watcher = data;
    g_assert_true(g_thread_self() == watcher->caller);
    g_assert_cmpfloat(progress->fraction, >=, watcher->furthest);
    /* After a cancel, no further run may start. */
    if (control_cancelled(&watcher->control))
        g_assert_cmpfloat(progress->fraction, ==, watcher->furthest);
    watcher->furthest = progress->fraction;
    if (progress->fraction >= watcher->cancel_at)
        control_request(&watcher->control, REQUEST_CANCEL);
}

static void test_cancel(gconstpointer data) {
    unsigned threads = GPOINTER_TO_UINT(data);
    g_autoptr(Part) part = tile();
    JobRequest request = {BUILD_OF_ONE(.part = part), .settings = settings_from("")};
    for (int i = 0; i < 4; i++) {
        Watcher watcher = {{.threads = threads, .on_progress = watch, .data = &watcher},
                           g_thread_self(),
                           .cancel_at = i % 2 ? 0.1 : 0};
        GError *error = NULL;
        g_assert_null(i < 2 ? (void *)tuning_run(&request, &watcher.control, &error)
                            : (void *)sweeps_run(&request, &watcher.control, &error));
        assert_refusal(&error, ESPALIER_ERROR_CANCELLED, "cancelled");
        /* Only the calling thread reports, so with other threads at work the progress may leap. */
        g_assert_cmpfloat(watcher.furthest, <, threads == 1 ? watcher.cancel_at + 0.1 : 1);
    }
}

static void test_sweep_scales_tip_and_cell(void) {
    const SettingInfo *diameter = settings_find("beam_diameter");
    Settings given = settings_from("cell_size=2.12 tip_diameter=0.25"), automatic = settings_from("");
    g_assert_cmpfloat_with_epsilon(sweep_settings(&given, diameter, 2).cell_size_mm, 4.24, 1e-12);
    g_assert_cmpfloat(sweep_settings(&given, diameter, 2).tip_diameter_mm, ==, 1);
    g_assert_cmpfloat(sweep_settings(&automatic, diameter, 2).cell_size_mm, ==, 0);
    g_assert_cmpfloat(sweep_settings(&given, settings_find("angle"), 60).cell_size_mm, ==, 2.12);
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/tuning/orthogonality", test_orthogonality);
    g_test_add_func("/tuning/factors", test_factors);
    g_test_add_func("/tuning/trimmed-mean", test_trimmed_mean);
    g_test_add_func("/tuning/effects-by-hand", test_effects_by_hand);
    g_test_add_func("/tuning/time-breaks-only-near-ties", test_time_breaks_only_near_ties);
    g_test_add_func("/tuning/gap", test_gap);
    g_test_add_func("/tuning/same-lengths-on-any-threads", test_same_lengths_on_any_threads);
    g_test_add_data_func("/tuning/cancel/one-thread", GUINT_TO_POINTER(1), test_cancel);
    g_test_add_data_func("/tuning/cancel/three-threads", GUINT_TO_POINTER(3), test_cancel);
    g_test_add_func("/tuning/sweep-scales-tip-and-cell", test_sweep_scales_tip_and_cell);
    return g_test_run();
}
