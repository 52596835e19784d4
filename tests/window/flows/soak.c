/* Opens, edits, runs, cancels, saves and exports hundreds of times in one window, and fails unless the heap,
 * the threads and the open files stay flat. ESPALIER_SOAK_ROUNDS sets the number of rounds. */
#include "gate.h"
#include "harness.h"

#include <stdlib.h>

#define ROUNDS 300
#define SPAN 30 /* rounds; the first span fills the caches, and the second is the yardstick */
#define MOST_GROWTH_PER_ROUND_BYTES 512

/* AddressSanitizer's count of the live heap. The resident size would only show its quarantine filling up. */
size_t live_heap_bytes(void) __asm__("__sanitizer_get_current_allocated_bytes") __attribute__((weak));

typedef struct {
    size_t heap_bytes, threads, files;
} Load;

static size_t count_entries(const char *path) {
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
    size_t count = 0;
    while (g_dir_read_name(folder))
        count++;
    return count;
}

/* A span is judged by its least load, since what is still in flight comes and goes while a leak stays. */
static Load least_of(Load load) {
    return (Load){MIN(load.heap_bytes, live_heap_bytes()),
                  MIN(load.threads, count_entries("/proc/self/task")),
                  MIN(load.files, count_entries("/proc/self/fd"))};
}

static void edit(Harness *harness) {
    GtkWidget *view = find(harness->window, "view");
    Spot middle = middle_of(view);
    act(harness, "win.turn", "z");
    await_result(harness);
    act(harness, "win.page", "paint");
    drag(view, middle, (Spot){middle.x + 20, middle.y}, GDK_BUTTON_PRIMARY);
    g_assert_nonnull(await_result(harness)->painted);
    act(harness, "win.page", "contacts");
    drag(view, (Spot){middle.x - 30, middle.y}, (Spot){middle.x - 20, middle.y + 10}, GDK_BUTTON_PRIMARY);
    g_assert_true(edits_change_contacts(job_edits(await_result(harness))));
    act(harness, "win.undo", NULL);
    act(harness, "win.undo", NULL);
    act(harness, "win.redo", NULL);
    await_result(harness);
}

static void cancel_and_stop(Harness *harness) {
    gate_hold_in(STAGE_EVOLVE);
    slide_setting(harness, "lift", 6);
    WAIT_UNTIL(gate_is_holding());
    slide_setting(harness, "lift", 5);
    act(harness, "win.stop", NULL);
    await_result(harness);
    act(harness, "win.run-again", NULL);
}

static void save_and_reopen(Harness *harness) {
    const char *path = scratch_path("project.3mf");
    g_autoptr(GFile) file = g_file_new_for_path(path);
    espalier_document_save(harness->document, file);
    WAIT_UNTIL(!status_of(harness).modified);
    act(harness, "app.open", path);
    g_assert_nonnull(await_result(harness)->painted);
}

static void run_round(Harness *harness, const char *part) {
    act(harness, "app.open", part);
    act(harness, "app.open", part); /* cancels the reading of the first */
    await_result(harness);
    press_keys(harness->window, "2");
    edit(harness);
    cancel_and_stop(harness);
    export_as(harness, "out.stl", OUTPUT_BOTH);
    export_as(harness, "out.3mf", OUTPUT_BOTH);
    save_and_reopen(harness);
}

static void test_soak(Harness *harness) {
    if (!live_heap_bytes)
        g_error("The soak test needs AddressSanitizer: run ./dev soak");
    const char *rounds = g_getenv("ESPALIER_SOAK_ROUNDS");
    size_t spans = MAX((rounds ? strtoul(rounds, NULL, 10) : ROUNDS) / SPAN, 3);
    const char *part = specimen_slab("slab.stl", 10);
    type_setting(harness, "reach", "2");
    type_setting(harness, "work", "0.05");
    Load yardstick = {0};
    Load load = {0};
    for (size_t span = 0; span < spans; span++) {
        load = (Load){SIZE_MAX, SIZE_MAX, SIZE_MAX};
        for (int round = 0; round < SPAN; round++) {
            run_round(harness, part);
            load = least_of(load);
        }
        g_test_message("After %zu rounds: %zu bytes of heap, %zu threads, %zu files", (span + 1) * SPAN,
                       load.heap_bytes, load.threads, load.files);
        if (span == 1)
            yardstick = load;
    }
    g_assert_cmpuint(harness->failures, ==, 0);
    g_assert_cmpuint(load.heap_bytes, <=,
                     yardstick.heap_bytes + (spans - 2) * SPAN * MOST_GROWTH_PER_ROUND_BYTES);
    g_assert_cmpuint(load.threads, <=, yardstick.threads);
    g_assert_cmpuint(load.files, <=, yardstick.files);
}

int main(int argc, char **argv) {
    harness_init(&argc, &argv);
    harness_add("/soak", test_soak);
    return g_test_run();
}
