/* The part's surface with its paint. Faces along the border of a brush are halved until the border
 * is followed closely, so each face has one paint, however large the part's triangles are. */
#pragma once

#include "base/control.h"
#include "geometry/mesh.h"
#include "model/edits.h"

typedef struct Painted {
    Mesh *mesh;          /* the same shape as the placed part, and as closed */
    GBytes *paint;       /* a byte for each face: its Paint */
    uint32_t *part_face; /* for each face, the one of the part's mesh that it lies in */
} Painted;

DECLARE_SHARED(Painted, painted)

/* `placed` is the part's mesh under the placement. Refuses a stroke that is not on the part. */
Painted *painted_new(const Mesh *placed, const Placement *placement, const Edits *edits,
                     const Control *control, GError **error);
