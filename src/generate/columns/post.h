/* What a post must keep off, and what it may stand on. */
#pragma once

#include "base/grid.h"
#include "base/list.h"
#include "generate/columns/ramp.h"

typedef struct {
    Loft loft;
    bool on_part;
    bool is_branch; /* it stands in a head or in another post */
} Post;

typedef LIST(Post) Posts;

typedef struct {
    const Solid *part, *obstacle;
    const Solid *heads; /* NULL if there are none */
    const ColumnRules *terms;
    Posts posts;
    Grid trunks; /* those posts that are no branches, by their feet */
} Surroundings;

/* A column with no head, off the grid, for a detail that is finer than the blocks. It tapers to fit
 * where it arrives, and leans if that clears the part or lets it stand in a column nearby. */

typedef enum {
    POST_FOUND,
    POST_CRAMPED,  /* a place nearby may have room */
    POST_STRANDED, /* nothing below may be stood on */
} PostResult;

/* Adds one under a point of the part's underside. A lowest point is met at the very gap. */
PostResult post_add(Surroundings *around, Vec3 target, bool is_lowest);
