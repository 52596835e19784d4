/* Reads the parts of an STL, OBJ, PLY, 3MF or STEP file. Every error names the file and the cause. */
#pragma once

#include "model/build.h"

typedef struct {
    bool joins;            /* all that the file holds becomes one part */
    bool splits;           /* items and solids are parts of their own even if they touch */
    unsigned plate_number; /* in a file with several plates, counted from 1; 0 for the first */
    double step_tolerance_mm;
    double step_seconds; /* the most that the STEP reader may take */
} ReadOptions;

ReadOptions read_options_of(const Settings *settings);

/* Both fill an empty build, which the caller clears whether or not they succeed. */
bool read_parts_file(const char *path, ReadOptions options, Build *build, const Control *control,
                     GError **error);
bool read_parts_bytes(const char *name, GBytes *bytes, ReadOptions options, Build *build,
                      const Control *control, GError **error);
