/* The part's surface with its paint. Faces along the border of a brush stroke are halved until they follow it
 * closely, so each face has one paint, however large the part's triangles are. */
#pragma once

#include "base/control.h"
#include "geometry/mesh.h"
#include "model/edits.h"

typedef struct Painted {
    Mesh *mesh;          /* has the placed part's shape, and is closed if the part is */
    GBytes *paint;       /* a Paint for each face, one byte each */
    uint32_t *part_face; /* for each face, the face of the part's mesh that it lies in */
} Painted;

DECLARE_SHARED(Painted, painted)

/* `placed` is the part's mesh under the placement. Fails if a stroke names a face that the part lacks, or if
 * the paint needs too many new faces. */
Painted *painted_new(const Mesh *placed, const Placement *placement, const Edits *edits,
                     const Control *control, GError **error);
