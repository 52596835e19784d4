/* Writes a build's layers in each format. A failed write leaves the old file intact. No file holds a date, so
 * one seed always gives the same bytes. */
#pragma once

#include "layers/stream.h"

typedef enum {
    LAYER_FORMAT_CLI,
    LAYER_FORMAT_CLI_ASCII,
    LAYER_FORMAT_OVF,
    LAYER_FORMAT_OVF_LINES,
    LAYER_FORMAT_SVG,
    LAYER_FORMAT_COUNT,
} LayerFormat;

/* "cli", "cli-ascii", "ovf", "ovf-lines" or "svg". */
const char *layer_format_name(LayerFormat format);

/* The extension includes its dot. */
const char *layer_format_extension(LayerFormat format);

/* Chooses the format by the path's extension, in any letter case. ".cli" means the binary form, and ".ovf"
 * the one with arcs. */
bool layer_format_of_path(const char *path, LayerFormat *format);

/* Writes the whole build or, for SVG, the one layer `svg_index`. The tally covers the layers that were
 * written. */
bool layers_write(const Slicer *slicer, LayerFormat format, size_t svg_index, const char *path,
                  const Control *control, ScanTotals *tally, GError **error);

/* Writes the JSON report of a whole build. The result is NULL for a layered model. */
bool layers_write_report(const Slicer *slicer, const BuildResult *result, const ScanTotals *tally,
                         const char *path, GError **error);
