/* Runs each fuzz target on its seeds, which must be accepted, and on the inputs that once made it fail. */
#include "reading/fuzz/targets.h"
#include "support/files.h"

/* Returns how many files there were. */
static size_t replay(const FuzzTarget *target, const char *kind, bool must_accept) {
    g_autofree char *path = g_build_filename(source_path("tests/reading/fuzz"), kind, target->name, NULL);
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
    size_t count = 0;
    for (const char *name; folder && (name = g_dir_read_name(folder)); count++) {
        g_autofree char *file = g_build_filename(path, name, NULL);
        g_autoptr(GBytes) bytes = file_bytes(file);
        g_test_message("%s", file);
        if (!fuzz_try(target, bytes) && must_accept)
            g_test_fail_printf("%s was refused", file);
    }
    return count;
}

static void test_target(const void *target) {
    g_assert_cmpuint(replay(target, "seeds", true), >, 0);
    replay(target, "finds", false);
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    for (const FuzzTarget *target = fuzz_targets(); target->name; target++) {
        g_autofree char *path = g_strconcat("/fuzz-replay/", target->name, NULL);
        g_test_add_data_func(path, target, test_target);
    }
    return g_test_run();
}
