#include "io/read/obj.h"

#include "io/read/scanner.h"

typedef struct {
    Importer *importer;
    Scanner words;
    bool continued; /* the line ended in a backslash */
    Indices corners;
    size_t vertices_needed;
    Scanner highest_corner; /* the word with the highest vertex number so far, for the error */
    bool has_curved_surfaces;
} Reader;

/* Moves to the statement's next word, following a backslash into the next line. Returns false at a comment or
 * at the statement's end. */
static bool next_argument(Reader *reader) {
    Scanner *words = &reader->words;
    for (;;) {
        if (reader->continued) {
            scanner_to_line_end(words);
            scanner_past_line_end(words);
        }
        reader->continued = false;
        if (!scanner_next_in_line(words) || *words->word == '#')
            return false;
        /* Cutting the word short leaves the comment as the next word. */
        const char *comment = memchr(words->word, '#', words->length);
        if (comment) {
            words->length = (size_t)(comment - words->word);
            return true;
        }
        reader->continued = words->word[words->length - 1] == '\\';
        words->length -= reader->continued;
        if (words->length > 0)
            return true;
    }
}

static bool refuse_short_line(const Scanner *words, const char *lack, GError **error) {
    if (words->word == words->end)
        return input_refuse(error, words->name, "the file is cut off at line %zu", scanner_line(words));
    return input_refuse(error, words->name, "line %zu has fewer than three %s", scanner_line(words), lack);
}

/* A weight or a colour may follow the coordinates, and is ignored. */
static bool read_vertex(Reader *reader, GError **error) {
    double at[3];
    for (int axis = 0; axis < 3; axis++) {
        if (!next_argument(reader))
            return refuse_short_line(&reader->words, "coordinates", error);
        if (!scanner_coordinate(&reader->words, &at[axis], error))
            return false;
    }
    return importer_add_vertex(reader->importer, (Vec3){at[0], at[1], at[2]}, error);
}

/* A corner is written as "7", as "7/2/3", or as "-1" for the latest vertex. */
static bool read_corner(Reader *reader, GError **error) {
    const Scanner *words = &reader->words;
    bool backward = *words->word == '-';
    const char *digits = words->word + backward, *slash = memchr(words->word, '/', words->length);
    size_t known = reader->importer->raw.vertices.count;
    uint32_t number;
    if (!scanner_parse_index(digits, (size_t)((slash ? slash : words->word + words->length) - digits),
                             &number) ||
        number == 0 || (backward && number > known))
        return scanner_refuse(words, "the number of a vertex", error);
    if (!backward && number > reader->vertices_needed) {
        reader->vertices_needed = number;
        reader->highest_corner = *words;
    }
    LIST_ADD(&reader->corners, backward ? (uint32_t)(known - number) : number - 1);
    return true;
}

static bool read_face(Reader *reader, GError **error) {
    reader->corners.count = 0;
    while (reader->corners.count <= MAX_POLYGON_CORNERS && next_argument(reader))
        if (!read_corner(reader, error))
            return false;
    /* Some programs write a loose edge as a face of two corners. */
    if (reader->corners.count < 2 || (reader->corners.count == 2 && reader->words.word == reader->words.end))
        return refuse_short_line(&reader->words, "corners", error);
    return importer_add_polygon(reader->importer, &reader->corners, error);
}

static bool read_statements(Reader *reader, GError **error) {
    Scanner *words = &reader->words;
    for (; scanner_next(words); scanner_to_line_end(words)) {
        reader->continued = false;
        if ((scanner_is(words, "v") && !read_vertex(reader, error)) ||
            (scanner_is(words, "f") && !read_face(reader, error)))
            return false;
        reader->has_curved_surfaces |= scanner_is(words, "surf");
    }
    return reader->vertices_needed <= reader->importer->raw.vertices.count ||
           scanner_refuse(&reader->highest_corner, "the number of a vertex", error);
}

bool obj_recognize(GBytes *text) {
    double number;
    for (Scanner words = scanner_for(NULL, text); scanner_next(&words); scanner_to_line_end(&words))
        if (scanner_is(&words, "v") && scanner_next_in_line(&words) &&
            number_parse(words.word, words.length, &number))
            return true;
    return false;
}

bool obj_read(Importer *importer, GBytes *text, GError **error) {
    Reader reader = {.importer = importer, .words = scanner_for(importer->name, text)};
    bool read = read_statements(&reader, error);
    g_free(reader.corners.items);
    if (reader.has_curved_surfaces)
        g_ptr_array_add(importer->warnings,
                        g_strdup("The file's free-form surfaces are left out. Export the part "
                                 "as polygons to include them."));
    return read;
}
