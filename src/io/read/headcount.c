/* The counting loops have no branches, so that they are vectorized. */
#include "io/read/headcount.h"

#include "io/read/scanner.h"

enum {
    PIECE_BYTES = 1 << 16,
    BLOCK_BYTES = 1 << 10, /* whose records a byte can count */
    LOWER_CASE = 0x20,
};

/* In any letter case, and by its first two and last two characters alone. */
static size_t count_word(const uint8_t *text, size_t size, const char *word) {
    size_t last = strlen(word) - 1, count = 0;
    const uint8_t probes[] = {word[0], word[1], word[last - 1], word[last]};
    for (size_t start = 0; start + last < size; start += BLOCK_BYTES) {
        uint8_t in_block = 0;
        for (size_t i = start, end = MIN(start + BLOCK_BYTES, size - last); i < end; i++)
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

/* Where all lines are plain faces, their words tell how many triangles the polygons make. Among other
 * lines, a face counts as one. */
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
    size_t least_bytes; /* of a triangle */
} formats[] = {
    [RECORDS_OF_STL] = {count_facets, 3 * sizeof "vertex 0 0 0"},
    [RECORDS_OF_OBJ] = {count_faces, sizeof "f 1 2 3"},
    [RECORDS_OF_3MF] = {count_tags, sizeof "<triangle v1='0' v2='1' v3='2'"},
};

typedef struct {
    const char *name;
    Records records;
    const Control *control;
    size_t triangles;
    GString *rest; /* from the last end of a line or tag on, so that no record is cut in two */
} Headcount;

static bool may_be_over(const Headcount *headcount, size_t bytes) {
    return headcount->triangles + bytes / formats[headcount->records].least_bytes > MAX_TRIANGLES;
}

/* An empty piece ends the text. */
static bool skim(const char *piece, size_t size, void *data, GError **error) {
    Headcount *headcount = data;
    GString *rest = g_string_append_len(headcount->rest, piece, (gssize)size);
    size_t cut = size ? rest->len - 1 : 0;
    while (cut > 0 && !is_line_end(rest->str[cut]) && rest->str[cut] != '>')
        cut--;
    cut = cut ? cut : rest->len;
    headcount->triangles += formats[headcount->records].count((const uint8_t *)rest->str, cut);
    g_string_erase(rest, 0, (gssize)cut);
    return reading_check_counts(headcount->name, (double)headcount->triangles, 0, error) &&
           control_proceed(headcount->control, error);
}

bool headcount_file(const char *name, Records records, FILE *stream, size_t size, const Control *control,
                    GError **error) {
    g_autoptr(GString) rest = g_string_new(NULL);
    Headcount headcount = {name, records, control, 0, rest};
    if (!may_be_over(&headcount, size) || fseek(stream, 0, SEEK_SET) != 0)
        return true;
    g_autofree char *piece = g_malloc(PIECE_BYTES);
    while (!feof(stream) && !ferror(stream))
        if (!skim(piece, fread(piece, 1, PIECE_BYTES, stream), &headcount, error))
            return false;
    return skim("", 0, &headcount, error);
}

bool headcount_model(Zip *zip, const char *entry, size_t triangles, const Control *control, GError **error) {
    g_autoptr(GString) rest = g_string_new(NULL);
    Headcount headcount = {zip_name(zip), RECORDS_OF_3MF, control, triangles, rest};
    return !may_be_over(&headcount, zip_entry_size(zip, entry)) ||
           zip_stream(zip, entry, skim, &headcount, error);
}
