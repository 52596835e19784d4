/* Carries a part's edits over to another mesh of much the same surface, as when its file has changed. */
#pragma once

#include "model/edits.h"

/* Returns new edits with the same pose, and with the paint and the single contacts that still lie on the
 * surface. Adds to `lost` how many strokes and contacts do not. */
Edits *carry_over_edits(const Edits *edits, Mesh *old, Mesh *mesh, double tolerance_mm, size_t *lost);
