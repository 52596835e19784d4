/* Reads entries of a ZIP archive in memory. Names match as a 3MF's do: with or without a leading slash,
 * in any letter case, percent-encoded or not. */
#pragma once

#include "base/control.h"

#include <glib.h>
#include <stdbool.h>

typedef struct Zip Zip;

bool zip_recognize(GBytes *bytes);

/* The same without loading the file. False if it cannot be read. */
bool zip_recognize_file(const char *path);

/* Refuses an archive that would unpack past the limits. Errors, now and later, name it by `name`. */
Zip *zip_open(const char *name, GBytes *bytes, GError **error);
void zip_free(Zip *zip);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Zip, zip_free)

const char *zip_name(const Zip *zip);
bool zip_has(const Zip *zip, const char *entry);

/* Unpacked; 0 if there is no such entry. */
size_t zip_entry_size(const Zip *zip, const char *entry);

/* The one spelling that all names of an entry share. Free it with g_free. */
char *zip_entry_key(const char *entry);

typedef bool (*ZipSink)(const char *piece, size_t size, void *data, GError **error);

/* Unpacks an entry piece by piece. */
bool zip_stream(Zip *zip, const char *entry, ZipSink sink, void *data, GError **error);

/* A whole entry of at most `most_bytes`, followed by a zero byte that its size leaves out. */
GBytes *zip_read(Zip *zip, const char *entry, size_t most_bytes, GError **error);

/* Writes a ZIP archive whose entries are made as they are packed. It holds no date, so the same entries
 * give the same bytes. */

typedef struct Packer Packer;

typedef struct {
    const char *name;
    /* Appends the entry to `text`, and calls packer_drain often if it is long. NULL if `data` is the text. */
    void (*make)(Packer *packer, GString *text, const void *data);
    const void *data;
} PackageEntry;

/* Packs the text so far, once there is enough of it. False means that making more is of no use. */
bool packer_drain(Packer *packer);

/* The list is ended by an entry without a name. */
bool package_write(const PackageEntry *entries, const char *path, const Control *control, GError **error);
