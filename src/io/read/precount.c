/* Counts triangles by their keywords. The counting loops have no branches, so that the compiler vectorizes
 * them. */
#include "io/read/precount.h"

#include "io/read/scanner.h"

enum {
    SKIM_PIECE_BYTES = 1 << 16,
    COUNT_BLOCK_BYTES = 1 << 10, /* short enough that a block's count fits in a byte */
    LOWER_CASE = 0x20,
};

/* Counts a word in any letter case, comparing only its first two and last two characters. */
static size_t count_word(const uint8_t *text, size_t size, const char *word) {
    size_t last = strlen(word) - 1, count = 0;
    const uint8_t probes[] = {word[0], word[1], word[last - 1], word[last]};
    for (size_t start = 0; start + last < size; start += COUNT_BLOCK_BYTES) {
        uint8_t in_block = 0;
        for (size_t i = start, end = MIN(start + COUNT_BLOCK_BYTES, size - last); i < end; i++)
            in_block += ((text[i] | LOWER_CASE) == probes[0]) & ((text[i + 1] | LOWER_CASE) == probes[1]) &
                        ((text[i + last - 1] | LOWER_CASE) == probes[2]) &
                        ((text[i + last] | LOWER_CASE) == probes[3]);
        count += in_block;
    }
    return count;
}

static size_t count_facets(const uint8_t *text, size_t size) {
    return count_word(text, size, "endfacet");
}

static size_t count_tags(const uint8_t *text, size_t size) {
    return count_word(text, size, "<triangle ");
}

/* Counts an OBJ's triangles. If every line of the text is a plain face, the number of words tells how many
 * triangles the polygons make. Otherwise each face counts as one. */
static size_t count_faces(const uint8_t *text, size_t size) {
    unsigned faces = 0, others = 0, corners = 0;
    for (size_t i = 2; i < size; i++)
        faces += ((text[i - 2] == '\n') | (text[i - 2] == '\r')) & ((text[i - 1] | LOWER_CASE) == 'f') &
                 (text[i] <= ' ');
    for (size_t i = 1; faces && i < size; i++) {
        uint8_t before = text[i - 1], at = text[i];
        others += (((before == '\n') | (before == '\r')) & (at != '\n') & ((at | LOWER_CASE) != 'f')) |
                  (at == '#') | (at == '\\');
        corners += ((before == ' ') | (before == '\t')) & (at > ' ');
    }
    return others || corners < 3 * faces ? faces : corners - 2 * faces;
}

static const struct {
    size_t (*count)(const uint8_t *text, size_t size);
    size_t least_bytes; /* the shortest text that can make a triangle */
} formats[] = {
    [TEXT_FORMAT_STL] = {count_facets, 3 * sizeof "vertex 0 0 0"},
    [TEXT_FORMAT_OBJ] = {count_faces, sizeof "f 1 2 3"},
    [TEXT_FORMAT_3MF] = {count_tags, sizeof "<triangle v1='0' v2='1' v3='2'"},
};

typedef struct {
    const char *name;
    TextFormat format;
    const Control *control;
    size_t triangles;
    GString *rest; /* the text since the last line or tag ended, so that no record is split */
} Precount;

static bool may_be_over(const Precount *precount, size_t bytes) {
    return precount->triangles + bytes / formats[precount->format].least_bytes > MAX_TRIANGLES;
}

/* An empty piece ends the text. */
static bool skim(const char *piece, size_t size, void *data, GError **error) {
    Precount *precount = data;
    GString *rest = g_string_append_len(precount->rest, piece, (gssize)size);
    size_t cut = size ? rest->len - 1 : 0;
    while (cut > 0 && !scanner_is_line_end(rest->str[cut]) && rest->str[cut] != '>')
        cut--;
    cut = cut ? cut : rest->len;
    precount->triangles += formats[precount->format].count((const uint8_t *)rest->str, cut);
    g_string_erase(rest, 0, (gssize)cut);
    return importer_check_counts(precount->name, (double)precount->triangles, 0, error) &&
           control_proceed(precount->control, error);
}

bool precount_file(const char *name, TextFormat format, FILE *stream, size_t size, const Control *control,
                   GError **error) {
    g_autoptr(GString) rest = g_string_new(NULL);
    Precount precount = {name, format, control, 0, rest};
    if (!may_be_over(&precount, size) || fseek(stream, 0, SEEK_SET) != 0)
        return true;
    g_autofree char *piece = g_malloc(SKIM_PIECE_BYTES);
    while (!feof(stream) && !ferror(stream))
        if (!skim(piece, fread(piece, 1, SKIM_PIECE_BYTES, stream), &precount, error))
            return false;
    return skim("", 0, &precount, error);
}

bool precount_3mf_model(Zip *zip, const char *entry, size_t triangles, const Control *control,
                        GError **error) {
    g_autoptr(GString) rest = g_string_new(NULL);
    Precount precount = {zip_name(zip), TEXT_FORMAT_3MF, control, triangles, rest};
    return !may_be_over(&precount, zip_entry_size(zip, entry)) ||
           zip_stream(zip, entry, skim, &precount, error);
}
