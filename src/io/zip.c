/* Reads and writes ZIP archives with libarchive. No other file of the product calls it. */
#include "io/zip.h"

#include "io/input.h"
#include "io/output.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <locale.h>

enum {
    UNPACK_PIECE_BYTES = 1 << 18
};

struct Zip {
    char *name;
    GBytes *bytes;
    GHashTable *listings; /* the Listing of each entry, by zip_entry_key */
};

typedef struct {
    int position; /* in the archive, from 1 */
    size_t unpacked_bytes;
} Listing;

typedef struct archive Archive;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Archive, archive_read_free)

bool zip_recognize(GBytes *bytes) {
    return input_starts_with(bytes, "PK\x03\x04") || input_starts_with(bytes, "PK\x05\x06");
}

bool zip_recognize_file(const char *path) {
    size_t size = 0;
    FILE *stream = input_open(path, &size, NULL);
    if (!stream)
        return false;
    g_autoptr(GBytes) head = input_read(path, stream, MIN(size, 4), NULL);
    input_close(stream);
    return head && zip_recognize(head);
}

char *zip_entry_key(const char *entry) {
    g_autofree char *unescaped = g_uri_unescape_string(entry, NULL);
    g_autofree char *valid = g_utf8_make_valid(unescaped ? unescaped : entry, -1);
    g_autofree char *normal = g_utf8_normalize(g_strdelimit(valid, "\\", '/'), -1, G_NORMALIZE_NFC);
    return g_ascii_strdown(normal + (*normal == '/'), -1);
}

static bool refuse_damaged(const Zip *zip, Archive *archive, GError **error) {
    const char *detail = archive_error_string(archive);
    g_autofree char *trimmed = g_strstrip(g_strdup(detail ? detail : "no reason given"));
    return input_refuse(error, zip->name, "its ZIP archive is cut off or damaged (%s)", trimmed);
}

static Archive *open_archive(const Zip *zip, GError **error) {
    g_autoptr(Archive) archive = archive_read_new();
    /* Read the central directory at the end, since only that has the sizes of entries that were written as a
     * stream. */
    archive_read_support_format_zip_seekable(archive);
    gsize size;
    const void *data = g_bytes_get_data(zip->bytes, &size);
    if (archive_read_open_memory(archive, data, size) == ARCHIVE_OK)
        return g_steal_pointer(&archive);
    refuse_damaged(zip, archive, error);
    return NULL;
}

static bool check_unpacked_size(const Zip *zip, double bytes, GError **error) {
    if (bytes > MAX_UNPACKED_BYTES)
        return input_refuse_limit(error, zip->name,
                                  "unpacked, it is larger than the limit of %d GB; " EXPORT_COARSER,
                                  MAX_UNPACKED_BYTES / GIGABYTE);
    if (bytes > ANY_RATIO_BYTES && bytes > MAX_PACKING_RATIO * (double)g_bytes_get_size(zip->bytes))
        return input_refuse_limit(
            error, zip->name, "it would unpack to more than the limit of %d times its size, as no mesh does",
            MAX_PACKING_RATIO);
    return true;
}

static bool list_entries(Zip *zip, GError **error) {
    g_autoptr(Archive) archive = open_archive(zip, error);
    if (!archive)
        return false;
    double unpacked_bytes = 0;
    struct archive_entry *entry;
    for (int position = 1, status; (status = archive_read_next_header(archive, &entry)) != ARCHIVE_EOF;
         position++) {
        if (status < ARCHIVE_WARN)
            return refuse_damaged(zip, archive, error);
        if (position > MAX_ZIP_ENTRIES)
            return input_refuse_limit(error, zip->name, "it holds more files than the limit of %d",
                                      MAX_ZIP_ENTRIES);
        if (archive_entry_is_encrypted(entry))
            return input_refuse(error, zip->name, "it is encrypted with a password; save it without one");
        Listing listing = {position, (size_t)archive_entry_size(entry)};
        unpacked_bytes += (double)listing.unpacked_bytes;
        if (archive_entry_pathname(entry))
            g_hash_table_insert(zip->listings, zip_entry_key(archive_entry_pathname(entry)),
                                g_memdup2(&listing, sizeof listing));
    }
    return check_unpacked_size(zip, unpacked_bytes, error);
}

Zip *zip_open(const char *name, GBytes *bytes, GError **error) {
    g_autoptr(Zip) zip = g_new(Zip, 1);
    *zip = (Zip){g_strdup(name), g_bytes_ref(bytes),
                 g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free)};
    /* libarchive drops the names that this thread's locale cannot encode, so list the entries under UTF-8. */
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL), before = uselocale(utf8);
    bool listed = list_entries(zip, error);
    uselocale(before);
    if (utf8)
        freelocale(utf8);
    return listed ? g_steal_pointer(&zip) : NULL;
}

void zip_free(Zip *zip) {
    g_free(zip->name);
    g_bytes_unref(zip->bytes);
    g_hash_table_unref(zip->listings);
    g_free(zip);
}

const char *zip_name(const Zip *zip) {
    return zip->name;
}

static const Listing *listing_of(const Zip *zip, const char *entry) {
    g_autofree char *key = zip_entry_key(entry);
    return g_hash_table_lookup(zip->listings, key);
}

bool zip_has(const Zip *zip, const char *entry) {
    return listing_of(zip, entry) != NULL;
}

size_t zip_entry_size(const Zip *zip, const char *entry) {
    const Listing *listing = listing_of(zip, entry);
    return listing ? listing->unpacked_bytes : 0;
}

bool zip_stream(Zip *zip, const char *entry, ZipSink sink, void *data, GError **error) {
    const Listing *listing = listing_of(zip, entry);
    if (!listing)
        return input_refuse(error, zip->name, "it lacks the file %.200s", entry);
    g_autoptr(Archive) archive = open_archive(zip, error);
    if (!archive)
        return false;
    struct archive_entry *header = NULL;
    for (int status, position = listing->position; position > 0; position--)
        if ((status = archive_read_next_header(archive, &header)) < ARCHIVE_WARN || status == ARCHIVE_EOF)
            return refuse_damaged(zip, archive, error);
    g_autofree char *piece = g_malloc(UNPACK_PIECE_BYTES);
    for (la_int64_t left = (la_int64_t)listing->unpacked_bytes;;) {
        la_ssize_t size = archive_read_data(archive, piece, UNPACK_PIECE_BYTES);
        if (size <= 0)
            return size == 0 || refuse_damaged(zip, archive, error);
        left -= size;
        if (left < 0)
            return input_refuse(error, zip->name, "its ZIP archive is damaged (%.200s is larger than stated)",
                                entry);
        if (!sink(piece, (size_t)size, data, error))
            return false;
    }
}

typedef struct {
    const char *name, *entry;
    size_t most_bytes;
    GString *contents;
} Collection;

static bool collect(const char *piece, size_t size, void *data, GError **error) {
    Collection *collection = data;
    if (collection->contents->len + size > collection->most_bytes)
        return input_refuse_limit(error, collection->name, "%s is larger than the limit of %zu bytes",
                                  collection->entry, collection->most_bytes);
    g_string_append_len(collection->contents, piece, (gssize)size);
    return true;
}

GBytes *zip_read(Zip *zip, const char *entry, size_t most_bytes, GError **error) {
    g_autoptr(GString) contents = g_string_new(NULL);
    if (!zip_stream(zip, entry, collect, &(Collection){zip->name, entry, most_bytes, contents}, error))
        return NULL;
    return g_string_free_to_bytes(g_steal_pointer(&contents));
}

/* Writing. */

enum {
    PACK_BLOCK_BYTES = 1 << 16
};

struct ZipWriter {
    struct archive *archive;
    FILE *stream;
    GString *text;
    const Control *control;
    int failure; /* the errno of the first failure */
};

typedef struct {
    const ZipEntry *entries;
    const Control *control;
} Contents;

static bool check(ZipWriter *writer, bool succeeded) {
    /* Apart from memory, libarchive can only object to the size. */
    if (!succeeded && !writer->failure)
        writer->failure = archive_errno(writer->archive) == ENOMEM ? ENOMEM : EFBIG;
    return !writer->failure;
}

/* Notes a failure but reports success, since libarchive leaks its memory once a write has failed. */
static la_ssize_t store(G_GNUC_UNUSED struct archive *archive, void *data, const void *bytes, size_t size) {
    ZipWriter *writer = data;
    if (!writer->failure &&
        !(output_proceed(writer->control) && fwrite(bytes, 1, size, writer->stream) == size))
        writer->failure = errno;
    return (la_ssize_t)size;
}

static bool pack_text(ZipWriter *writer) {
    GString *text = writer->text;
    bool packed = !writer->failure &&
                  archive_write_data(writer->archive, text->str, text->len) == (la_ssize_t)text->len;
    g_string_truncate(text, 0);
    return check(writer, packed);
}

bool zip_writer_drain(ZipWriter *writer) {
    return writer->text->len < PACK_BLOCK_BYTES ? !writer->failure : pack_text(writer);
}

static void pack_entry(ZipWriter *writer, const ZipEntry *entry) {
    struct archive_entry *header = archive_entry_new();
    archive_entry_set_pathname(header, entry->name);
    archive_entry_set_mode(header, AE_IFREG | 0644);
    check(writer, archive_write_header(writer->archive, header) == ARCHIVE_OK);
    archive_entry_free(header);
    if (entry->make)
        entry->make(writer, writer->text, entry->data);
    else
        g_string_append(writer->text, entry->data);
    pack_text(writer);
}

static bool write_archive(FILE *stream, const void *data) {
    const Contents *contents = data;
    g_autoptr(GString) text = g_string_new(NULL);
    ZipWriter writer = {archive_write_new(), stream, text, contents->control, 0};
    /* Not every slicer reads ZIP64. At a low level, meshes compress several times as fast and almost as
     * well. */
    check(&writer,
          archive_write_set_format_zip(writer.archive) == ARCHIVE_OK &&
              archive_write_set_options(writer.archive, "!zip64,compression-level=3") == ARCHIVE_OK &&
              archive_write_set_bytes_in_last_block(writer.archive, 1) == ARCHIVE_OK &&
              archive_write_open(writer.archive, &writer, NULL, store, NULL) == ARCHIVE_OK);
    for (const ZipEntry *entry = contents->entries; entry->name && !writer.failure; entry++)
        pack_entry(&writer, entry);
    check(&writer, archive_write_close(writer.archive) == ARCHIVE_OK);
    archive_write_free(writer.archive);
    errno = writer.failure;
    return !writer.failure;
}

bool zip_write(const ZipEntry *entries, const char *path, const Control *control, GError **error) {
    return output_write(path, write_archive, &(Contents){entries, control}, error);
}
