/* Checks supports against the promise of docs/promise.md. */
#pragma once

#include "analysis/verify/verdict.h"
#include "geometry/solid.h"
#include "model/settings.h"
#include "model/supports.h"

/* Takes meshed supports, the part that they hold, and all that is in their way (see build_obstacle). It finds
 * the overhangs, walls, islands and contacts afresh, and takes none of them from the generator. Returns NULL
 * only if a mesh cannot be indexed for want of memory. Incomplete if cancelled. */
Verdict *verify_supports(const Supports *supports, const Solid *part, const Solid *obstacle,
                         const Settings *resolved, const Control *control, GError **error);
