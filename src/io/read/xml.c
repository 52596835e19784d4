/* Parses XML with Expat, within limits on nesting and on the length of a tag. No other file calls Expat. */
#include "io/read/xml.h"

#include "io/read/scanner.h"

#include <expat.h>

#define SPACE_END '\x01' /* separates a namespace from a name; XML allows it in neither */

enum {
    KEPT_TEXT_BYTES = 255
};

struct Xml {
    const char *name, *entry;
    XML_Parser parser;
    XmlHandler handler;
    void *data;
    const Control *control;
    int kinds[MAX_NESTING + 1];
    size_t depth;
    size_t bytes_in_tag; /* the bytes fed since the last start tag or text */
    GHashTable *spaces;  /* the root element's namespaces, by prefix */
    void (*read_text)(const char *trimmed, void *data);
    GString *text;
    GError *error;
};

static unsigned long current_line(const Xml *xml) {
#if XML_MAJOR_VERSION > 2 || XML_MINOR_VERSION >= 9
    return (unsigned long)XML_GetCurrentLineNumber64(xml->parser);
#else
    return (unsigned long)XML_GetCurrentLineNumber(xml->parser);
#endif
}

static const char *local_name(const char *name) {
    const char *end = strchr(name, SPACE_END);
    return end ? end + 1 : name;
}

static void on_start(void *data, const char *name, const char **attributes) {
    Xml *xml = data;
    if (xml->depth == MAX_NESTING) {
        input_refuse_limit(&xml->error, xml->name, "the elements of %s nest deeper than the limit of %d",
                           xml->entry, MAX_NESTING);
    } else {
        XmlElement element = {local_name(name), name, attributes, xml->kinds[xml->depth], 0, xml, NULL};
        if (element.parent || xml->depth == 0)
            xml->handler(&element, xml->data, &xml->error);
        xml->kinds[++xml->depth] = element.kind;
        xml->read_text = element.read_text;
    }
    xml->bytes_in_tag = 0;
    if (xml->error)
        XML_StopParser(xml->parser, XML_FALSE);
}

static void on_end(void *data, G_GNUC_UNUSED const char *name) {
    Xml *xml = data;
    if (xml->read_text)
        xml->read_text(g_strstrip(xml->text->str), xml->data);
    if (xml->text->len)
        g_string_truncate(xml->text, 0);
    xml->read_text = NULL;
    xml->depth--;
}

static void on_text(void *data, const char *text, int length) {
    Xml *xml = data;
    if (xml->read_text)
        g_string_append_len(xml->text, text, MIN(length, KEPT_TEXT_BYTES - (int)xml->text->len));
    xml->bytes_in_tag = 0;
}

static void on_space(void *data, const char *prefix, const char *space) {
    Xml *xml = data;
    if (xml->depth == 0 && prefix && space)
        g_hash_table_insert(xml->spaces, g_strdup(prefix), g_strdup(space));
}

/* 3MF forbids a DOCTYPE, since its entities could expand a small file without bound. */
static void on_doctype(void *data, G_GNUC_UNUSED const char *name, G_GNUC_UNUSED const char *system,
                       G_GNUC_UNUSED const char *public, G_GNUC_UNUSED int has_subset) {
    Xml *xml = data;
    input_refuse(&xml->error, xml->name, "%s has a DOCTYPE, which 3MF forbids", xml->entry);
    XML_StopParser(xml->parser, XML_FALSE);
}

/* An empty piece ends the file. */
static bool feed(const char *piece, size_t size, void *data, GError **error) {
    Xml *xml = data;
    xml->bytes_in_tag += size;
    if (xml->bytes_in_tag > MAX_TAG_BYTES)
        return input_refuse_limit(error, xml->name, "a tag in %s is longer than the limit of %d MB",
                                  xml->entry, MAX_TAG_BYTES / MILLION);
    if (XML_Parse(xml->parser, piece, (int)size, size == 0) == XML_STATUS_OK)
        return control_proceed(xml->control, error);
    if (!xml->error)
        return input_refuse(error, xml->name, "line %lu of %s is not valid XML (%s)", current_line(xml),
                            xml->entry, XML_ErrorString(XML_GetErrorCode(xml->parser)));
    g_propagate_error(error, g_steal_pointer(&xml->error));
    return false;
}

bool xml_read(Zip *zip, const char *entry, XmlHandler handler, void *data, const Control *control,
              GError **error) {
    Xml xml = {
        zip_name(zip), entry + (*entry == '/'), XML_ParserCreateNS(NULL, SPACE_END), handler, data, control,
        .depth = 0};
    if (!xml.parser)
        return input_refuse_limit(error, xml.name, "there is not enough memory");
    g_autoptr(GHashTable) spaces = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autoptr(GString) text = g_string_new(NULL);
    xml.spaces = spaces;
    xml.text = text;
    XML_SetUserData(xml.parser, &xml);
    XML_SetElementHandler(xml.parser, on_start, on_end);
    XML_SetCharacterDataHandler(xml.parser, on_text);
    XML_SetStartNamespaceDeclHandler(xml.parser, on_space);
    XML_SetStartDoctypeDeclHandler(xml.parser, on_doctype);
    bool read = zip_stream(zip, entry, feed, &xml, error) && feed("", 0, &xml, error);
    XML_ParserFree(xml.parser);
    return read;
}

bool xml_in_space(const XmlElement *element, const char *space) {
    size_t length = (size_t)(element->name - element->space);
    return length == 0 || (length - 1 == strlen(space) && memcmp(element->space, space, length - 1) == 0);
}

const char *xml_space_of_prefix(const XmlElement *element, const char *prefix) {
    return g_hash_table_lookup(element->xml->spaces, prefix);
}

const char *xml_attribute(const XmlElement *element, const char *name) {
    for (const char **pair = element->attributes; *pair; pair += 2)
        if (strcmp(*pair, name) == 0)
            return pair[1];
    for (const char **pair = element->attributes; *pair; pair += 2)
        if (strcmp(local_name(*pair), name) == 0)
            return pair[1];
    return NULL;
}

bool xml_attribute_is(const XmlElement *element, const char *name, const char *value) {
    return g_strcmp0(xml_attribute(element, name), value) == 0;
}

bool xml_refuse(const XmlElement *element, const char *name, const char *what, GError **error) {
    const Xml *xml = element->xml;
    const char *value = xml_attribute(element, name);
    unsigned long line = current_line(xml);
    if (!value)
        return input_refuse(error, xml->name, "<%s> in line %lu of %s lacks the attribute %s", element->name,
                            line, xml->entry, name);
    return input_refuse(error, xml->name, "%s=\"%.60s\" in line %lu of %s is not %s", name, value, line,
                        xml->entry, what);
}

static Scanner words_of(const XmlElement *element, const char *name) {
    const char *value = xml_attribute(element, name);
    value = value ? value : "";
    return (Scanner){.start = value, .end = value + strlen(value), .word = value};
}

bool xml_index(const XmlElement *element, const char *name, uint32_t *index, GError **error) {
    Scanner words = words_of(element, name);
    return (scanner_next(&words) && scanner_parse_index(words.word, words.length, index) &&
            !scanner_next(&words)) ||
           xml_refuse(element, name, "a whole number", error);
}

bool xml_numbers(const XmlElement *element, const char *name, double *values, size_t count, GError **error) {
    Scanner words = words_of(element, name);
    size_t found = 0;
    while (scanner_next(&words) && found < count && number_parse(words.word, words.length, &values[found]) &&
           input_is_coordinate(values[found]))
        found++;
    return (found == count && words.length == 0) ||
           xml_refuse(element, name, count == 1 ? "a finite number" : "a matrix of finite numbers", error);
}
