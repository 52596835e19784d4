/* Files for tests. Paths that these functions return need no freeing. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* g_test_init, with a scratch folder for each test case. They are removed at exit. */
void test_init(int *argc, char ***argv);

const char *scratch_path(const char *name);
size_t scratch_file_count(void);

/* Writes a file into the scratch folder and returns its path. A size of -1 means a string. */
const char *scratch_file(const char *name, const void *contents, gssize size);

/* Within the project: "resources/samples/bracket.stl". */
const char *source_path(const char *relative);

/* Within ../shared, which is no part of the project. If it is absent: NULL, and the test is skipped. */
const char *shared_path(const char *relative);

/* Followed by a zero byte, so that text can be used as a string. */
GBytes *file_bytes(const char *path);
char *file_text(const char *path);
bool files_equal(const char *path, const char *other);

#define assert_contains(text, part)                                                                          \
    G_STMT_START {                                                                                           \
        if (!g_strstr_len((text), -1, (part)))                                                               \
            g_error("%s: \"%s\" lacks \"%s\"", G_STRLOC, (text), (part));                                    \
    }                                                                                                        \
    G_STMT_END

/* Asserts the error's code and that its message holds `part`, then clears it. */
void assert_refusal(GError **error, int code, const char *part);
