/* A sheet is a connected stretch of the part's underside, low steps included. A contact holds
 * only its own sheet, never another body or shelf that happens to pass nearby. */
#pragma once

#include "solid/solid.h"

/* A sheet's number for each face. Free it with g_free. */
uint32_t *sheets_find(const Solid *solid, bool has_many_shells, const Control *control);
