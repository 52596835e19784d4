#include "reading/package.h"

#include <archive.h>
#include <archive_entry.h>
#include <locale.h>
#include <string.h>

static la_ssize_t append(G_GNUC_UNUSED struct archive *archive, void *file, const void *piece, size_t size) {
    g_byte_array_append(file, piece, (guint)size);
    return (la_ssize_t)size;
}

static void add_entry(struct archive *archive, const char *name, const char *contents) {
    struct archive_entry *entry = archive_entry_new();
    archive_entry_set_pathname(entry, name);
    archive_entry_set_filetype(entry, AE_IFREG);
    if (*name && archive_write_header(archive, entry) >= ARCHIVE_WARN)
        archive_write_data(archive, contents, strlen(contents));
    archive_entry_free(entry);
}

GBytes *package_of(const char *text, const char *options) {
    /* Under this locale libarchive marks the names as UTF-8, as slicers do. */
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL), before = uselocale(utf8);
    GByteArray *file = g_byte_array_new();
    struct archive *archive = archive_write_new();
    archive_write_set_format_zip(archive);
    g_assert_cmpint(archive_write_set_options(archive, options), ==, ARCHIVE_OK);
    archive_write_set_passphrase(archive, "only used if the options ask for encryption");
    archive_write_set_bytes_in_last_block(archive, 1);
    archive_write_open(archive, file, NULL, append, NULL);
    g_auto(GStrv) entries = g_strsplit(text, "\n=== ", -1);
    if (entries[0] && *entries[0])
        add_entry(archive, "3D/3dmodel.model", entries[0]);
    for (size_t i = 1; entries[0] && entries[i]; i++) {
        g_auto(GStrv) halves = g_strsplit(entries[i], "\n", 2);
        if (halves[0] && halves[1])
            add_entry(archive, halves[0], halves[1]);
    }
    archive_write_free(archive);
    uselocale(before);
    if (utf8)
        freelocale(utf8);
    return g_byte_array_free_to_bytes(file);
}
