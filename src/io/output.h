/* Writes files atomically: afterwards a file is either complete or unchanged. */
#pragma once

#include "base/control.h"

#include <stdio.h>

/* Returns false, with errno set, at the first write that fails. */
typedef bool (*OutputWriter)(FILE *stream, const void *data);

/* A slow writer should call this now and then. After a cancellation it returns false and sets errno, so that
 * the write fails with ESPALIER_ERROR_CANCELLED. */
bool output_proceed(const Control *control);

/* For a writer: puts all the bytes on the stream, or returns false with errno set. */
bool output_put(FILE *stream, const GString *bytes);

/* Writes a temporary file in the same folder, then renames it. A symbolic link is followed, and an existing
 * file keeps its permissions. A device, a pipe or an open descriptor such as /dev/stdout is written to
 * directly. */
bool output_write(const char *path, OutputWriter writer, const void *data, GError **error);
bool output_write_text(const char *path, const char *text, GError **error);

/* Checks for the failures that can be known before any work is done, such as a missing folder or
 * permission. */
bool output_check(const char *path, GError **error);

/* Whether two paths name the same file, by any spelling or link. The file need not exist yet. */
bool output_same_file(const char *path, const char *other);

/* Sets the error "Cannot write PATH: CAUSE." and returns false. */
bool output_refuse(GError **error, const char *path, const char *cause);
