#include "gui/document/timeline.h"

enum {
    BEAMS = 10000,
    OFFERED = 1000,
};

static void count_freed(void *freed) {
    ++*(size_t *)freed;
}

/* Returns how many of the previews are still in memory. */
static size_t offer_all(Timeline *timeline, size_t *freed) {
    static const char alive[BEAMS];
    g_autoptr(Forest) forest = forest_new();
    for (unsigned generation = 0; generation < OFFERED; generation++) {
        GBytes *bytes = g_bytes_new_with_free_func(alive, BEAMS, count_freed, freed);
        timeline_add(timeline, generation, (Preview){forest, bytes, NULL});
        g_bytes_unref(bytes);
        g_assert_cmpuint((generation + 1 - *freed) * BEAMS, <=, timeline->budget_bytes);
    }
    return OFFERED - *freed;
}

static void test_thins_evenly_within_budget(void) {
    size_t freed = 0;
    Timeline *timeline = timeline_new(SEARCH_PRUNING, (size_t)21 * BEAMS);
    g_assert_cmpuint(offer_all(timeline, &freed), ==, 20);
    const TimelineFrame *frames = timeline->frames.items;
    g_assert_cmpuint(frames[0].step, ==, 0);
    g_assert_cmpuint(frames[19].step, ==, OFFERED - 1);
    for (size_t i = 1; i < 20; i++)
        g_assert_cmpuint(frames[i].step - frames[i - 1].step, <=, 2 * OFFERED / 19);
    timeline_unref(timeline);
    g_assert_cmpuint(freed, ==, OFFERED);
}

static void test_keeps_nothing_too_large(void) {
    size_t freed = 0;
    g_autoptr(Timeline) timeline = timeline_new(SEARCH_PRUNING, BEAMS / 2);
    g_assert_cmpuint(offer_all(timeline, &freed), ==, 0);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/timeline/thins-evenly-within-budget", test_thins_evenly_within_budget);
    g_test_add_func("/timeline/keeps-nothing-too-large", test_keeps_nothing_too_large);
    return g_test_run();
}
