/* Reads ZIP archives from memory, and writes them to files. When reading, entry names match as 3MF requires:
 * with or without a leading slash, in any letter case, and percent-encoded or not. */
#pragma once

#include "base/control.h"

#include <glib.h>
#include <stdbool.h>

typedef struct Zip Zip;

bool zip_recognize(GBytes *bytes);

/* Like zip_recognize, but reads only the file's start. Returns false if the file cannot be read. */
bool zip_recognize_file(const char *path);

/* Refuses an archive that would unpack past the limits. All errors about the archive call it `name`. */
Zip *zip_open(const char *name, GBytes *bytes, GError **error);
void zip_free(Zip *zip);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Zip, zip_free)

const char *zip_name(const Zip *zip);
bool zip_has(const Zip *zip, const char *entry);

/* The entry's unpacked size, or 0 if there is no such entry. */
size_t zip_entry_size(const Zip *zip, const char *entry);

/* The canonical spelling of an entry's name. Free it with g_free. */
char *zip_entry_key(const char *entry);

typedef bool (*ZipSink)(const char *piece, size_t size, void *data, GError **error);

/* Unpacks an entry piece by piece. */
bool zip_stream(Zip *zip, const char *entry, ZipSink sink, void *data, GError **error);

/* Unpacks a whole entry of at most `most_bytes`. The data is followed by a zero byte that its size does not
 * count. */
GBytes *zip_read(Zip *zip, const char *entry, size_t most_bytes, GError **error);

/* Writing. Entries are generated while they are compressed. The archive holds no date, so the same entries
 * give the same bytes. */

typedef struct ZipWriter ZipWriter;

typedef struct {
    const char *name;
    /* Appends the entry's contents to `text`, calling zip_writer_drain often if they are long. If `make` is
     * NULL, `data` is the text itself. */
    void (*make)(ZipWriter *writer, GString *text, const void *data);
    const void *data;
} ZipEntry;

/* Compresses the text so far, once there is enough of it. Returns false if the write has failed or was
 * cancelled, so that the caller can stop early. */
bool zip_writer_drain(ZipWriter *writer);

/* The list of entries ends with one that has no name. */
bool zip_write(const ZipEntry *entries, const char *path, const Control *control, GError **error);
