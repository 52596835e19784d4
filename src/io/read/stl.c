#include "io/read/stl.h"

#include "io/read/scanner.h"

#include <errno.h>
#include <string.h>

/* ASCII STL. Programs agree on little but the facets and their vertices, so all other words are skipped. */

typedef struct {
    Importer *importer;
    Scanner words;
    size_t vertices_in_facet;
    bool in_facet;
} Reader;

static bool refuse_cut_off(const Scanner *words, GError **error) {
    return input_refuse(error, words->name, "the file is cut off inside a facet, at line %zu",
                        scanner_line(words));
}

static bool read_vertex(Reader *reader, GError **error) {
    Scanner *words = &reader->words;
    double at[3];
    for (int axis = 0; axis < 3; axis++) {
        if (!scanner_next(words) || words->word + words->length == words->end)
            return refuse_cut_off(words, error);
        if (!scanner_coordinate(words, &at[axis], error))
            return false;
    }
    reader->vertices_in_facet++;
    reader->in_facet = true;
    return importer_add_vertex(reader->importer, (Vec3){at[0], at[1], at[2]}, error);
}

static bool end_facet(Reader *reader, GError **error) {
    if (!reader->in_facet)
        return true;
    if (reader->vertices_in_facet != 3)
        return input_refuse(error, reader->words.name,
                            "the facet that ends at line %zu has %zu vertices, not 3",
                            scanner_line(&reader->words), reader->vertices_in_facet);
    reader->vertices_in_facet = 0;
    reader->in_facet = false;
    uint32_t end = (uint32_t)reader->importer->raw.vertices.count;
    return importer_add_polygon(reader->importer, &(Indices){(uint32_t[]){end - 3, end - 2, end - 1}, 3, 3},
                                error);
}

/* Skips the rest of the line, since a solid's name may hold keywords, unless the whole file is on that
 * line. */
static void skip_name(Scanner *words) {
    for (Scanner ahead = *words; scanner_next_in_line(&ahead);)
        if (scanner_is(&ahead, "endloop"))
            return;
    scanner_to_line_end(words);
}

bool stl_looks_ascii(GBytes *text) {
    Scanner words = scanner_for(NULL, text);
    scanner_next(&words);
    words.length = MIN(words.length, strlen("solid")); /* the name may follow without a space */
    return scanner_is(&words, "solid") || scanner_is(&words, "facet");
}

bool stl_holds_ascii(GBytes *bytes) {
    Scanner words = scanner_for(NULL, bytes);
    words.end = words.start + MIN(g_bytes_get_size(bytes), 1024);
    while (scanner_next(&words))
        if (scanner_is(&words, "outer") && scanner_next(&words) && scanner_is(&words, "loop"))
            return true;
    return false;
}

bool stl_read_ascii(Importer *importer, GBytes *text, GError **error) {
    Reader reader = {.importer = importer, .words = scanner_for(importer->name, text)};
    Scanner *words = &reader.words;
    bool solid_ended = false;
    while (scanner_next(words)) {
        if (scanner_is(words, "vertex")) {
            if (!read_vertex(&reader, error))
                return false;
        } else if (scanner_is(words, "facet") || scanner_is(words, "endfacet")) {
            if (!end_facet(&reader, error))
                return false;
            reader.in_facet = scanner_is(words, "facet");
            solid_ended = false;
        } else if (scanner_is(words, "solid") || scanner_is(words, "endsolid")) {
            solid_ended = scanner_is(words, "endsolid");
            skip_name(words);
        }
    }
    if (reader.in_facet && reader.vertices_in_facet < 3)
        return refuse_cut_off(words, error);
    if (!solid_ended)
        importer->truncation = g_strdup_printf("the file is cut off at line %zu", scanner_line(words));
    return end_facet(&reader, error);
}

/* Binary STL. */

enum {
    BATCH_FACETS = 2048
};

static uint32_t word_at(const uint8_t *bytes) {
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return GUINT32_FROM_LE(word);
}

/* One of the nine coordinates that follow a facet's normal. */
static float coordinate_of(const uint8_t *facets, size_t facet, size_t index) {
    union {
        uint32_t bits;
        float number;
    } word = {word_at(facets + facet * STL_FACET_BYTES + (3 + index) * sizeof(float))};
    return word.number;
}

static bool has_likely_numbers(const uint8_t *facets, size_t count) {
    for (size_t i = 0; i < 9 * count; i++) {
        float coordinate = coordinate_of(facets, i / 9, i % 9);
        if (!(fabsf(coordinate) < 1e9F) || fpclassify(coordinate) == FP_SUBNORMAL)
            return false;
    }
    return true;
}

bool stl_is_binary(GBytes *head, size_t file_size) {
    const uint8_t *data = g_bytes_get_data(head, NULL);
    return file_size >= STL_HEADER_BYTES &&
           file_size - STL_HEADER_BYTES == (uint64_t)word_at(data + STL_TITLE_BYTES) * STL_FACET_BYTES;
}

bool stl_looks_binary(GBytes *head) {
    gsize size;
    const uint8_t *data = g_bytes_get_data(head, &size);
    /* The title proves nothing, since many binary files start with "solid". But text in the place of the
     * count reads as more facets than any file may have. */
    if (size < STL_HEADER_BYTES || (!memchr(data + STL_TITLE_BYTES, 0, sizeof(uint32_t)) &&
                                    word_at(data + STL_TITLE_BYTES) > MAX_FILE_BYTES / STL_FACET_BYTES))
        return false;
    return has_likely_numbers(data + STL_HEADER_BYTES, MIN((size - STL_HEADER_BYTES) / STL_FACET_BYTES, 8));
}

/* Whether the record at an index looks like a facet, and not like text or padding, whose bytes are all
 * equal. */
static bool is_facet(FILE *stream, size_t index) {
    uint8_t facet[STL_FACET_BYTES];
    return fseek(stream, (long)(STL_HEADER_BYTES + index * STL_FACET_BYTES), SEEK_SET) == 0 &&
           fread(facet, sizeof facet, 1, stream) == 1 && memcmp(facet, facet + 1, sizeof facet - 1) != 0 &&
           has_likely_numbers(facet, 1);
}

static bool count_facets(Importer *importer, FILE *stream, size_t file_size, GError **error) {
    g_autoptr(GBytes) header = input_read(importer->name, stream, STL_HEADER_BYTES, error);
    if (!header)
        return false;
    size_t declared = word_at((const uint8_t *)g_bytes_get_data(header, NULL) + STL_TITLE_BYTES);
    size_t present = (file_size - STL_HEADER_BYTES) / STL_FACET_BYTES;
    bool whole_facets = (file_size - STL_HEADER_BYTES) % STL_FACET_BYTES == 0;
    if (declared > present) {
        importer->truncation =
            g_strdup_printf("the file is cut off after %zu of its %zu triangles", present, declared);
        if (!whole_facets || present == 0)
            return input_refuse(error, importer->name, "%s", importer->truncation);
    }
    /* Some writers get the count wrong, and others add bytes after the last facet. */
    bool has_trailer =
        declared > 0 && declared < present && !is_facet(stream, declared) && !is_facet(stream, present - 1);
    importer->triangle_count = has_trailer ? declared : present;
    if (fseek(stream, STL_HEADER_BYTES, SEEK_SET) != 0)
        return input_refuse(error, importer->name, "%s", g_strerror(errno));
    return importer_check_counts(importer->name, (double)importer->triangle_count, 0, error) &&
           importer_check_memory(importer->name, (double)importer->triangle_count, error);
}

static bool unpack_facets(const Importer *importer, const uint8_t *facets, size_t first, size_t count,
                          float *coordinates, GError **error) {
    int faults = 0;
    for (size_t facet = 0; facet < count; facet++)
        for (size_t i = 0; i < 9; i++)
            coordinates[9 * facet + i] = coordinate_of(facets, facet, i);
    for (size_t i = 0; i < 9 * count; i++) /* without a branch, so that it is vectorized */
        faults |= !(fabsf(coordinates[i]) < (float)MAX_COORDINATE);
    for (size_t i = 0; faults && i < 9 * count; i++)
        if (!input_is_coordinate(coordinates[i]))
            return input_refuse(error, importer->name, "a coordinate of triangle %zu is %s",
                                first + i / 9 + 1, input_coordinate_fault(coordinates[i]));
    return true;
}

bool stl_read_binary(Importer *importer, FILE *stream, size_t file_size, GError **error) {
    if (!count_facets(importer, stream, file_size, error))
        return false;
    importer->welder = welder_make(importer->triangle_count);
    g_autofree uint8_t *facets = g_malloc_n(BATCH_FACETS, STL_FACET_BYTES);
    g_autofree float *coordinates = g_malloc_n(BATCH_FACETS, 9 * sizeof(float));
    for (size_t first = 0; first < importer->triangle_count; first += BATCH_FACETS) {
        size_t count = MIN(BATCH_FACETS, importer->triangle_count - first);
        if (fread(facets, STL_FACET_BYTES, count, stream) != count)
            return input_refuse(error, importer->name, "reading failed after triangle %zu", first);
        if (!unpack_facets(importer, facets, first, count, coordinates, error) ||
            !control_proceed(importer->control, error))
            return false;
        welder_add(&importer->welder, coordinates, count);
    }
    return true;
}
