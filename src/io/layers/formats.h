/* Files of layers. Each is complete or as it was, and holds no date, so one seed gives the same bytes. */
#pragma once

#include "layers/stream.h"

typedef enum {
    LAYER_FORMAT_CLI,
    LAYER_FORMAT_CLI_ASCII,
    LAYER_FORMAT_OVF,
    LAYER_FORMAT_SVG,
    LAYER_FORMAT_COUNT,
} LayerFormat;

/* "cli", "cli-ascii", "ovf" or "svg". */
const char *layer_format_name(LayerFormat format);

/* With its dot. */
const char *layer_format_extension(LayerFormat format);

/* By the extension, in any case; for ".cli", the binary form. */
bool layer_format_of_path(const char *path, LayerFormat *format);

/* Writes the whole build, or as SVG the layer of `svg_index`. The tally is of what was written. */
bool layers_write(const Slicer *slicer, LayerFormat format, size_t svg_index, const char *path,
                  const Control *control, Tally *tally, GError **error);

/* The JSON report of a whole build. The job is NULL for a layered model. */
bool layers_write_report(const Slicer *slicer, const Job *job, const Tally *tally, const char *path,
                         GError **error);
