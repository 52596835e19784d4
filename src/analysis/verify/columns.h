/* The promise for columns, checked on their mesh alone. */
#pragma once

#include "analysis/verify/verify.h"
#include "geometry/solid.h"
#include "model/settings.h"

/* NULL only if the mesh cannot be indexed for want of memory. Incomplete if cancelled. */
Verdict *verify_columns(const Solid *solid, Mesh *columns, const Settings *resolved, const Control *control,
                        GError **error);
