/* What the readers take on. docs/files.md lists these. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdio.h>

enum {
    MILLION = 1000000,
    GIGABYTE = 1000 * MILLION,

    MAX_FILE_BYTES = 2 * GIGABYTE,
    MAX_TRIANGLES = 20 * MILLION,
    MAX_VERTICES = 3 * MAX_TRIANGLES,
    MAX_POLYGON_CORNERS = 20000,

    /* Of a 3MF: */
    MAX_UNPACKED_BYTES = 2 * GIGABYTE,
    MAX_PACKING_RATIO = 200,        /* real meshes pack to about a seventh */
    ANY_RATIO_BYTES = 50 * MILLION, /* up to which it may pack better than that */
    MAX_ZIP_ENTRIES = 10000,
    MAX_OBJECTS = MILLION, /* with their components and the build's items */
    MAX_NESTING = 64,      /* of components, and of XML elements */
    MAX_TAG_BYTES = 8 * MILLION,
};

/* Leaves room in a float for any unit. */
#define MAX_COORDINATE 1e30

#define EXPORT_COARSER "export the part with a coarser tolerance"

/* What every reader needs: a file's bytes, its text, and one form for its errors. */

/* Sets the error "Cannot read NAME: CAUSE." and returns false. */
bool input_refuse(GError **error, const char *name, const char *cause_format, ...) G_GNUC_PRINTF(3, 4);

/* The same for a file past one of io/file_limits.h, with the code ESPALIER_ERROR_LIMIT. */
bool input_refuse_limit(GError **error, const char *name, const char *cause_format, ...) G_GNUC_PRINTF(3, 4);

/* Refuses a missing, unreadable or oversized file, and a folder. */
FILE *input_open(const char *path, size_t *size, GError **error);
void input_close(FILE *stream);

/* The first `size` bytes. */
GBytes *input_read(const char *name, FILE *stream, size_t size, GError **error);

/* Opens the file and reads all of it. */
GBytes *input_load(const char *path, GError **error);

bool input_starts_with(GBytes *bytes, const char *mark);

/* The text without its byte-order mark, UTF-16 made UTF-8; NULL if the bytes are not text.
 * Other bytes pass as they are, since a code page can only affect names. */
GBytes *input_decode(GBytes *bytes);

/* The same as a string; an empty file is refused. Free it with g_free. */
char *input_text(const char *name, GBytes *bytes, GError **error);

/* Of the character at `at`, from 1. Lines may end in LF, CR LF or CR. */
size_t input_line_number(const char *text, const char *at);
