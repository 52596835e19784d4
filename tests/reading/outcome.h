/* Reading a file in a test, and judging what came of it. Functions that are given bytes take them over. */
#pragma once

#include "base/error.h"
#include "io/read/read.h"
#include "reading/package.h"
#include "support/files.h"

GBytes *bytes_of(const char *text);

/* Asserts that it is read. */
Part *read_well(GBytes *bytes);

void assert_unreadable(GBytes *bytes, EspalierError code, const char *cause);

/* Closed, and of these measures to five digits. */
void assert_solid(const Part *part, Vec3 size, double volume_mm3);

/* The same vertices and faces in the same order. */
void assert_same_mesh(const Mesh *mesh, const Mesh *other);

/* Asserts that one of the sentences holds the words. */
void assert_says(char **sentences, const char *words);
