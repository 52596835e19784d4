/* What every reader needs: a file's bytes, its text, and one form for its errors. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Sets the error "Cannot read NAME: CAUSE." and returns false. */
bool input_refuse(GError **error, const char *name, const char *cause_format, ...) G_GNUC_PRINTF(3, 4);

/* Refuses a missing, unreadable or oversized file, and a folder. */
GBytes *input_load(const char *path, GError **error);

/* The text without its byte-order mark, UTF-16 made UTF-8; NULL if the bytes are not text.
 * Other bytes pass as they are, since a code page can only affect names. */
GBytes *input_decode(GBytes *bytes);

/* Both of the above, as a string. Free it with g_free. */
char *input_load_text(const char *path, GError **error);

/* Of the character at `at`, from 1. Lines may end in LF, CR LF or CR. */
size_t input_line_number(const char *text, const char *at);
