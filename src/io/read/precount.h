/* Refuses a text file with too many triangles before it is parsed. These formats state no count, so a file
 * that is large enough to be over the limit is skimmed first, many times faster than it can be parsed and in
 * constant memory. What the skimming misses, such as UTF-16, is still counted by the reader. */
#pragma once

#include "base/control.h"
#include "io/zip.h"

#include <stdio.h>

typedef enum {
    TEXT_FORMAT_STL,
    TEXT_FORMAT_OBJ,
    TEXT_FORMAT_3MF,
} TextFormat;

/* Both functions refuse more than MAX_TRIANGLES, and fail once cancelled. */
bool precount_file(const char *name, TextFormat format, FILE *stream, size_t size, const Control *control,
                   GError **error);

/* Skims a model file of a 3MF package. `triangles` is the count from the model files already read. */
bool precount_3mf_model(Zip *zip, const char *entry, size_t triangles, const Control *control,
                        GError **error);
