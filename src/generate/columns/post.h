/* Posts: columns that have no head and are not tied to the grid, for details that are finer than the blocks.
 */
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

/* What a post must keep clear of, and what it may stand on. */
typedef struct {
    const Solid *part, *obstacle;
    const Solid *heads; /* NULL if there are none */
    const ColumnRules *terms;
    Posts posts;
    Grid trunks; /* indexes the feet of the posts that are not branches */
} Surroundings;

typedef enum {
    POST_FOUND,
    POST_CRAMPED,  /* a place nearby may have room */
    POST_STRANDED, /* nothing below may be stood on */
} PostResult;

/* Tries to add a post under a point of the part's underside. With `is_lowest` the point is a lowest point,
 * which the post must meet at exactly the gap. */
PostResult post_add(Surroundings *around, Vec3 target, bool is_lowest);
