/* Reads STL, binary and ASCII. Stored normals are ignored: the order of the corners says which side is
 * out. */
#pragma once

#include "io/read/importer.h"

#include <stdio.h>

enum {
    STL_TITLE_BYTES = 80,
    STL_HEADER_BYTES = 84, /* the title and the count of facets */
    STL_FACET_BYTES = 50,  /* a normal, three corners and two spare bytes */
};

/* Whether the count of facets in the header fits the file's size exactly. */
bool stl_is_binary(GBytes *head, size_t file_size);

/* A looser test that also accepts a damaged binary file, so that its reader can name the damage. */
bool stl_looks_binary(GBytes *head);

/* Whether the text starts with "solid" or "facet". */
bool stl_looks_ascii(GBytes *text);

/* Whether an ASCII facet appears near the start, even after a comment or a name that is padded with zeros. */
bool stl_holds_ascii(GBytes *bytes);

/* Reads from the start of the stream. The facets go straight to the welder, without a raw mesh. */
bool stl_read_binary(Importer *importer, FILE *stream, size_t file_size, GError **error);
bool stl_read_ascii(Importer *importer, GBytes *text, GError **error);
