/* A build: the parts that are made together on one plate. The plate's size is among the settings. */
#pragma once

#include "geometry/solid.h"
#include "model/edits.h"
#include "model/part.h"
#include "model/supports.h"

typedef struct {
    Part *part;
    Edits *edits; /* optional: the pose, the paint, and contacts set by hand */
    /* Optional: contacts to use in place of any others. Only their positions on the plate are read. */
    Contacts *given_contacts;
    Supports *supports; /* optional: the part's finished supports, which those of other parts must avoid */
} BuildPart;

/* A build borrows its list and all that the list refers to, unless it came from build_copy. */
typedef struct {
    BuildPart *parts;
    size_t count;
} Build;

/* BUILD_OF_ONE(.part = part, .edits = edits) is a build that lasts until the end of the block. */
#define BUILD_OF_ONE(...) ((Build){&(BuildPart){__VA_ARGS__}, 1})

/* The copy holds its own references; release them with build_clear. */
Build build_copy(const Build *build);
void build_clear(Build *build);

/* Whether the part with this index has the same things in its way in both builds. */
bool build_same_neighbours(const Build *a, const Build *b, size_t index);

/* All that is in the way of one part's supports. `placed` is that part on the plate, and is itself the
 * answer in a build of one part. Otherwise the result starts with the faces of `placed`, under the same
 * numbers, and goes on with the other parts and their supports, which are painted PAINT_NO_SUPPORT. */
Solid *build_obstacle(const Build *build, size_t index, Solid *placed, double lift_mm, const Control *control,
                      GError **error);
