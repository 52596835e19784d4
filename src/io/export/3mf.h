/* The 3MF format: a part and its supports as named objects that are the components of one item, so that
 * a slicer moves them together. */
#pragma once

#include "geometry/pose.h"
#include "io/export/beam_lattice.h"
#include "io/zip.h"

typedef struct {
    const char *name;            /* of the item */
    const Mesh *part, *supports; /* either may be NULL */
    const BeamLattice *lattice;  /* optional: the beams among the vertices of `supports` */
    const Placement *placement;  /* optional: of the part, if it is not on the plate already */
    bool solid_support;          /* the supports' object has the type "solidsupport", not "model" */
    /* One object instead, whose pieces are named in PrusaSlicer's way. Not with a lattice or a placement. */
    bool one_object;
    ZipEntry attachment; /* optional, and JSON */
} Assembly;

bool export_3mf(const Assembly *assembly, const char *path, const Control *control, GError **error);
