#include "support/files.h"

#include "base/error.h"

#include <errno.h>
#include <ftw.h>
#include <glib/gstdio.h>
#include <stdio.h>
#include <stdlib.h>

/* G_TEST_OPTION_ISOLATE_DIRS would do the same job, but it leaks and so fails under LeakSanitizer. */
static char *scratch_root;

static int remove_entry(const char *path, const struct stat *status G_GNUC_UNUSED, int kind G_GNUC_UNUSED,
                        struct FTW *place G_GNUC_UNUSED) {
    return remove(path);
}

static void remove_scratch(void) {
    nftw(scratch_root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

void test_init(int *argc, char ***argv) {
    g_test_init(argc, argv, NULL);
    scratch_root = g_dir_make_tmp("espalier-test-XXXXXX", NULL);
    g_assert_nonnull(scratch_root);
    g_assert_cmpint(atexit(remove_scratch), ==, 0);
}

static const char *joined(const char *folder, const char *name) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return g_intern_string(path);
}

const char *scratch_path(const char *name) {
    const char *folder = joined(scratch_root, g_test_get_path());
    g_assert_no_errno(g_mkdir_with_parents(folder, 0700));
    return joined(folder, name);
}

size_t scratch_file_count(void) {
    g_autoptr(GDir) folder = g_dir_open(scratch_path("."), 0, NULL);
    size_t count = 0;
    while (g_dir_read_name(folder))
        count++;
    return count;
}

const char *scratch_file(const char *name, const void *contents, gssize size) {
    const char *path = scratch_path(name);
    g_unlink(path); /* GLib syncs to disk only when it replaces a file */
    g_assert_true(g_file_set_contents(path, contents, size, NULL));
    return path;
}

const char *source_path(const char *relative) {
    const char *root = g_getenv("ESPALIER_SOURCE_DIR");
    return joined(root ? root : ".", relative);
}

const char *shared_path(const char *relative) {
    const char *path = joined(source_path("../shared"), relative);
    if (g_file_test(path, G_FILE_TEST_EXISTS))
        return path;
    g_test_skip_printf("../shared/%s is absent", relative);
    return NULL;
}

GBytes *file_bytes(const char *path) {
    char *contents = NULL;
    gsize size = 0;
    g_autoptr(GError) error = NULL;
    g_file_get_contents(path, &contents, &size, &error);
    g_assert_no_error(error);
    return g_bytes_new_take(contents, size);
}

char *file_text(const char *path) {
    g_autoptr(GBytes) bytes = file_bytes(path);
    return g_strdup(g_bytes_get_data(bytes, NULL));
}

bool files_equal(const char *path, const char *other) {
    g_autoptr(GBytes) a = file_bytes(path);
    g_autoptr(GBytes) b = file_bytes(other);
    return g_bytes_equal(a, b);
}

void assert_refusal(GError **error, int code, const char *part) {
    g_assert_error(*error, ESPALIER_ERROR, code);
    assert_contains((*error)->message, part);
    g_assert_true(g_utf8_validate((*error)->message, -1, NULL));
    g_clear_error(error);
}
