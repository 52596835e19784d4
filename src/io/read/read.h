/* Reads a part from an STL, OBJ, PLY or 3MF file. Every error names the file and the cause. */
#pragma once

#include "model/part.h"

Part *read_part_file(const char *path, const Control *control, GError **error);
Part *read_part_bytes(const char *name, GBytes *bytes, const Control *control, GError **error);
