/* Scratch files, source files and checks on messages, for tests. The paths that these functions return must
 * not be freed. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Calls g_test_init, and gives each test case a scratch folder that is removed at exit. */
void test_init(int *argc, char ***argv);

const char *scratch_path(const char *name);
size_t scratch_file_count(void);

/* Writes a file into the scratch folder and returns its path. A size of -1 means a string. */
const char *scratch_file(const char *name, const void *contents, gssize size);

/* The path of a file of the project, such as "resources/samples/bracket.stl". */
const char *source_path(const char *relative);

/* The path of a file in ../shared, which is not part of the project. If the file is absent, this marks the
 * test as skipped and returns NULL. */
const char *shared_path(const char *relative);

/* The contents are followed by a zero byte, so text can be used as a string. */
GBytes *file_bytes(const char *path);
char *file_text(const char *path);
bool files_equal(const char *path, const char *other);

#define assert_contains(text, part)                                                                          \
    G_STMT_START {                                                                                           \
        if (!g_strstr_len((text), -1, (part)))                                                               \
            g_error("%s: \"%s\" lacks \"%s\"", G_STRLOC, (text), (part));                                    \
    }                                                                                                        \
    G_STMT_END

/* Asserts that the error has this code and that its message contains `part`, then clears the error. */
void assert_refusal(GError **error, int code, const char *part);
