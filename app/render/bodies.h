/* The triangles of the supports that are not beams: columns, posts and the raft. */
#pragma once

#include "model/supports.h"

/* Returns the bounds of each solid. Free the array with g_free. */
Box *bodies_bound_solids(const Supports *supports);

/* The columns and posts that are sealed in a cavity, or those that are not. Each one's tint is an index into
 * the palette's column colours. */
GBytes *bodies_of_columns(const Supports *supports, const Box *bounds, bool sealed);
GBytes *bodies_of_raft(const Struts *struts);
