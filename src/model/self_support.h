/* The overhangs that need no support under the settings `bridge_diameter` and `detail_size`. This is a term
 * of the promise, like the reach: the generator and the verifier each apply it to the faces that they have
 * found. docs/removal.md defines it. */
#pragma once

#include "geometry/polygon.h"
#include "model/seams.h"

/* Whether the part holds itself at a point of an overhanging face. It never does under an enforcer. */
bool self_support_holds(const Solid *part, const Rules *rules, uint32_t face, Vec3 at);

/* A small piece of a face that is self-supporting at its centre. From there it holds as a wall does. */
typedef struct {
    Polygon shape;
    Vec3 centre;
    double half_height_mm; /* the piece reaches no farther above or below its centre */
    uint32_t face;
} SelfSupportingPiece;

typedef LIST(SelfSupportingPiece) SelfSupportingPieces;

/* The facets must be faces, not edges. The caller frees the items. */
SelfSupportingPieces self_support_find(const Solid *part, const Facet *facets, size_t count,
                                       const Rules *rules, const Control *control);
