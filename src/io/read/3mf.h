/* Reads a 3MF file as one part: every item of its build, with its components, each in its place. */
#pragma once

#include "io/read/importer.h"

bool threemf_read(Importer *importer, GBytes *bytes, GError **error);
