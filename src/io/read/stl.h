/* The STL format. Stored normals are ignored: the order of the corners says which side is out. */
#pragma once

#include "io/read/reading.h"

#include <stdio.h>

enum {
    STL_TITLE_BYTES = 80,
    STL_HEADER_BYTES = 84, /* the title and the count of facets */
    STL_FACET_BYTES = 50,  /* a normal, three corners and two spare bytes */
};

/* By the file's first bytes and its size. The first is true if the count of facets fits the size; the
 * second also of a damaged file, so that its reader can name the damage. */
bool stl_is_binary(GBytes *head, size_t file_size);
bool stl_looks_binary(GBytes *head);
bool stl_looks_ascii(GBytes *text);

/* Whether a facet in words comes early, though after a comment or a name that is padded with zeros. */
bool stl_holds_ascii(GBytes *bytes);

/* Welds the facets as it reads them from the start of the stream, and so fills no shape. */
bool stl_read_binary(Reading *reading, FILE *stream, size_t file_size, GError **error);
bool stl_read_ascii(Reading *reading, GBytes *text, GError **error);
