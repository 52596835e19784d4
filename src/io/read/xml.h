/* Streams the elements of an XML file in a ZIP archive to a function. */
#pragma once

#include "base/control.h"
#include "io/zip.h"

#include <stdint.h>

typedef struct Xml Xml;

typedef struct {
    const char *name;  /* without its prefix */
    const char *space; /* its namespace, which is not ended by a zero; see xml_in_space */
    const char **attributes;
    int parent; /* what `kind` was set to for the element around it; 0 at the root */
    int kind;   /* for the handler to set. Left at 0, all within the element is passed over. */
    const Xml *xml;
} XmlElement;

typedef bool (*XmlHandler)(XmlElement *element, void *data, GError **error);

bool xml_read(Zip *zip, const char *entry, XmlHandler handler, void *data, const Control *control,
              GError **error);

/* Also true of an element without a namespace. */
bool xml_in_space(const XmlElement *element, const char *space);

/* By its name without a prefix; NULL if absent. */
const char *xml_attribute(const XmlElement *element, const char *name);
bool xml_attribute_is(const XmlElement *element, const char *name, const char *value);

/* These refuse an attribute that is absent or malformed. Numbers are parted by white space. */
bool xml_index(const XmlElement *element, const char *name, uint32_t *index, GError **error);
bool xml_numbers(const XmlElement *element, const char *name, double *values, size_t count, GError **error);

/* Refuses the file: NAME="VALUE" in line N of ENTRY is not WHAT. */
bool xml_refuse(const XmlElement *element, const char *name, const char *what, GError **error);
