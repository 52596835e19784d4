/* Tests batches of parts on the command line, and what an interrupted or killed run leaves on disk. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for F_NOTIFY */

#include "cli/run.h"
#include "specimens.h"
#include "support/files.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

static void assert_listing(const char *folder, const char *expected) {
    g_autofree char *listing = shell_output("LC_ALL=C ls -A %s | xargs", folder);
    g_assert_cmpstr(g_strchomp(listing), ==, expected);
}

static void test_carries_on_past_a_bad_part(void) {
    write_slab("a.stl");
    scratch_file("bad.stl", "", 0);
    g_assert_no_errno(g_mkdir(scratch_path("more"), 0777));
    write_slab("more/A.STL");
    CliOutput output = cli(1, "support a.stl bad.stl more/A.STL --effort quick -o out/new --report out/new");
    assert_contains(output.err, "bad.stl: the file is empty");
    assert_contains(output.out, "more/A.STL -> A-2-*");
    assert_contains(output.out, "3 parts: 2 verified, 1 failed.");
    assert_listing("out/new", "A-2-report.json A-2-supported.stl a-report.json a-supported.stl");
    cli(0, "support a.stl --effort quick -o alone.stl");
    g_assert_true(files_equal(scratch_path("alone.stl"), scratch_path("out/new/A-2-supported.stl")));
}

static void test_formats_and_status(void) {
    write_slab("a.stl");
    scratch_file("one.csv", "13,22,3\n", -1);
    CliOutput output =
        cli(3, "support a.stl --contacts one.csv --supports-out out/ --project-out out/ --format 3MF");
    assert_contains(output.out, "1 part: 1 not verified.");
    assert_contains(output.err, "a.stl: ");
    assert_listing("out", "a-project.3mf a-supports.3mf");
    g_autoptr(ThreeMfModel) model = model_of("out/a-supports.3mf");
    g_assert_cmpstr(threemf_model_object(model, 1)->name, ==, "supports");
}

static void test_spares_every_input(void) {
    write_slab("a.stl");
    write_slab("a-supported.stl");
    assert_contains(cli(1, "support a.stl a-supported.stl --effort quick -o .").err, "never overwritten");
    g_assert_true(files_equal(scratch_path("a.stl"), scratch_path("a-supported.stl")));
    assert_listing(".", "a-supported-supported.stl a-supported.stl a.stl");
}

/* Runs in the child before exec. It has the kernel send the signal when the program first writes into its
 * folder, so the test does not depend on timing. */
static void signal_at_first_write(void *number) {
    signal(GPOINTER_TO_INT(number), SIG_DFL);
    int folder = open(".", O_RDONLY);
    if (fcntl(folder, F_SETSIG, GPOINTER_TO_INT(number)) != 0 || fcntl(folder, F_NOTIFY, DN_MODIFY) != 0)
        _exit(EXIT_FAILURE);
}

/* Returns the standard output, or NULL if the test is skipped. */
static char *run_until_signal(int number, const char *arguments) {
    int folder = open(scratch_path("."), O_RDONLY);
    bool can_notify = fcntl(folder, F_NOTIFY, 0) == 0;
    close(folder);
    if (!can_notify) {
        g_test_skip("this kernel does not signal changes to a folder");
        return NULL;
    }
    g_autofree char *line = g_strconcat("espalier-cli ", arguments, NULL);
    g_auto(GStrv) command = g_strsplit(line, " ", -1);
    g_free(command[0]);
    command[0] = g_strdup(CLI_PATH);
    char *out = NULL;
    int ending = 0;
    g_assert_true(g_spawn_sync(scratch_path("."), command, NULL, G_SPAWN_STDERR_TO_DEV_NULL,
                               signal_at_first_write, GINT_TO_POINTER(number), &out, NULL, &ending, NULL));
    g_assert_true(WIFSIGNALED(ending));
    g_assert_cmpint(WTERMSIG(ending), ==, number);
    return out;
}

static void test_killed_in_mid_save(void) {
    write_slab("slab.stl");
    cli(0, "support slab.stl --effort quick --project-out p.3mf -o before.stl");
    g_autofree char *out = run_until_signal(SIGKILL, "support p.3mf --set lift=6 --project-out p.3mf");
    if (!out)
        return;
    cli(0, "support p.3mf -o after.stl");
    g_assert_true(files_equal(scratch_path("before.stl"), scratch_path("after.stl")));
    int nameless = open(scratch_path("."), O_TMPFILE | O_WRONLY, 0600);
    if (nameless >= 0) {
        close(nameless);
        assert_listing(".", "after.stl before.stl p.3mf slab.stl");
    }
}

static void test_interrupted_in_mid_write(void) {
    write_slab("a.stl");
    write_slab("b.stl");
    const char *old = scratch_file("a-supported.stl", "old", -1);
    static const int signals[] = {SIGINT, SIGTERM};
    for (size_t i = 0; i < G_N_ELEMENTS(signals); i++) {
        g_autofree char *out =
            run_until_signal(signals[i], "support a.stl b.stl --effort quick --ascii -o . --report .");
        if (!out)
            return;
        assert_contains(out, "2 parts: 2 skipped.");
        assert_listing(".", "a-supported.stl a.stl b.stl");
        g_autofree char *text = file_text(old);
        g_assert_cmpstr(text, ==, "old");
    }
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/batches/carries-on-past-a-bad-part", test_carries_on_past_a_bad_part);
    g_test_add_func("/batches/formats-and-status", test_formats_and_status);
    g_test_add_func("/batches/spares-every-input", test_spares_every_input);
    g_test_add_func("/batches/killed-in-mid-save", test_killed_in_mid_save);
    g_test_add_func("/batches/interrupted-in-mid-write", test_interrupted_in_mid_write);
    return g_test_run();
}
