/* Helpers that read a file in a test and check the result. Functions that are given bytes take ownership of
 * them. */
#pragma once

#include "base/error.h"
#include "io/read/read.h"
#include "reading/package.h"
#include "support/files.h"
#include "support/prisms.h"

GBytes *bytes_of(const char *text);

/* Reads the bytes as a part, and asserts that there is no error. */
Part *read_well(GBytes *bytes);

void assert_unreadable(GBytes *bytes, EspalierError code, const char *cause);

/* Asserts that the part is closed, and has this size and volume to five digits. */
void assert_solid(const Part *part, Vec3 size, double volume_mm3);

/* Asserts that one of the sentences holds the words. */
void assert_says(char **sentences, const char *words);
