/* Streams the elements of an XML file in a ZIP archive to a handler. */
#pragma once

#include "base/control.h"
#include "io/zip.h"

#include <stdint.h>

typedef struct Xml Xml;

typedef struct {
    const char *name;  /* without its prefix */
    const char *space; /* starts with the namespace, unterminated; use xml_in_space */
    const char **attributes;
    int parent; /* the `kind` of the enclosing element, or 0 at the root */
    int kind;   /* set by the handler; if it stays 0, the element's children are skipped */
    const Xml *xml;
    /* The handler may set this to be given the start of the text of an element that has no children. */
    void (*read_text)(const char *trimmed, void *data);
} XmlElement;

typedef bool (*XmlHandler)(XmlElement *element, void *data, GError **error);

bool xml_read(Zip *zip, const char *entry, XmlHandler handler, void *data, const Control *control,
              GError **error);

/* Whether the element is in the given namespace, or in none. */
bool xml_in_space(const XmlElement *element, const char *space);

/* The namespace for which the root element declares this prefix, or NULL. */
const char *xml_space_of_prefix(const XmlElement *element, const char *prefix);

/* Looks an attribute up by its name without a prefix. Returns NULL if it is absent. */
const char *xml_attribute(const XmlElement *element, const char *name);
bool xml_attribute_is(const XmlElement *element, const char *name, const char *value);

/* These refuse an attribute that is absent or malformed. Numbers are separated by white space. */
bool xml_index(const XmlElement *element, const char *name, uint32_t *index, GError **error);
bool xml_numbers(const XmlElement *element, const char *name, double *values, size_t count, GError **error);

/* Sets the error 'NAME="VALUE" in line N of ENTRY is not WHAT', or says that the attribute is absent. Returns
 * false. */
bool xml_refuse(const XmlElement *element, const char *name, const char *what, GError **error);
