/* What every reader needs: the limits on input files, their bytes and text, and one form for errors. */
#pragma once

#include <glib.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>

/* docs/files.md lists these limits. */
enum {
    MILLION = 1000000,
    GIGABYTE = 1000 * MILLION,

    MAX_FILE_BYTES = 2 * GIGABYTE,
    MAX_TRIANGLES = 20 * MILLION,
    MAX_VERTICES = 3 * MAX_TRIANGLES,
    MAX_POLYGON_CORNERS = 20000,

    /* Limits on a 3MF file: */
    MAX_UNPACKED_BYTES = 2 * GIGABYTE,
    MAX_PACKING_RATIO = 200,        /* real meshes compress to about a seventh */
    ANY_RATIO_BYTES = 50 * MILLION, /* up to this unpacked size, any ratio is allowed */
    MAX_ZIP_ENTRIES = 10000,
    MAX_OBJECTS = MILLION, /* counting components and build items */
    MAX_NESTING = 64,      /* of components, and of XML elements */
    MAX_TAG_BYTES = 8 * MILLION,
};

/* A coordinate up to this size still fits a float after conversion from any unit. */
#define MAX_COORDINATE 1e30

/* The advice for a mesh that is past a limit. */
#define EXPORT_COARSER "export the part with a coarser tolerance"

static inline bool input_is_coordinate(double value) {
    return fabs(value) <= MAX_COORDINATE;
}

/* Says why a value is not a valid coordinate: "not a number", "infinite" or "too large". */
const char *input_coordinate_fault(double value);

/* Sets the error "Cannot read NAME: CAUSE." and returns false. */
bool input_refuse(GError **error, const char *name, const char *cause_format, ...) G_GNUC_PRINTF(3, 4);

/* Like input_refuse, but with the code ESPALIER_ERROR_LIMIT, for a file past one of the limits above. */
bool input_refuse_limit(GError **error, const char *name, const char *cause_format, ...) G_GNUC_PRINTF(3, 4);

/* Opens a regular file. Refuses one that is missing, unreadable or too large, and a folder, device or
 * pipe. */
FILE *input_open(const char *path, size_t *size, GError **error);
void input_close(FILE *stream);

/* Reads the first `size` bytes of the stream, wherever it stands. */
GBytes *input_read(const char *name, FILE *stream, size_t size, GError **error);

/* Opens the file and reads all of it. */
GBytes *input_load(const char *path, GError **error);

bool input_starts_with(GBytes *bytes, const char *mark);

/* Returns the text without its byte-order mark, converting UTF-16 and UTF-32 to UTF-8, or NULL if the bytes
 * are not text. Other encodings pass unchanged, since a code page can only affect names. */
GBytes *input_decode(GBytes *bytes);

/* Decodes the text into a string, and refuses a file that is empty or not text. Free it with g_free. */
char *input_text(const char *name, GBytes *bytes, GError **error);

/* The line number, from 1, of the character at `at`. Lines may end in LF, CR LF or CR. */
size_t input_line_number(const char *text, const char *at);
