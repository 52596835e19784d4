/* A PLY header lists elements and their properties. The records that follow are read by that description. */
#include "io/read/ply.h"

#include "io/read/scanner.h"

/* The header. */

typedef enum {
    PLY_TEXT,
    PLY_LITTLE_ENDIAN,
    PLY_BIG_ENDIAN,
} PlyEncoding;

typedef struct {
    const char *name, *other_name;
    size_t bytes;
    bool is_signed, is_real;
} PlyType;

typedef enum {
    PLY_X,
    PLY_Y,
    PLY_Z,
    PLY_CORNERS,
    PLY_UNUSED,
} PlyRole;

typedef struct {
    const PlyType *type, *count_type; /* count_type is NULL unless the property is a list */
    PlyRole role;
} PlyProperty;

typedef struct {
    bool is_vertex, is_face, is_strips;
    uint32_t count;
    LIST(PlyProperty) properties;
} PlyElement;

typedef struct {
    PlyEncoding encoding;
    LIST(PlyElement) elements;
    double vertex_count, face_count;
} PlyHeader;

static void ply_header_clear(PlyHeader *header) {
    for (size_t i = 0; i < header->elements.count; i++)
        g_free(header->elements.items[i].properties.items);
    g_free(header->elements.items);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PlyHeader, ply_header_clear)

static bool read_format(PlyHeader *header, Scanner *words, GError **error) {
    static const char *const names[] = {[PLY_TEXT] = "ascii",
                                        [PLY_LITTLE_ENDIAN] = "binary_little_endian",
                                        [PLY_BIG_ENDIAN] = "binary_big_endian"};
    scanner_next_in_line(words);
    for (header->encoding = 0; header->encoding < G_N_ELEMENTS(names); header->encoding++)
        if (scanner_is(words, names[header->encoding]))
            return true;
    return scanner_refuse(words, "a format of PLY", error);
}

static bool read_element(PlyHeader *header, Scanner *words, GError **error) {
    scanner_next_in_line(words);
    PlyElement element = {.is_vertex = scanner_is(words, "vertex"),
                          .is_face = scanner_is(words, "face"),
                          .is_strips = scanner_is(words, "tristrips")};
    scanner_next_in_line(words);
    if (!scanner_parse_index(words->word, words->length, &element.count))
        return scanner_refuse(words, "a count", error);
    LIST_ADD(&header->elements, element);
    header->vertex_count += element.is_vertex ? element.count : 0;
    header->face_count += element.is_face ? element.count : 0;
    return true;
}

/* Reads the current word as a type, and moves to the next word. */
static bool read_type(Scanner *words, const PlyType **type, GError **error) {
    static const PlyType types[] = {
        {"char", "int8", 1, true, false},    {"uchar", "uint8", 1, false, false},
        {"short", "int16", 2, true, false},  {"ushort", "uint16", 2, false, false},
        {"int", "int32", 4, true, false},    {"uint", "uint32", 4, false, false},
        {"long", "int64", 8, true, false},   {"ulong", "uint64", 8, false, false},
        {"float", "float32", 4, true, true}, {"double", "float64", 8, true, true},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(types); i++) {
        if (scanner_is(words, types[i].name) || scanner_is(words, types[i].other_name)) {
            *type = &types[i];
            scanner_next_in_line(words);
            return true;
        }
    }
    return scanner_refuse(words, "a type of PLY", error);
}

static PlyRole role_of(const PlyElement *element, bool is_list, const Scanner *name) {
    static const char *const axes[] = {[PLY_X] = "x", [PLY_Y] = "y", [PLY_Z] = "z"};
    for (PlyRole axis = PLY_X; element->is_vertex && !is_list && axis <= PLY_Z; axis++)
        if (scanner_is(name, axes[axis]))
            return axis;
    bool names_corners = scanner_is(name, "vertex_indices") || scanner_is(name, "vertex_index");
    return (element->is_face || element->is_strips) && is_list && names_corners ? PLY_CORNERS : PLY_UNUSED;
}

static bool read_property_line(PlyHeader *header, Scanner *words, GError **error) {
    if (header->elements.count == 0)
        return scanner_refuse(words, "within an element", error);
    PlyElement *element = &header->elements.items[header->elements.count - 1];
    PlyProperty property = {0};
    scanner_next_in_line(words);
    if (scanner_is(words, "list")) {
        scanner_next_in_line(words);
        if (!read_type(words, &property.count_type, error))
            return false;
    }
    if (!read_type(words, &property.type, error))
        return false;
    property.role = role_of(element, property.count_type != NULL, words);
    LIST_ADD(&element->properties, property);
    return true;
}

static bool has_role(const PlyElement *element, PlyRole role) {
    for (size_t i = 0; i < element->properties.count; i++)
        if (element->properties.items[i].role == role)
            return true;
    return false;
}

static bool check_roles(const PlyHeader *header, const char *name, GError **error) {
    for (size_t i = 0; i < header->elements.count; i++) {
        const PlyElement *element = &header->elements.items[i];
        if (element->is_vertex &&
            !(has_role(element, PLY_X) && has_role(element, PLY_Y) && has_role(element, PLY_Z)))
            return input_refuse(error, name, "its vertices lack one of the properties x, y and z");
        if ((element->is_face || element->is_strips) && element->count > 0 && !has_role(element, PLY_CORNERS))
            return input_refuse(error, name, "its faces lack the list vertex_indices");
    }
    return true;
}

/* Fills a zeroed header, and leaves the scanner at the first byte after it. */
static bool ply_header_read(PlyHeader *header, Scanner *words, GError **error) {
    scanner_next(words);
    scanner_to_line_end(words);
    /* Binary data may start with a line feed, which must not be taken for part of a CR LF. So the header's
     * last line is assumed to end the way its first does. */
    bool ends_in_bare_return =
        words->end - words->word > 1 && words->word[0] == '\r' && words->word[1] != '\n';
    for (; scanner_next(words) && !scanner_is(words, "end_header"); scanner_to_line_end(words)) {
        bool read = true; /* any other line is a comment */
        if (scanner_is(words, "format"))
            read = read_format(header, words, error);
        else if (scanner_is(words, "element"))
            read = read_element(header, words, error);
        else if (scanner_is(words, "property"))
            read = read_property_line(header, words, error);
        if (!read)
            return false;
    }
    scanner_to_line_end(words);
    if (words->word == words->end)
        return input_refuse(error, words->name, "the file is cut off inside its header");
    if (ends_in_bare_return)
        words->word++;
    else
        scanner_past_line_end(words);
    return check_roles(header, words->name, error);
}

/* The records. */

typedef struct {
    Importer *importer;
    const PlyHeader *header;
    Scanner words;   /* in a binary file, `word` is the next byte */
    uint32_t record; /* within its element, from 1 */
    double at[3];
    Indices corners;
    bool in_strips;
    size_t strip_length;   /* the corners so far of the current strip */
    uint32_t strip_end[2]; /* the last two of them */
} Reader;

static double binary_value(const char *bytes, const PlyType *type, PlyEncoding encoding) {
    uint64_t bits = 0;
    for (size_t i = 0; i < type->bytes; i++)
        bits = bits << 8 | (uint8_t)bytes[encoding == PLY_BIG_ENDIAN ? i : type->bytes - 1 - i];
    union {
        uint32_t bits;
        float number;
    } narrow = {(uint32_t)bits};
    union {
        uint64_t bits;
        double number;
    } wide = {bits};
    if (type->is_real)
        return type->bytes == sizeof(float) ? narrow.number : wide.number;
    bool negative = type->is_signed && (bytes[encoding == PLY_BIG_ENDIAN ? 0 : type->bytes - 1] & 0x80);
    return negative ? (double)bits - ldexp(1, 8 * (int)type->bytes) : (double)bits;
}

/* Reads one value, or skips it if `value` is NULL. */
static bool read_value(Reader *reader, const PlyType *type, double *value, GError **error) {
    Scanner *words = &reader->words;
    bool is_text = reader->header->encoding == PLY_TEXT;
    if (is_text ? !scanner_next(words) : (size_t)(words->end - words->word) < type->bytes)
        return input_refuse(error, words->name, "the file is cut off: it holds less than its header says");
    if (is_text)
        return !value || scanner_coordinate(words, value, error);
    if (value)
        *value = binary_value(words->word, type, reader->header->encoding);
    words->word += type->bytes;
    return true;
}

static bool is_whole_below(double value, double end) {
    return value >= 0 && value < end && value == (uint32_t)value;
}

/* Each corner of a strip makes a triangle with the two before it, and every other triangle runs backward. A
 * triangle with a repeated corner only leads on to the next stretch. */
static bool extend_strip(Reader *reader, uint32_t corner, GError **error) {
    uint32_t *last = reader->strip_end;
    bool is_backward = reader->strip_length % 2;
    uint32_t triangle[] = {last[is_backward], last[!is_backward], corner};
    bool is_triangle =
        reader->strip_length >= 2 && last[0] != last[1] && last[0] != corner && last[1] != corner;
    last[0] = last[1];
    last[1] = corner;
    reader->strip_length++;
    return !is_triangle || importer_add_polygon(reader->importer, &(Indices){triangle, 3, 3}, error);
}

static bool take_corner(Reader *reader, double corner, GError **error) {
    if (reader->in_strips && (corner == -1 || corner == UINT32_MAX)) {
        reader->strip_length = 0;
        return true;
    }
    if (!is_whole_below(corner, reader->header->vertex_count))
        return input_refuse(error, reader->words.name, "%s %u names vertex %s, which is not in the file",
                            reader->in_strips ? "strip" : "face", reader->record, number_text(corner).text);
    if (reader->in_strips)
        return extend_strip(reader, (uint32_t)corner, error);
    LIST_ADD(&reader->corners, (uint32_t)corner);
    return true;
}

static bool read_list(Reader *reader, const PlyProperty *property, GError **error) {
    const char *name = reader->words.name;
    double count = 0, corner = 0;
    if (!read_value(reader, property->count_type, &count, error))
        return false;
    if (!is_whole_below(count, UINT32_MAX))
        return input_refuse(error, name, "a list in record %u has no valid length", reader->record);
    bool wanted = property->role == PLY_CORNERS;
    for (uint32_t i = 0; i < count && reader->corners.count <= MAX_POLYGON_CORNERS; i++) {
        if (!read_value(reader, property->type, wanted ? &corner : NULL, error))
            return false;
        if (wanted && !take_corner(reader, corner, error))
            return false;
    }
    return true;
}

static bool read_property(Reader *reader, const PlyProperty *property, GError **error) {
    if (property->count_type)
        return read_list(reader, property, error);
    double *value = property->role <= PLY_Z ? &reader->at[property->role] : NULL;
    if (!read_value(reader, property->type, value, error))
        return false;
    return !value || input_is_coordinate(*value) ||
           input_refuse(error, reader->words.name, "a coordinate of vertex %u is %s", reader->record,
                        input_coordinate_fault(*value));
}

static bool read_record(Reader *reader, const PlyElement *element, GError **error) {
    reader->corners.count = reader->strip_length = 0;
    reader->in_strips = element->is_strips;
    for (size_t i = 0; i < element->properties.count; i++)
        if (!read_property(reader, &element->properties.items[i], error))
            return false;
    if (element->is_face && !importer_add_polygon(reader->importer, &reader->corners, error))
        return false;
    /* A value too many or too few would shift all that follow. */
    if (reader->header->encoding == PLY_TEXT && scanner_next_in_line(&reader->words))
        return input_refuse(error, reader->words.name,
                            "the values up to line %zu are not those that the header lists",
                            scanner_line(&reader->words));
    return !element->is_vertex ||
           importer_add_vertex(reader->importer, (Vec3){reader->at[0], reader->at[1], reader->at[2]}, error);
}

static bool read_elements(Reader *reader, GError **error) {
    for (size_t i = 0; i < reader->header->elements.count; i++) {
        const PlyElement *element = &reader->header->elements.items[i];
        for (reader->record = 1; element->properties.count > 0 && reader->record - 1 < element->count;
             reader->record++)
            if (!read_record(reader, element, error))
                return false;
    }
    return true;
}

bool ply_recognize(GBytes *head) {
    Scanner words = scanner_for(NULL, head);
    return scanner_next(&words) && scanner_is(&words, "ply") && !scanner_next_in_line(&words);
}

bool ply_check_size(const char *name, GBytes *head, GError **error) {
    g_auto(PlyHeader) header = {0};
    Scanner words = scanner_for(name, head);
    ply_header_read(&header, &words, NULL); /* the head may hold only part of the header */
    return importer_check_counts(name, header.face_count, header.vertex_count, error);
}

bool ply_read(Importer *importer, GBytes *bytes, GError **error) {
    g_auto(PlyHeader) header = {0};
    Reader reader = {.importer = importer, .header = &header, .words = scanner_for(importer->name, bytes)};
    bool read = ply_header_read(&header, &reader.words, error) &&
                importer_check_counts(importer->name, header.face_count, header.vertex_count, error) &&
                read_elements(&reader, error);
    g_free(reader.corners.items);
    return read;
}
