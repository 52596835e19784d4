/* The writer of each layer format. On failure a writer returns false and sets either the error or, if the
 * stream failed, errno. */
#pragma once

#include "io/output.h"
#include "layers/stream.h"

#include <stdio.h>

typedef struct {
    const Slicer *slicer;
    size_t svg_index;
    const Control *control;
    ScanTotals *tally;
    GError **error;
} LayerRequest;

bool cli_write_binary(FILE *stream, const LayerRequest *request);
bool cli_write_ascii(FILE *stream, const LayerRequest *request);
bool ovf_write_arcs(FILE *stream, const LayerRequest *request);
bool ovf_write_lines(FILE *stream, const LayerRequest *request);
bool svg_write_layer(FILE *stream, const LayerRequest *request);
