/* Tests how output files are created and replaced. */
#include "io/output.h"
#include "base/error.h"
#include "support/files.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

static void assert_text(const char *path, const char *expected) {
    g_autofree char *text = file_text(path);
    g_assert_cmpstr(text, ==, expected);
}

static void test_replaces_and_keeps_permissions(void) {
    const char *path = scratch_file("out.txt", "the old, longer text", -1);
    g_assert_no_errno(g_chmod(path, 0640));
    g_assert_true(output_write_text(path, "new", NULL));
    assert_text(path, "new");
    GStatBuf status;
    g_assert_no_errno(g_stat(path, &status));
    g_assert_cmpuint(status.st_mode & 0777, ==, 0640);
    g_assert_cmpuint(scratch_file_count(), ==, 1);
}

static void test_follows_a_link(void) {
    const char *target = scratch_file("target.txt", "old", -1), *link = scratch_path("link.txt");
    g_assert_no_errno(symlink("target.txt", link));
    g_assert_true(output_write_text(link, "new", NULL));
    g_assert_true(g_file_test(link, G_FILE_TEST_IS_SYMLINK));
    assert_text(target, "new");
    g_assert_true(output_same_file(link, target));
}

static void test_writes_into_a_pipe(void) {
    int ends[2];
    g_assert_no_errno(pipe(ends));
    g_autofree char *path = g_strdup_printf("/dev/fd/%d", ends[1]);
    g_assert_true(output_write_text(path, "new", NULL));
    char received[8] = "";
    g_assert_cmpint(read(ends[0], received, sizeof received - 1), ==, 3);
    g_assert_cmpstr(received, ==, "new");
    close(ends[0]);
    close(ends[1]);
}

static void test_follows_a_link_to_a_new_file(void) {
    const char *target = scratch_path("target.txt"), *link = scratch_path("link.txt");
    g_assert_no_errno(symlink("target.txt", link));
    g_assert_true(output_same_file(link, target));
    g_assert_true(output_write_text(link, "new", NULL));
    assert_text(target, "new");
}

/* The descriptor is open for appending, as it is after ">>log.txt" in a shell. */
static void test_adds_to_an_open_descriptor(void) {
    const char *log = scratch_file("log.txt", "old", -1);
    int descriptor = open(log, O_WRONLY | O_APPEND);
    g_autofree char *path = g_strdup_printf("/dev/fd/%d", descriptor);
    g_assert_true(output_write_text(path, " new", NULL) && output_write_text(path, " newer", NULL));
    assert_text(log, "old new newer");
    close(descriptor);
    g_autoptr(GError) error = NULL;
    g_assert_false(output_write_text(path, "", &error));
    assert_refusal(&error, ESPALIER_ERROR_WRITE, "it is not open");
}

static void test_impossible_places(void) {
    g_autoptr(GError) error = NULL;
    g_assert_false(output_write_text(scratch_path("nowhere/out.txt"), "", &error));
    assert_refusal(&error, ESPALIER_ERROR_WRITE, "out.txt: its folder does not exist");
    g_assert_false(output_write_text(scratch_path("."), "", &error));
    assert_refusal(&error, ESPALIER_ERROR_WRITE, "it is a folder");
    g_assert_false(output_write_text("", "", &error));
    assert_refusal(&error, ESPALIER_ERROR_WRITE, "the file name is empty");
}

static void test_same_file_before_it_exists(void) {
    g_assert_true(output_same_file(scratch_path("a.stl"), scratch_path("./a.stl")));
    g_assert_false(output_same_file(scratch_path("a.stl"), scratch_path("b.stl")));
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/output/replaces-and-keeps-permissions", test_replaces_and_keeps_permissions);
    g_test_add_func("/output/follows-a-link", test_follows_a_link);
    g_test_add_func("/output/writes-into-a-pipe", test_writes_into_a_pipe);
    g_test_add_func("/output/follows-a-link-to-a-new-file", test_follows_a_link_to_a_new_file);
    g_test_add_func("/output/adds-to-an-open-descriptor", test_adds_to_an_open_descriptor);
    g_test_add_func("/output/impossible-places", test_impossible_places);
    g_test_add_func("/output/same-file-before-it-exists", test_same_file_before_it_exists);
    return g_test_run();
}
