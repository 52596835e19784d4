/* The writer of each format. They return false with the error set, or else with errno set. */
#pragma once

#include "layers/stream.h"

#include <stdio.h>

typedef struct {
    const Slicer *slicer;
    size_t svg_index;
    const Control *control;
    Tally *tally;
    GError **error;
} Writing;

bool cli_write_binary(FILE *stream, const Writing *writing);
bool cli_write_ascii(FILE *stream, const Writing *writing);
bool ovf_write(FILE *stream, const Writing *writing);
bool svg_write_layer(FILE *stream, const Writing *writing);

bool bytes_write(FILE *stream, const GString *bytes);

/* A character, then the number with a point and four decimals. A file holds too many for printf. */
void text_add_decimal(GString *text, char before, double value);
