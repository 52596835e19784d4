/* Small parts with known answers, written into the scratch folder. */
#pragma once

#include "support/files.h"
#include "support/prisms.h"

#define BOX_TRIANGLES 12

/* A square block 2 mm thick: once lifted, its whole underside overhangs. */
const char *specimen_slab(const char *name, double side_mm);

/* A 10 mm cube round a sealed 6 mm void, made of two boxes. */
const char *specimen_cavity(const char *name);

/* The file must be an STL mesh. */
size_t stl_triangle_count(const char *path);
Box stl_bounds(const char *path);
