/* What the user can do to the list of parts. Each function changes a build that holds its own references. */
#pragma once

#include "model/build.h"

/* Keeps the plate where it is now, whatever becomes of the parts. */
void build_fix_plate(Build *build);

/* Adds a copy of the part under a name that is still free. If an earlier part has the same mesh but for a
 * shift, the two share it. Fails beyond MAX_PARTS. */
bool build_add(Build *build, BuildPart part, GError **error);

void build_remove(Build *build, size_t index);

/* Makes a part of each of a part's shells, with the cavities in it. They stay where they lie, and keep their
 * paint. Fails if there is only one. */
bool build_split(Build *build, size_t index, GError **error);

/* Makes one part of all, as they lie and with their paint. */
void build_join(Build *build);

typedef struct {
    size_t missing_parts; /* which the file no longer holds; they stay as they were */
    size_t lost_edits;    /* strokes and contacts whose surface is gone */
} Reloaded;

/* Gives the parts that came from a file the meshes that it holds now. Each keeps its pose and its place, and
 * its paint and contacts wherever the surface is the same. */
Reloaded build_reload(Build *build, const char *source, const Build *fresh);

/* Records that all the parts came from this file. */
void build_set_source(Build *build, const char *path);

/* Takes the numbers in the file of one part, and of all that came from that file, in another unit. Their
 * paint and their contacts are dropped. */
void build_set_unit(Build *build, size_t index, Unit unit);
