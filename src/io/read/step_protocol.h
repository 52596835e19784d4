/* What the STEP helper writes to its standard output, in the machine's own byte order. It is run as
 * `espalier-step TOLERANCE_MM MOST_TRIANGLES MOST_MEGABYTES`, with the file on its standard input.
 *
 * The output is a series of records. Each is a StepRecord, followed by its text in UTF-8, by three doubles
 * for each vertex, in millimetres, and by its triangles. This header is read as C and as C++. */
#pragma once

#include <stdint.h> /* NOLINT(modernize-deprecated-headers): C needs this name */

enum {
    STEP_BODY = 0x59444f42, /* the text is its name */
    STEP_TITLE,             /* the name of the whole */
    STEP_WARNING,
    STEP_FAILURE, /* the text is the cause, and nothing follows */
    STEP_END,
};

struct StepRecord {
    uint32_t kind, text_bytes, vertex_count, triangle_count;
};

struct StepTriangle {
    uint32_t corners[3];
    uint32_t face;   /* the number of the CAD face, counted through the file */
    float normal[3]; /* of the exact surface */
};
