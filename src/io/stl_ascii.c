/* Writers differ in all but the facets and their vertices, so other words are passed over. */
#include "base/number.h"
#include "io/input.h"
#include "io/stl.h"

#include <float.h>
#include <math.h>
#include <string.h>

typedef struct {
    const char *name;
    const char *start, *end;
    const char *word; /* the current one */
    size_t length;
    GArray *coordinates;
    size_t vertices_in_facet;
    bool in_facet;
} Reader;

static Reader reader_for(const char *name, GBytes *text) {
    const char *start = g_bytes_get_size(text) ? g_bytes_get_data(text, NULL) : "";
    return (Reader){.name = name, .start = start, .end = start + g_bytes_get_size(text), .word = start};
}

static bool next_word(Reader *reader) {
    const char *at = reader->word + reader->length;
    while (at < reader->end && (unsigned char)*at <= ' ')
        at++;
    reader->word = at;
    while (at < reader->end && (unsigned char)*at > ' ')
        at++;
    reader->length = (size_t)(at - reader->word);
    return reader->length > 0;
}

static bool word_is(const Reader *reader, const char *keyword) {
    return reader->length == strlen(keyword) &&
           g_ascii_strncasecmp(reader->word, keyword, reader->length) == 0;
}

static void skip_line(Reader *reader) {
    while (reader->word < reader->end && *reader->word != '\n' && *reader->word != '\r')
        reader->word++;
    reader->length = 0;
}

static size_t line_number(const Reader *reader) {
    return input_line_number(reader->start, reader->word);
}

static bool refuse_cut_off(const Reader *reader, GError **error) {
    return input_refuse(error, reader->name, "the file is cut off inside a facet, at line %zu",
                        line_number(reader));
}

static bool read_vertex(Reader *reader, GError **error) {
    float vertex[3];
    for (int axis = 0; axis < 3; axis++) {
        double value;
        if (!next_word(reader) || reader->word + reader->length == reader->end)
            return refuse_cut_off(reader, error);
        if (!number_parse(reader->word, reader->length, &value) || fabs(value) > FLT_MAX)
            return input_refuse(error, reader->name, "\"%.*s\" in line %zu is not a finite number",
                                (int)MIN(reader->length, 40), reader->word, line_number(reader));
        vertex[axis] = (float)value;
    }
    g_array_append_vals(reader->coordinates, vertex, 3);
    reader->vertices_in_facet++;
    reader->in_facet = true;
    return true;
}

static bool end_facet(Reader *reader, GError **error) {
    if (reader->in_facet && reader->vertices_in_facet != 3)
        return input_refuse(error, reader->name, "the facet that ends at line %zu has %zu vertices, not 3",
                            line_number(reader), reader->vertices_in_facet);
    reader->vertices_in_facet = 0;
    reader->in_facet = false;
    return true;
}

bool stl_looks_ascii(GBytes *text) {
    Reader reader = reader_for(NULL, text);
    next_word(&reader);
    reader.length = MIN(reader.length, strlen("solid")); /* the name may follow without a space */
    return word_is(&reader, "solid") || word_is(&reader, "facet");
}

bool stl_read_ascii(const char *name, GBytes *text, Triangles *triangles, const Control *control,
                    GError **error) {
    g_autoptr(GArray) coordinates = g_array_new(FALSE, FALSE, sizeof(float));
    Reader reader = reader_for(name, text);
    reader.coordinates = coordinates;
    bool solid_ended = false;
    while (next_word(&reader)) {
        if (word_is(&reader, "vertex")) {
            if (!read_vertex(&reader, error))
                return false;
        } else if (word_is(&reader, "facet") || word_is(&reader, "endfacet")) {
            if (!end_facet(&reader, error) || !control_proceed(control, error))
                return false;
            reader.in_facet = word_is(&reader, "facet");
            solid_ended = false;
        } else if (word_is(&reader, "solid") || word_is(&reader, "endsolid")) {
            solid_ended = word_is(&reader, "endsolid");
            skip_line(&reader); /* its name may hold keywords */
        }
    }
    if (reader.in_facet && reader.vertices_in_facet < 3)
        return refuse_cut_off(&reader, error);
    if (!end_facet(&reader, error))
        return false;
    if (!solid_ended)
        triangles->doubt = g_strdup_printf("the file is cut off at line %zu", line_number(&reader));
    triangles->count = coordinates->len / 9;
    triangles->coordinates = g_array_steal(coordinates, NULL);
    return true;
}
