/* The supports that are no rods: columns and the raft. */
#pragma once

#include "model/supports.h"

/* The box round each solid. Free them with g_free. */
Box *bodies_bound_solids(const Supports *supports);

/* SurfaceVertex, or NULL if there are none. A column's tint numbers its colour, which none that it touches
 * shares. */
GBytes *bodies_of_columns(const Supports *supports, const Box *bounds, bool sealed);
GBytes *bodies_of_raft(const Struts *struts);
