/* Text states no count of its triangles. A file that is large enough to be over the limit is therefore
 * skimmed first, many times faster than it can be read and in constant memory. What the skimming misses,
 * such as UTF-16, the reader still counts. */
#pragma once

#include "base/control.h"
#include "io/zip.h"

#include <stdio.h>

typedef enum {
    RECORDS_OF_STL,
    RECORDS_OF_OBJ,
    RECORDS_OF_3MF,
} Records;

/* Both refuse more than MAX_TRIANGLES, and fail once cancelled. */
bool headcount_file(const char *name, Records records, FILE *stream, size_t size, const Control *control,
                    GError **error);

/* Of a model file, after the `triangles` of the package's others. */
bool headcount_model(Zip *zip, const char *entry, size_t triangles, const Control *control, GError **error);
